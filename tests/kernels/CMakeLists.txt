# The harness that holds every kernel equal to its portable twin. Each file in modules/ has the
# trials of the table of that name, and is found by its name alone.

file(GLOB modules CONFIGURE_DEPENDS modules/*.c)
set(libraries hexr_test_support)
if(TARGET hexr_formats_static)
    list(PREPEND libraries hexr_formats_static)
    file(GLOB of_formats CONFIGURE_DEPENDS formats/*.c)
    list(APPEND modules ${of_formats})
endif()

set(rows "")
foreach(module ${modules})
    get_filename_component(name ${module} NAME_WE)
    string(APPEND rows "MODULE(${name})\n")
endforeach()
file(GENERATE OUTPUT modules.inc CONTENT "${rows}")

add_executable(kernels main.c trial.c ${modules})
target_include_directories(kernels PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(kernels PRIVATE ${libraries})
add_test(NAME kernels COMMAND kernels)
add_test(NAME kernels_of_every_table_have_trials
         COMMAND ${CMAKE_COMMAND} -P ${CMAKE_CURRENT_SOURCE_DIR}/every_table.cmake)
