#!/usr/bin/env bash
# hexr tonemap.
# shellcheck source=tests/cli/common.sh
. "$(dirname "$0")/common.sh"

# The width, height, bit depth and colour type in a PNG's header, for sizes below 256.
png_header() {
    od -An -tu1 -j16 -N10 "$1" | awk '{ print $4, $8, $9, $10 }'
}

test_size_depth_and_alpha_reach_the_png() {
    ok hexr tonemap ../in/plain.exr -o out.png
    silent "$stderr"
    equal "$(png_header out.png)" '64 64 8 2'
    ok hexr tonemap ../in/flame.exr -o out.png --size 16 --depth 16
    equal "$(png_header out.png)" '16 16 16 6'
    ok hexr tonemap ../in/plain.exr -o out.png --hdr
    equal "$(png_header out.png)" '64 64 16 2'
    check grep -qa cICP out.png
}

test_exposure_is_in_stops() {
    # Blue is 0.5, so -1 stop gives 0.25, which is 137 in 8-bit sRGB.
    ok hexr tonemap ../in/plain.exr -o out.png --curve clamp --exposure -1
    ok hexr info out.png --colorspace data --stats --json
    json '.parts[0].channels[0].max * 255 | round == 137'
}

test_each_option_changes_the_picture() {
    local option
    for option in --curve={neutral,clamp,reinhard,aces,agx,false-color} --exposure=auto --dither \
        --colorspace=acescg --background={checker,white,black} --all-layers; do
        ok hexr tonemap ../in/flame.exr -o "./$option.png" "$option"
    done
    equal "$(cksum ./*.png | cut -d ' ' -f 1 | sort | uniq -d)" ''
}

test_all_spellings_of_a_background_agree() {
    local color
    ok hexr tonemap ../in/flame.exr -o red.png --background red
    for color in '#f00' '#FF0000' ff0000 1,0,0; do
        ok hexr tonemap ../in/flame.exr -o out.png --background "$color"
        check cmp red.png out.png
    done
}

test_the_chosen_layer_is_named_and_a_wrong_one_lists_the_others() {
    ok hexr tonemap ../in/layers.exr -o out.png
    says 'chose the layer View.Combined; --layer'
    ok hexr tonemap ../in/layers.exr -o out.png --layer depth --json
    json '.layer_kind == "depth"'
    silent "$stderr"
    ok hexr tonemap ../in/parts.exr -o out.png --part right --json
    json '.part == 1'
    refused 'View.Combined.*View.Depth' tonemap ../in/layers.exr -o out.png --layer Diffuse
}

test_light_at_zero_alpha_gets_a_hint() {
    ok hexr tonemap ../in/flame.exr -o out.png --json
    says ' 64 pixels .*--background'
    json '.hidden_light_pixels == 64 and (.warnings | length) == 1'
    ok hexr tonemap ../in/flame.exr -o out.png --background black
    silent "$stderr"
}

test_an_alpha_of_zero_all_over_gets_a_note() {
    ok hexr tonemap ../in/uncovered.exr -o out.png --json
    says 'made opaque; --alpha keep'
    json '.made_opaque and .warnings == []'
    ok hexr tonemap ../in/uncovered.exr -o out.png --alpha keep --json
    json '(.made_opaque | not) and .hidden_light_pixels == 4096'
    ok hexr tonemap ../in/flame.exr -o out.png --alpha ignore --json
    json '(.alpha | not) and .warnings == []'
}

test_data_that_passes_for_colour_gets_a_hint_and_a_range() {
    ok hexr tonemap ../in/terrain.exr -o out.png
    says 'white; try --exposure auto .* --range auto'
    ok hexr tonemap ../in/terrain.exr -o out.png --range auto --json
    json '.range == [2100.25, 2163.25]'
    silent "$stderr"
    ok hexr tonemap ../in/terrain.exr -o out.png --range -5,1e4
    prints 'values from -5 to 1e\+04'
    refused 'two different numbers' tonemap ../in/terrain.exr -o no.png --range 3,3
    refused 'cannot go with --exposure' tonemap ../in/terrain.exr -o no.png --range auto --exposure 1
}

test_pixels_outside_the_display_window_get_a_hint() {
    ok hexr tonemap ../in/outside.exr -o out.png
    says 'warning: .*outside the display window; --window data'
    ok hexr tonemap ../in/outside.exr -o out.png --window data
    silent "$stderr"
    ok hexr tonemap ../in/plain.exr -o plain.png
    check cmp out.png plain.png
}

test_a_png_survives_a_trip_through_exr() {
    ok hexr tonemap ../in/plain.exr -o first.png
    ok hexr convert first.png -o middle.exr
    ok hexr tonemap middle.exr -o last.png --curve clamp
    check "$SAME_IMAGE" last.png first.png 0
    # The colour space must be applied once, and not by the reader and the tone mapper both.
    ok hexr tonemap first.png -o last.png --curve clamp --colorspace srgb
    check "$SAME_IMAGE" last.png first.png 0
}

test_options_that_contradict_each_other_are_refused() {
    refused '--hdr needs 16 bits' tonemap ../in/plain.exr -o out.png --hdr --depth 8
    refused 'cannot go with --curve agx' tonemap ../in/plain.exr -o out.png --hdr --curve agx
    refused 'cannot go with --layer' tonemap ../in/plain.exr -o out.png --all-layers --layer RGB
}

test_a_jpeg_is_chosen_by_extension_or_by_format() {
    if on_windows; then
        refused 'needs libjpeg-turbo' tonemap ../in/plain.exr -o one.jpg
        return
    fi
    ok hexr tonemap ../in/plain.exr -o one.JPEG --quality 95
    ok hexr tonemap ../in/plain.exr ../in/layers.exr -o out/ --format jpeg --quality 95 --update
    holds out .hexr layers.jpg plain.jpg
    check cmp one.JPEG out/plain.jpg
    ok hexr tonemap ../in/plain.exr -o out/ --format jpg --quality 30 --update --json
    json '.status == "ok" and .alpha == false'
    check test "$(wc -c <out/plain.jpg)" -lt "$(wc -c <one.JPEG)"
    expect 1 hexr diff ../in/plain.exr ../in/changed.exr -o heat.jpg
    ok hexr info one.JPEG heat.jpg --json
    json '.format == "jpeg"'
}

test_what_a_format_cannot_do_is_refused() {
    refused '--hdr needs a PNG output' tonemap ../in/plain.exr -o out.jpg --hdr
    refused '--depth 16 needs a PNG output' tonemap ../in/plain.exr -o out/ --format jpg --depth 16
    refused '--quality needs a JPEG output' tonemap ../in/plain.exr -o out.png --quality 80
    refused 'from 1 to 100' tonemap ../in/plain.exr -o out.jpg --quality 101
    refused 'contradicts --format jpg' tonemap ../in/plain.exr -o out.png --format jpg
    refused 'writes only PNG or JPEG' tonemap ../in/plain.exr -o out/ --format exr
}

run_tests
