# The benchmark. Point CMAKE_PREFIX_PATH at the OpenEXR to measure against.

enable_language(CXX)
find_package(OpenEXR REQUIRED)
find_package(Imath REQUIRED)
find_library(TINYEXR_LIBRARY tinyexr REQUIRED)
find_path(FP16_INCLUDE_DIR fp16.h REQUIRED)
find_library(LIBDEFLATE_LIBRARY deflate REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.c *.cpp)
add_executable(hexr_bench ${sources})
set_target_properties(hexr_bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
target_compile_features(hexr_bench PRIVATE cxx_std_17)
target_include_directories(hexr_bench PRIVATE .. ${PROJECT_SOURCE_DIR}/lib)
target_link_libraries(hexr_bench PRIVATE hexr_formats_static OpenEXR::OpenEXR Imath::Imath
                                         ${TINYEXR_LIBRARY} ${LIBDEFLATE_LIBRARY})
