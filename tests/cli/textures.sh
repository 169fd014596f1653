#!/usr/bin/env bash
# hexr convert to KTX2 and DDS, and the other commands on what it wrote.
# shellcheck source=tests/cli/common.sh
. "$(dirname "$0")/common.sh"

test_a_texture_holds_what_an_exr_would() {
    local format
    ok hexr convert "$SOURCE/samples/sunset.exr" -o sunset.exr --size 100 --mipmap
    ok hexr tonemap sunset.exr -o wanted.png
    for format in ktx2 dds; do
        ok hexr convert "$SOURCE/samples/sunset.exr" -o "sunset.$format" --size 100 --mipmap --verify --json
        json '.verified and .packed_bytes == .output_bytes and all(.channels[]; .type == "half")'
        ok hexr diff sunset.exr "sunset.$format"
        ok hexr info "sunset.$format" --json
        json ".format == \"$format\" and (.parts[0].levels | length) == 7"
        ok hexr tonemap "sunset.$format" -o got.png
        check cmp got.png wanted.png
    done
}

test_a_cube_keeps_its_levels_from_one_container_to_the_other() {
    ok hexr convert "$SOURCE/samples/sunset.exr" -o sky.exr --size 64x32 --attr pixelAspectRatio=1
    ok hexr convert sky.exr -o sky.ktx2 --envmap cube --size 20 --mipmap --verify
    ok hexr convert sky.ktx2 -o sky.dds --verify
    ok hexr diff sky.ktx2 sky.dds
    ok hexr convert sky.dds -o cube.exr --verify
    ok hexr convert sky.dds -o panorama.exr --envmap latlong
    ok hexr info sky.dds --json
    json '.parts[0] | .attributes.envmap.value == "cube" and .levels[1].height == 60'
}

test_a_window_away_from_the_origin_is_verified() {
    local format
    ok hexr convert ../in/plain.exr --crop -5,-3,80,80 -o padded.exr
    for format in ktx2 dds; do
        ok hexr convert padded.exr --crop auto -o "out.$format" --mipmap --verify --json
        json '.verified'
    done
}

test_values_too_large_for_half_follow_the_rule() {
    ok hexr convert "$SOURCE/samples/sunset.exr" -o out.ktx2
    says 'clamped'
    ok hexr convert "$SOURCE/samples/sunset.exr" -o out.ktx2 --overflow float --verify
    ok hexr diff out.ktx2 "$SOURCE/samples/sunset.exr" --tolerance 32
    rm out.ktx2
    refused 'too large' convert "$SOURCE/samples/sunset.exr" -o out.dds --overflow error
}

test_batches_take_a_format_and_update() {
    local job=(convert ../in/plain.exr ../in/flame.exr -o out/ --format ktx2 --update --json)
    ok hexr "${job[@]}"
    holds out .hexr flame.ktx2 plain.ktx2
    ok hexr "${job[@]}"
    json '.status == "skipped"'
    ok hexr "${job[@]}" --mipmap
    json '.status == "ok"'
    frames 1 2
    ok hexr convert 'shot.#.exr' -o 'shot.##.dds'
    check cmp shot.02.dds <(hexr convert ../in/plain.exr -o - --format dds -q)
}

test_a_texture_holds_one_layer() {
    ok hexr convert ../in/layers.exr -o out.ktx2
    says 'warning: .*layer'
    ok hexr convert ../in/deep.exr -o out.dds --flatten --verify
}

test_options_that_a_texture_cannot_honour_are_refused() {
    refused 'KTX2 takes no compression but zstd' convert ../in/plain.exr -o out.ktx2 --compression zip
    refused 'DDS takes no compression' convert ../in/plain.exr -o out.dds --compression zstd
    refused 'KTX2 has no tiles' convert ../in/plain.exr -o out.ktx2 --tile 64
    refused 'no place for the attribute owner' convert ../in/plain.exr -o out.dds --attr owner=me
}

run_tests
