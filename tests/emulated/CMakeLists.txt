# The command's tests for another processor, under qemu-user.

set(HEXR_NATIVE_BUILD "" CACHE PATH "A build for this machine, with the target cli_tests made")

if(NOT TARGET hexr_cli OR NOT HEXR_NATIVE_BUILD)
    hexr_skip_test(emulated_command "the command and HEXR_NATIVE_BUILD")
    return()
endif()

# The scripts call the command by its name.
list(JOIN CMAKE_CROSSCOMPILING_EMULATOR " " emulator)
file(GENERATE OUTPUT hexr CONTENT "#!/bin/sh\nexec ${emulator} '$<TARGET_FILE:hexr_cli>' \"$@\"\n"
     FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)
set(environment
    HEXR=${CMAKE_CURRENT_BINARY_DIR}/hexr SOURCE=${PROJECT_SOURCE_DIR}
    NATIVE=${HEXR_NATIVE_BUILD}/bin/hexr MAKE_IMAGES=${HEXR_NATIVE_BUILD}/tests/cli/cli_make_images
    SAME_IMAGE=${HEXR_NATIVE_BUILD}/tests/cli/cli_same_image)
foreach(script same_bytes convert tonemap inspect streams batch)
    add_test(NAME cli_${script} COMMAND bash ${PROJECT_SOURCE_DIR}/tests/cli/${script}.sh)
    set_tests_properties(cli_${script} PROPERTIES ENVIRONMENT "${environment}" SKIP_RETURN_CODE 77)
endforeach()
