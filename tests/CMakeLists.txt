# What all the tests share.

set(HEXR_CORPUS "" CACHE PATH "A folder that holds corpus/ and cases/, for the extra tests")

find_package(PkgConfig REQUIRED)
pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)
find_package(ZLIB REQUIRED)

file(GLOB support CONFIGURE_DEPENDS support/*.c)
add_library(hexr_test_support STATIC ${support})
target_include_directories(hexr_test_support PUBLIC . ${PROJECT_SOURCE_DIR}/lib)
target_compile_definitions(hexr_test_support PUBLIC SAMPLES_DIR="${PROJECT_SOURCE_DIR}/samples")
target_compile_definitions(hexr_test_support PUBLIC HAVE_ZSTD=$<BOOL:${HEXR_HAVE_ZSTD}>)
if(HEXR_HAVE_ZSTD)
    target_include_directories(hexr_test_support SYSTEM PUBLIC ${ZSTD_INCLUDE_DIR})
endif()
if(HEXR_CORPUS)
    target_compile_definitions(hexr_test_support PUBLIC CASES_DIR="${HEXR_CORPUS}/cases"
                                                        CORPUS_DIR="${HEXR_CORPUS}/corpus")
endif()
target_link_libraries(hexr_test_support PUBLIC hexr_static PkgConfig::CMOCKA ZLIB::ZLIB m)

# hexr_add_test(folder/name.c [libraries...]) builds the program folder_name and runs it twice:
# on the best instruction set, and on the portable code.
function(hexr_add_test source)
    get_filename_component(source ${source} ABSOLUTE)
    file(RELATIVE_PATH name ${PROJECT_SOURCE_DIR}/tests ${source})
    string(REGEX REPLACE "\\.[a-z]+$" "" name ${name})
    string(REPLACE "/" "_" name ${name})
    add_executable(${name} ${source})
    target_link_libraries(${name} PRIVATE ${ARGN} hexr_test_support)
    add_test(NAME ${name} COMMAND ${name})
    add_test(NAME ${name}.portable COMMAND ${name})
    set_tests_properties(${name}.portable PROPERTIES ENVIRONMENT HEXR_CPU=portable LABELS portable)
    set_tests_properties(${name} ${name}.portable PROPERTIES SKIP_RETURN_CODE 77)
endfunction()

# Stands for a test whose oracle or host was not found, so that CTest reports it as skipped.
function(hexr_skip_test name missing)
    add_test(NAME ${name} COMMAND ${CMAKE_COMMAND} -E echo "skipped: it needs ${missing}")
    set_tests_properties(${name} PROPERTIES SKIP_REGULAR_EXPRESSION "^skipped: ")
endfunction()

add_subdirectory(unit)
add_subdirectory(kernels)
add_subdirectory(compatibility)
if(NOT CMAKE_CROSSCOMPILING)
    foreach(folder formats interop faults cli plugin fuzz)
        add_subdirectory(${folder})
    endforeach()
endif()
