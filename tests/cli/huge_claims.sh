#!/usr/bin/env bash
# Tiny files that claim 60000 x 60000 pixels are refused under a cap on memory and processor time.
# shellcheck source=tests/cli/common.sh
. "$(dirname "$0")/common.sh"

refuses_cheaply() {
    local job
    for job in "convert $1 -o out.exr" "tonemap $1 -o out.png" "verify $1" "info --stats $1" \
        "diff $1 $1"; do
        expect 2 bash -c "ulimit -v 200000 -t 5 && hexr $job --threads 1 --json"
        json '.error.code | IN("corrupt", "incomplete", "limit")'
    done
    holds . "$1"
}

# png_chunk BYTES: the type and data, with their CRC, which gzip's trailer has backward.
png_chunk() {
    local crc
    read -ra crc < <(printf %b "$1" | gzip | tail -c 8 | od -An -tx1 -N4)
    printf %b "$1\\x${crc[3]}\\x${crc[2]}\\x${crc[1]}\\x${crc[0]}"
}

test_openexr() {
    {
        printf 'v/1\1\2\0\0\0channels\0chlist\0\x13\0\0\0Y\0\2\0\0\0\0\0\0\0\1\0\0\0\1\0\0\0\0'
        printf 'compression\0compression\0\1\0\0\0\x09'
        printf 'dataWindow\0box2i\0\x10\0\0\0\0\0\0\0\0\0\0\0\x5f\xea\0\0\x5f\xea\0\0\0'
        head -c 2000 /dev/zero
    } >huge.exr
    refuses_cheaply huge.exr
}

test_radiance() {
    printf '#?RADIANCE\n\n+X 60000 -Y 60000\nabcd\1\1\1\xff' >huge.hdr
    refuses_cheaply huge.hdr
}

test_pfm() {
    printf 'PF\n60000 60000\n-1\nabcdefghijkl' >huge.pfm
    refuses_cheaply huge.pfm
}

test_interlaced_png() {
    {
        printf '\x89PNG\r\n\x1a\n\0\0\0\x0d'
        png_chunk 'IHDR\x00\x00\xea\x60\x00\x00\xea\x60\x10\x06\x00\x00\x01'
        printf '\0\0\0\x08'
        png_chunk 'IDAT\x78\x01\x03\x00\x00\x00\x00\x01'
        printf '\0\0\0\0'
        png_chunk IEND
    } >huge.png
    refuses_cheaply huge.png
}

test_jpeg() {
    {
        printf '\xff\xd8\xff\xdb\0\x43\0'
        head -c 64 /dev/zero | tr '\0' '\1'
        printf '\xff\xc0\0\x0b\x08\xea\x60\xea\x60\1\1\x11\0'
        printf '\xff\xda\0\x08\1\1\0\0\x3f\0abcd\xff\xd9'
    } >huge.jpg
    refuses_cheaply huge.jpg
}

test_run_coded_tga() {
    printf '\0\0\x0a\0\0\0\0\0\0\0\0\0\x60\xea\x60\xea\x18\0\xffabc' >huge.tga
    refuses_cheaply huge.tga
}

test_run_coded_bmp() {
    {
        printf 'BM\0\0\0\0\0\0\0\0\x3e\0\0\0\x28\0\0\0\x60\xea\0\0\x60\xea\0\0\1\0\x08\0\1\0\0\0'
        head -c 28 /dev/zero
        printf '\2\1\0\1'
    } >huge.bmp
    refuses_cheaply huge.bmp
}

run_tests
