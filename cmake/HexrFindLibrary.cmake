# Finds a library that hexr links with, as the imported target hexr::with_<NAME>. The build and
# find_package(hexr) both come here, so a static library records no path of the build machine.
# <NAME>_LIBRARY in the cache overrides the search.
function(hexr_find_library name library)
    find_library(${name}_LIBRARY NAMES ${library} lib${library} ${library}_static ${library}static
                 NAMES_PER_DIR)
    if(${name}_LIBRARY AND NOT TARGET hexr::with_${name})
        add_library(hexr::with_${name} INTERFACE IMPORTED ${ARGN})
        set_target_properties(hexr::with_${name} PROPERTIES
                              INTERFACE_LINK_LIBRARIES "${${name}_LIBRARY}")
    endif()
endfunction()
