# Tests against the OpenEXR library and FFmpeg, which are oracles and never part of the product.

find_program(FFMPEG ffmpeg)
if(FFMPEG)
    hexr_add_test(ffmpeg.c)
    target_compile_definitions(interop_ffmpeg PRIVATE FFMPEG="${FFMPEG}")
else()
    hexr_skip_test(interop_ffmpeg FFmpeg)
endif()

find_program(EXRENVMAP exrenvmap)
if(EXRENVMAP)
    hexr_add_test(exrenvmap.c)
    target_compile_definitions(interop_exrenvmap PRIVATE EXRENVMAP="${EXRENVMAP}")
else()
    hexr_skip_test(interop_exrenvmap "OpenEXR's exrenvmap")
endif()

enable_language(CXX)
find_package(OpenEXR QUIET)
if(NOT OpenEXR_FOUND)
    hexr_skip_test(interop_openexr "the OpenEXR library")
    return()
endif()

add_library(hexr_oracle STATIC oracle.cpp oracle_attributes.cpp oracle_rgba.cpp)
target_compile_features(hexr_oracle PRIVATE cxx_std_17)
target_link_libraries(hexr_oracle PRIVATE hexr_test_support OpenEXR::OpenEXR)

# HTJ2K is part of the matrix from OpenEXR 3.4 on.
if(OpenEXR_VERSION VERSION_GREATER_EQUAL 3.4)
    target_compile_definitions(hexr_oracle PUBLIC OPENEXR_HAS_HTJ2K=1)
else()
    target_compile_definitions(hexr_oracle PUBLIC OPENEXR_HAS_HTJ2K=0)
endif()

hexr_add_test(matrix.c hexr_oracle)
hexr_add_test(attributes.c hexr_oracle)
hexr_add_test(chroma.c hexr_oracle)

if(HEXR_CORPUS)
    hexr_add_test(corpus.c hexr_oracle)
    set_tests_properties(interop_corpus PROPERTIES LABELS corpus)
    set_tests_properties(interop_corpus.portable PROPERTIES LABELS "corpus;portable")
endif()
