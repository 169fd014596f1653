# Each plugin, through its real host.

function(add_plugin_test name host)
    hexr_add_test(${name}.c ${host})
    target_sources(plugin_${name} PRIVATE support.c)
    add_dependencies(plugin_${name} hexr_${name})
endfunction()

if(TARGET hexr_gdk_pixbuf)
    add_plugin_test(gdk_pixbuf PkgConfig::GDK_PIXBUF)
    target_compile_definitions(plugin_gdk_pixbuf PRIVATE
        MODULE_LIST="${CMAKE_CURRENT_BINARY_DIR}/loaders.cache")
    file(GENERATE OUTPUT loaders.cache INPUT ${CMAKE_CURRENT_SOURCE_DIR}/loaders.cache.in)

    # GdkPixbuf's own programs cannot load a module that was built with a sanitizer.
    find_program(GDK_PIXBUF_THUMBNAILER gdk-pixbuf-thumbnailer)
    if(NOT GDK_PIXBUF_THUMBNAILER)
        hexr_skip_test(plugin_thumbnailer gdk-pixbuf-thumbnailer)
    elseif(NOT HEXR_SANITIZE)
        add_test(NAME plugin_thumbnailer COMMAND sh ${CMAKE_CURRENT_SOURCE_DIR}/thumbnailer.sh
                 ${CMAKE_COMMAND} ${PROJECT_BINARY_DIR} ${PROJECT_SOURCE_DIR}/samples/sunset.exr)
    endif()
elseif(HEXR_BUILD_PLUGINS)
    hexr_skip_test(plugin_gdk_pixbuf GdkPixbuf)
endif()

if(TARGET hexr_imlib2)
    add_plugin_test(imlib2 PkgConfig::IMLIB2)
    target_compile_definitions(plugin_imlib2 PRIVATE
        LOADER_FOLDER="$<TARGET_FILE_DIR:hexr_imlib2>")
elseif(HEXR_BUILD_PLUGINS)
    hexr_skip_test(plugin_imlib2 Imlib2)
endif()
