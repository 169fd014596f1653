# A project that uses hexr, as scripts/check-package builds it: installed, or from a git URL.

cmake_minimum_required(VERSION 3.21)
project(consumer C)

if(HEXR_GIT_URL)
    include(FetchContent)
    FetchContent_Declare(hexr GIT_REPOSITORY ${HEXR_GIT_URL} GIT_TAG ${HEXR_GIT_TAG})
    FetchContent_MakeAvailable(hexr)
else()
    find_package(hexr 1.0 REQUIRED COMPONENTS formats formats_static ${MORE_COMPONENTS})
endif()

add_executable(consumer main.c)
target_link_libraries(consumer PRIVATE hexr::formats)
add_executable(consumer_static main.c)
target_link_libraries(consumer_static PRIVATE hexr::formats_static)

hexr_add_images(textures SOURCES sunset.hdr DESTINATION textures OPTIONS ${TEXTURE_OPTIONS})
hexr_add_images(for_the_gpu SOURCES sunset.hdr DESTINATION textures FORMAT ktx2 OPTIONS --mipmap)
hexr_add_images(layers SOURCES sunset.hdr DESTINATION layers OPTIONS --split)
