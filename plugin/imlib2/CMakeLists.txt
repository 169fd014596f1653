# The Imlib2 loader and saver. Imlib2 finds it by looking through its folder.

pkg_get_variable(host_prefix imlib2 prefix)
pkg_get_variable(host_libraries imlib2 libdir)

hexr_add_plugin(hexr_imlib2 COMPONENT imlib2 HOST PkgConfig::IMLIB2 HOST_PREFIX ${host_prefix}
                FOLDER ${host_libraries}/imlib2/loaders SOURCES loader.c)
set_target_properties(hexr_imlib2 PROPERTIES PREFIX "" OUTPUT_NAME exr)
