# CPack reads this once for each kind of package.

if(CPACK_GENERATOR STREQUAL "DEB")
    set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_LIST_DIR}/DebianLayout.cmake)
else()
    # Plugins belong in their hosts' folders, which a tarball does not reach.
    list(FILTER CPACK_COMPONENTS_ALL INCLUDE REGEX "^(hexr|ocio)$")
    set(CPACK_COMPONENTS_GROUPING ALL_COMPONENTS_IN_ONE)
    set(CPACK_COMPONENT_INCLUDE_TOPLEVEL_DIRECTORY ON)
endif()
