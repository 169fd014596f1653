# What only Windows has, and the command's tests under Wine.

set(HEXR_NATIVE_BUILD "" CACHE PATH "A build for this machine, with the target cli_tests made")

hexr_add_test(disk.c hexr_formats_static)

if(NOT CMAKE_CROSSCOMPILING_EMULATOR OR NOT HEXR_NATIVE_BUILD)
    hexr_skip_test(windows_command "Wine and HEXR_NATIVE_BUILD")
    return()
endif()
configure_file(hexr.in hexr @ONLY FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)
set(environment
    WINDOWS=1 HEXR=${CMAKE_CURRENT_BINARY_DIR}/hexr SOURCE=${PROJECT_SOURCE_DIR}
    NATIVE=${HEXR_NATIVE_BUILD}/bin/hexr MAKE_IMAGES=${HEXR_NATIVE_BUILD}/tests/cli/cli_make_images
    SAME_IMAGE=${HEXR_NATIVE_BUILD}/tests/cli/cli_same_image)
foreach(script windows/command cli/convert cli/tonemap cli/inspect cli/batch cli/update)
    string(REPLACE "/" "_" name ${script})
    add_test(NAME ${name} COMMAND bash ${PROJECT_SOURCE_DIR}/tests/${script}.sh)
    set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}" SKIP_RETURN_CODE 77)
endforeach()
