# The extension module of the Python package. setup.py builds it.

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)

file(GLOB sources CONFIGURE_DEPENDS native/*.c)
Python_add_library(hexr_python MODULE ${sources})
hexr_strict_warnings(hexr_python)
target_link_libraries(hexr_python PRIVATE hexr_formats_static hexr_static)
set_target_properties(hexr_python PROPERTIES OUTPUT_NAME _native SUFFIX .abi3.so)
hexr_hide_archives(hexr_python)
if(TARGET hexr_ocio)
    add_dependencies(hexr_python hexr_ocio)
endif()
