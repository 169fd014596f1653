# The example programs, which are built against the shared library and run as tests.

function(hexr_add_sample name expected_output)
    add_executable(sample_${name} ${name}.c)
    hexr_strict_warnings(sample_${name})
    target_link_libraries(sample_${name} PRIVATE hexr::hexr)
    add_test(NAME sample_${name} COMMAND sample_${name} ${ARGN})
    set_tests_properties(sample_${name} PROPERTIES PASS_REGULAR_EXPRESSION "^${expected_output}\n$")
endfunction()

hexr_add_sample(export_framebuffer "wrote 320 x 180 pixels" frame.exr)
hexr_add_sample(stream_rows "wrote 2048 rows in [0-9]+ bytes" tall.exr)
hexr_add_sample(load_texture "480 x 270 texels; the first has alpha 1"
                ${CMAKE_CURRENT_SOURCE_DIR}/sunset.exr)
hexr_add_sample(read_layer "G runs from 0.00 to 0.99" frame.exr G)
set_tests_properties(sample_export_framebuffer PROPERTIES FIXTURES_SETUP frame)
set_tests_properties(sample_read_layer PROPERTIES FIXTURES_REQUIRED frame)
