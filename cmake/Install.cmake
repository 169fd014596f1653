# Installs the libraries and headers, with the files that CMake and pkg-config find them by.

include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/hexr)

install(TARGETS hexr EXPORT hexr-shared)
install(TARGETS hexr_static EXPORT hexr-static)
set(exports hexr-shared hexr-static)
set(pc_files hexr)
if(TARGET hexr_formats)
    set_target_properties(hexr_formats PROPERTIES INSTALL_RPATH
                          "$<IF:$<PLATFORM_ID:Darwin>,@loader_path,$ORIGIN>")
    install(TARGETS hexr_formats EXPORT hexr-shared)
    install(TARGETS hexr_formats_static EXPORT hexr-formats-static)
    list(APPEND exports hexr-formats-static)
    list(APPEND pc_files hexr-formats)
else()
    foreach(header IN LISTS hexr_formats_headers)
        list(APPEND absent_headers PATTERN ${header} EXCLUDE)
    endforeach()
endif()
install(DIRECTORY lib/include/hexr TYPE INCLUDE ${absent_headers})
install(FILES LICENSE README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)

foreach(export IN LISTS exports)
    install(EXPORT ${export} NAMESPACE hexr:: DESTINATION ${package_folder})
endforeach()
write_basic_package_version_file(hexr-config-version.cmake COMPATIBILITY SameMajorVersion)

# What each static library must be linked with, for find_package and for pkg-config.
foreach(library hexr hexr_formats)
    set(${library}_needs "")
    if(TARGET ${library})
        get_property(${library}_needs TARGET ${library}_objects PROPERTY HEXR_OPTIONAL)
    endif()
    list(TRANSFORM ${library}_needs REPLACE "^.*=" " -l" OUTPUT_VARIABLE flags)
    string(JOIN "" pc_${library}_flags ${flags})
endforeach()
if(HEXR_HAVE_LIBPNG)
    list(APPEND hexr_formats_needs PNG)
    string(PREPEND pc_hexr_formats_flags " -lpng")
endif()
configure_file(cmake/hexr-config.cmake.in hexr-config.cmake @ONLY)
install(FILES cmake/HexrAddImages.cmake cmake/HexrFindLibrary.cmake
              ${PROJECT_BINARY_DIR}/hexr-config.cmake
              ${PROJECT_BINARY_DIR}/hexr-config-version.cmake DESTINATION ${package_folder})

# Paths are relative to the .pc file, so the prefix can be chosen at install time, or moved.
set(pc_folder ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig)
file(RELATIVE_PATH pc_includedir ${pc_folder} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
foreach(name IN LISTS pc_files)
    configure_file(cmake/${name}.pc.in ${name}.pc @ONLY)
    install(FILES ${PROJECT_BINARY_DIR}/${name}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endforeach()
