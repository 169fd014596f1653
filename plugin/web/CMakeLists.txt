# The WebAssembly module of the npm package. It stands alone, without Emscripten's JavaScript:
# src/instance.ts supplies what it imports.

# The module is downloaded, so all but the codecs and their loops is compiled for size alone.
get_target_property(cold hexr_objects SOURCES)
list(FILTER cold EXCLUDE REGEX "/lib/(codec|deflate|half|color)/|/(rows|samples|resampler)[^/]*$|v128")
set_property(SOURCE ${cold} TARGET_DIRECTORY hexr_objects APPEND PROPERTY COMPILE_OPTIONS -Oz)
target_compile_options(hexr_objects PRIVATE -flto)
set_property(SOURCE ${PROJECT_SOURCE_DIR}/lib/stream/edit.c TARGET_DIRECTORY hexr_objects
             APPEND PROPERTY COMPILE_DEFINITIONS HX_HAVE_EDITS=0)

file(GLOB sources CONFIGURE_DEPENDS native/*.c)
add_executable(hexr_web ${sources})
hexr_strict_warnings(hexr_web)
target_compile_options(hexr_web PRIVATE -flto -Oz)
target_link_libraries(hexr_web PRIVATE hexr_static)
set_target_properties(hexr_web PROPERTIES OUTPUT_NAME hexr SUFFIX .wasm
                      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_options(hexr_web PRIVATE
    -flto --no-entry -sSTANDALONE_WASM -sERROR_ON_UNDEFINED_SYMBOLS=0 -sWARN_ON_UNDEFINED_SYMBOLS=0
    -sEXPORTED_FUNCTIONS=_web_inspect,_web_decode,_web_tonemap,_web_encode,_web_explain,_malloc,_free
    -sMALLOC=emmalloc -sALLOW_MEMORY_GROWTH -sINITIAL_MEMORY=8MB -sMAXIMUM_MEMORY=2GB -sTOTAL_STACK=1MB)
