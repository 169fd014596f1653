# The GdkPixbuf loader and saver, and the entry that has file managers use it for thumbnails.

pkg_get_variable(host_prefix gdk-pixbuf-2.0 prefix)
pkg_get_variable(module_folder gdk-pixbuf-2.0 gdk_pixbuf_moduledir)
pkg_get_variable(cache_file gdk-pixbuf-2.0 gdk_pixbuf_cache_file)
pkg_get_variable(query_loaders gdk-pixbuf-2.0 gdk_pixbuf_query_loaders)
pkg_get_variable(host_programs gdk-pixbuf-2.0 bindir)
set(thumbnailer ${host_programs}/gdk-pixbuf-thumbnailer)

hexr_add_plugin(hexr_gdk_pixbuf COMPONENT gdk-pixbuf HOST PkgConfig::GDK_PIXBUF
                HOST_PREFIX ${host_prefix} FOLDER ${module_folder} SOURCES module.c load.c)
set_target_properties(hexr_gdk_pixbuf PROPERTIES OUTPUT_NAME pixbufloader-hexr)

configure_file(hexr.thumbnailer.in hexr.thumbnailer @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/hexr.thumbnailer
        DESTINATION ${CMAKE_INSTALL_DATADIR}/thumbnailers COMPONENT gdk-pixbuf)

if(NOT CMAKE_CROSSCOMPILING)
    configure_file(register.cmake.in register.cmake @ONLY)
    install(SCRIPT ${CMAKE_CURRENT_BINARY_DIR}/register.cmake COMPONENT gdk-pixbuf)
endif()
