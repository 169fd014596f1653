# The OpenColorIO module, which hexr_ocio_open() loads from hexr/ in the folder of libraries.

add_library(hexr_ocio MODULE module.cpp source.cpp)
hexr_strict_warnings(hexr_ocio)
target_link_libraries(hexr_ocio PRIVATE hexr_static PkgConfig::OCIO)
hexr_hide_archives(hexr_ocio)
set_target_properties(hexr_ocio PROPERTIES
    PREFIX "" OUTPUT_NAME ocio CXX_STANDARD 17 CXX_EXTENSIONS OFF CXX_VISIBILITY_PRESET hidden
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin/hexr-modules)
if(HEXR_INSTALL)
    install(TARGETS hexr_ocio LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/hexr COMPONENT ocio)
endif()

set(folder ${CMAKE_INSTALL_FULL_LIBDIR}/hexr)
file(RELATIVE_PATH from_programs ${CMAKE_INSTALL_FULL_BINDIR} ${folder})
set_property(SOURCE ${PROJECT_SOURCE_DIR}/lib/formats/ocio.c TARGET_DIRECTORY hexr_formats_objects
    APPEND PROPERTY COMPILE_DEFINITIONS
    HX_MODULES="${folder}" HX_MODULES_FROM_PROGRAMS="${from_programs}")
