# shellcheck shell=bash
# What the benchmark's scripts share. Builds hexr_bench and the command, and puts them on the PATH.
# shellcheck disable=SC2154 # scripts/common.sh sets build_packages
need_packages "${build_packages[@]}" libdeflate-dev libopenexr-dev libtinyexr-dev libfp16-dev ffmpeg \
    openexr openimageio-tools time
configure build/bench -DHEXR_BUILD_BENCH=ON -DHEXR_BUILD_PLUGINS=OFF
build build/bench hexr_bench hexr_cli
PATH=$PWD/build/bench/bin:${CMAKE_PREFIX_PATH:+${CMAKE_PREFIX_PATH%%:*}/bin:}$PATH
