#!/usr/bin/env bash
# Environment maps from the command line.
# shellcheck source=tests/cli/common.sh
. "$(dirname "$0")/common.sh"

panorama() { ok hexr convert "$SOURCE/samples/sunset.exr" --crop 0,0,256,128 -o sky.exr; }

# is FILE WIDTH HEIGHT [KIND]
is() {
    ok hexr info "$1"
    prints "size +$2 x $3\$"
    [[ -z ${4:-} ]] || prints "envmap +envmap +$4"
}

test_there_and_back_in_each_format() {
    panorama
    local format
    for format in exr ktx2 dds; do
        ok hexr convert sky.exr --envmap cube --size 40 --mipmap --verify -o "cube.$format"
        is "cube.$format" 40 240 cube
        ok hexr convert "cube.$format" --envmap latlong --verify -o back.exr
        is back.exr 160 80 lat
    done
    ok hexr convert sky.exr --envmap cube -o cube.hdr
    is cube.hdr 64 384
    ok hexr convert cube.hdr --envmap latlong --size 100 -o back.hdr
    is back.hdr 100 50
}

test_a_texture_survives_openexr_unchanged() {
    panorama
    ok hexr convert sky.exr --envmap cube --size 24 --mipmap -o first.ktx2
    ok hexr convert first.ktx2 -o between.exr
    ok hexr convert between.exr -o second.ktx2
    check cmp first.ktx2 second.ktx2
}

test_a_pipe_gives_the_same_bytes() {
    panorama
    ok hexr convert sky.exr --envmap latlong --mipmap -o file.exr
    ok hexr convert - --envmap latlong --mipmap -o pipe.exr < <(cat sky.exr)
    check cmp file.exr pipe.exr
}

test_impossible_requests_leave_no_file() {
    panorama
    refused 'cube.*latlong' convert sky.exr --envmap sphere -o out.exr
    refused 'faces are square' convert sky.exr --envmap cube --size 64x32 -o out.exr
    refused 'not lanczos' convert sky.exr --envmap cube --filter lanczos -o out.ktx2
    refused '480 x 270 is not an environment map' \
        convert "$SOURCE/samples/sunset.exr" --envmap cube -o out.hdr
}

run_tests
