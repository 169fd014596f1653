# What find_package(hexr) reads. The shared libraries need nothing else; a static one is offered
# where the libraries that it must be linked with are found.

include("${CMAKE_CURRENT_LIST_DIR}/hexr-shared.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/HexrAddImages.cmake")

find_package(ZLIB QUIET)
if(ZLIB_FOUND)
    find_package(Threads QUIET)
endif()
if(ZLIB_FOUND AND Threads_FOUND)
    include("${CMAKE_CURRENT_LIST_DIR}/hexr-static.cmake")
    find_package(PNG QUIET)
    if(PNG_FOUND)
        include("${CMAKE_CURRENT_LIST_DIR}/hexr-formats-static.cmake" OPTIONAL)
    endif()
endif()
