# Tests of the hexr command: shell scripts that drive the real binary.

if(NOT TARGET hexr_cli)
    return()
endif()

find_package(PNG REQUIRED)
add_executable(cli_make_images make_images.c)
add_executable(cli_same_image same_image.c)
target_link_libraries(cli_make_images PRIVATE hexr_static m)
target_link_libraries(cli_same_image PRIVATE hexr_static PNG::PNG m)
add_library(cli_faults MODULE faults.c)
set_target_properties(cli_faults PROPERTIES C_VISIBILITY_PRESET default)
add_custom_target(cli_tests DEPENDS hexr_cli cli_make_images cli_same_image cli_faults)

set(scripts same_bytes envmap edits usage convert attributes tonemap inspect batch update streams manuals textures)
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
    list(APPEND scripts faults farm)
endif()
# A sanitizer cannot start under a cap on address space.
if(CMAKE_SYSTEM_NAME STREQUAL "Linux" AND NOT HEXR_SANITIZE)
    list(APPEND scripts huge_claims)
endif()
if(HEXR_CORPUS)
    list(APPEND scripts cases corpus)
endif()
set(HEXR_BLENDER_CONFIG "" CACHE FILEPATH "Blender's OpenColorIO config, for one more test")
if(TARGET hexr_ocio)
    add_dependencies(cli_tests hexr_ocio)
    list(APPEND scripts views)
    # A sanitizer follows the module's exceptions only if the C++ runtime is there from the start.
    if(HEXR_SANITIZE)
        target_link_libraries(hexr_cli PRIVATE stdc++)
    endif()
elseif(HEXR_BUILD_PLUGINS AND UNIX)
    hexr_skip_test(cli_views OpenColorIO)
endif()
if(TARGET hexr_ocio AND EXISTS "${HEXR_BLENDER_CONFIG}")
    list(APPEND scripts views_blender)
elseif(TARGET hexr_ocio AND NOT HEXR_SANITIZE)
    hexr_skip_test(cli_views_blender "Blender's config in HEXR_BLENDER_CONFIG")
endif()

set(environment BLENDER_CONFIG=${HEXR_BLENDER_CONFIG}
    HEXR=$<TARGET_FILE:hexr_cli> SOURCE=${PROJECT_SOURCE_DIR} CORPUS=${HEXR_CORPUS}
    MAKE_IMAGES=$<TARGET_FILE:cli_make_images> SAME_IMAGE=$<TARGET_FILE:cli_same_image>
    FAULTS=$<TARGET_FILE:cli_faults>)
foreach(script IN LISTS scripts)
    add_test(NAME cli_${script} COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/${script}.sh)
    set_tests_properties(cli_${script} PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 900
                         SKIP_RETURN_CODE 77)
endforeach()
if(HEXR_CORPUS)
    set_tests_properties(cli_cases cli_corpus PROPERTIES LABELS corpus)
endif()
