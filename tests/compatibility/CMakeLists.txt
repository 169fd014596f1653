# Files that releases wrote, and the ABI that they had; scripts/check-abi tests the second.

hexr_add_test(released_files.c hexr_formats_static)
target_compile_definitions(compatibility_released_files PRIVATE
                           FILES_DIR="${CMAKE_CURRENT_SOURCE_DIR}/files")
