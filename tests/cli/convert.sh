#!/usr/bin/env bash
# hexr convert and hexr verify.
# shellcheck source=tests/cli/common.sh
. "$(dirname "$0")/common.sh"

test_colour_becomes_half_and_depth_stays_float() {
    ok hexr convert ../in/layers.exr -o out.exr --verify
    prints '^\.\./in/layers.exr -> out.exr .*verified$'
    silent "$stderr"
    check "$SAME_IMAGE" out.exr ../in/layers.exr 0
    ok hexr info out.exr --json
    json '.parts[0] | .compression == "zip" and
          [.channels[].type] == ["half", "half", "half", "half", "float"]'
}

test_each_compression_is_written_and_can_be_kept() {
    local name
    for name in zip zips none rle piz pxr24 b44 b44a dwaa dwab htj2k32 htj2k256 lj2k; do
        ok hexr convert ../in/plain.exr -o a.exr --compression $name
        ok hexr convert a.exr -o b.exr --compression keep
        ok hexr info a.exr b.exr --json
        json ".parts[0].compression == \"$name\""
    done
}

test_the_quality_reaches_lj2k() {
    ok hexr convert ../in/plain.exr -o low.exr --compression lj2k:40 --verify
    ok hexr convert ../in/plain.exr -o high.exr --compression lj2k --quality 120
    check test "$(wc -c <low.exr)" -lt "$(wc -c <high.exr)"
    ok hexr info low.exr --json
    json '.parts[0].attributes.lj2kQuality.value == 40'
    refused 'from 1 to 150' convert ../in/plain.exr -o out.exr --compression lj2k:151
    ok hexr verify ../in/plain.exr --quality 90
    says 'warning: --quality does nothing without --compression lj2k'
}

test_the_dwa_level_reaches_the_file() {
    local level
    for level in 0 250; do
        ok hexr convert ../in/plain.exr -o out.exr --compression dwaa --dwa-level $level
        ok hexr info out.exr --json
        json ".parts[0].attributes.dwaCompressionLevel.value == $level"
    done
    ok hexr verify ../in/plain.exr --dwa-level 90
    says 'warning: --dwa-level does nothing'
}

test_each_overflow_rule_does_what_it_says() {
    ok hexr convert ../in/special.exr -o clamp.exr --quiet
    silent "$stdout"
    says 'special.exr: warning: .*100000'
    ok hexr convert ../in/special.exr -o inf.exr --overflow inf
    ok hexr convert ../in/special.exr -o float.exr --overflow float
    ok hexr info clamp.exr inf.exr float.exr --stats --json
    all_json 'map(.parts[0].channels[2] | [.type, .max, .infinities]) ==
              [["half", 65504, 0], ["half", 0.984375, 1], ["float", 100000, 0]]'
    refused 'special.exr: ' convert ../in/special.exr -o error.exr --overflow error
}

test_rounding_goes_to_nearest_or_to_zero() {
    ok hexr convert ../in/special.exr -o nearest.exr
    ok hexr convert ../in/special.exr -o zero.exr --round zero
    ok hexr info nearest.exr zero.exr --stats --json
    all_json 'map(.parts[0].channels[0].max) == [1 + 1 / 1024, 1]'
}

test_channels_may_be_named_in_the_other_case() {
    ok hexr convert ../in/plain.exr -o out.exr --channels r,B
    ok hexr info out.exr --json
    json '[.parts[0].channels[].name] == ["B", "R"]'
    refused 'no channel "x"; the channels are B, G, R' convert ../in/plain.exr -o x.exr --channels x
}

test_parts_layers_and_channels_can_be_picked() {
    ok hexr convert ../in/parts.exr -o part.exr --part right --channels R --channels B
    ok hexr convert ../in/layers.exr -o layer.exr --layer Depth
    ok hexr info part.exr layer.exr --json
    all_json 'map([.parts[] | .name, .channels[].name]) ==
              [["right", "B", "R"], [null, "View.Depth.Z"]]'
    refused 'parts.exr: .*left.*right' convert ../in/parts.exr -o out.exr --part middle
}

test_a_picked_part_keeps_the_colour_space_that_the_first_one_stated() {
    ok hexr convert ../in/aces_parts.exr -o out.exr --part right
    ok hexr info out.exr --json
    json '.parts[0].colorspace == "lin_ap0_scene"'
}

test_tiles_mipmaps_and_flattening() {
    ok hexr convert ../in/deep.exr -o deep.exr
    ok hexr convert ../in/deep.exr -o flat.exr --flatten --tile 16 --mipmap
    ok hexr info deep.exr flat.exr --json
    all_json 'map(.parts[0] | [.deep, .compression, .tiles.width, (.levels | length)]) ==
              [[true, "zips", null, 1], [false, "zip", 16, 7]]'
}

test_the_extension_picks_radiance_or_pfm() {
    ok hexr convert ../in/plain.exr -o out.HDR
    ok hexr convert ../in/plain.exr -o out.pfm
    equal "$(head -c 2 out.HDR) $(head -c 2 out.pfm)" '#? PF'
    mv out.pfm 'wrong näme.jpg'
    ok hexr convert 'wrong näme.jpg' -o back.exr
    check "$SAME_IMAGE" back.exr ../in/plain.exr 0
}

test_a_file_can_replace_itself_and_keeps_its_permissions() {
    cp ../in/plain.exr own.exr
    chmod 640 own.exr
    ok hexr convert own.exr -o own.exr
    check "$SAME_IMAGE" own.exr ../in/plain.exr 0
    on_windows || equal "$(find own.exr -perm 640 -size -40)" own.exr
    holds . own.exr
}

test_bad_input_gets_one_line_and_no_output() {
    : >empty.exr
    echo 'not an image' >text.exr
    printf 'II*\0\10\0\0\0\0\0\0\0\0\0\0\0' >scan.exr
    head -c 100 ../in/plain.exr >cut.exr
    refused 'absent.exr: cannot open: No such file' convert absent.exr -o out/
    refused 'empty.exr: .*empty' convert empty.exr -o out.exr
    refused 'text.exr: ' tonemap text.exr -o out.png
    refused 'scan.exr: .*TIFF' verify scan.exr
    refused 'cut.exr: ' info cut.exr
    refused 'nowhere/out.exr: (No such file|Path not found)' convert ../in/plain.exr -o nowhere/out.exr
}

test_an_interrupted_render_needs_allow_partial() {
    local message='partial.exr: .*missing rows 54-63; --allow-partial'
    make_partial
    refused "$message" convert partial.exr -o out.exr
    refused "$message" convert partial.exr -o out.pfm
    refused "$message" tonemap partial.exr -o out.png
    refused "$message" verify partial.exr
    refused "$message" diff ../in/plain.exr partial.exr
    refused "$message" info partial.exr --stats
    ok hexr convert partial.exr -o out.exr --allow-partial
    says 'warning: .*rows 54-63'
    ok hexr info out.exr --stats --json
    json '.missing == [] and .parts[0].channels[0].mean == 0.5 * 54 / 64'
}

test_verify_counts_what_packing_changes() {
    ok hexr verify ../in/special.exr --json
    json '.channels | map([.name, .overflows, .flushed, .non_finite, .mismatches]) ==
          [["B", 0, 3, 0, 0], ["G", 0, 0, 2, 0], ["R", 1, 0, 0, 0]]'
    json '.channels[2].peak == 100000 and .raw_bytes == 64 * 64 * 6'
    ok hexr verify ../in/special.exr
    prints 'special.exr: passed'
    prints '^  R +float -> half +0 +1 +0 +0 +0$'
    holds .
}

test_a_lossy_file_is_measured_and_held_to_a_tolerance() {
    ok hexr convert ../in/plain.exr -o out.exr --compression dwaa --verify
    prints 'verified, worst error [0-9.e-]+, PSNR [0-9.]+ dB$'
    silent "$stderr"
    ok hexr convert ../in/plain.exr -o out.exr --compression dwaa --dwa-level 1e9 --verify --json
    says 'warning: dwaa has ruined the picture'
    json '.ruined and .max_error > 0.4 and .psnr < 20'
    rm out.exr
    expect 1 hexr convert ../in/plain.exr -o out.exr --compression dwaa --tolerance 0
    says 'more than the tolerance'
    check test ! -e out.exr
    expect 1 hexr verify ../in/plain.exr --compression dwaa --tolerance 1e-9
    prints 'FAILED, an error of .* is over the tolerance'
    ok hexr verify ../in/plain.exr --compression dwaa --tolerance 0.1
    ok hexr verify ../in/plain.exr --tolerance 0
}

test_data_that_passes_for_colour_is_narrowed_with_a_warning() {
    ok hexr convert ../in/terrain.exr -o out.exr
    says 'warning: half changes R by up to 0.75, .*lone channel.*--type keep'
    cp ../in/terrain.exr height.exr
    ok hexr convert height.exr -o out.exr
    says "the file's name"
    ok hexr convert height.exr -o out.exr --type keep
    silent "$stderr"
}

test_verify_reports_the_size_that_convert_writes() {
    ok hexr convert ../in/plain.exr -o out.exr --effort small
    ok hexr verify ../in/plain.exr --effort small --json
    json ".packed_bytes == $(wc -c <out.exr)"
}

test_clamping_fails_verification_only_under_overflow_error() {
    expect 1 hexr verify ../in/plain.exr ../in/special.exr --overflow error
    prints 'special.exr: FAILED, 1 value too large for half'
    says '1 passed, 1 failed verification'
}

run_tests
