#!/usr/bin/env bash
# hexr info and hexr diff, and how text from a file is shown.
# shellcheck source=tests/cli/common.sh
. "$(dirname "$0")/common.sh"

test_info_lists_layers_parts_and_levels() {
    ok hexr info ../in/layers.exr
    prints '^  size +64 x 64$'
    prints '^  View.Combined +color +View.Combined.R +float$'
    prints ' depth +View.Depth.Z +float$'
    ok hexr convert ../in/parts.exr -o out.exr --tile 32 --mipmap
    ok hexr info out.exr
    prints '^  part 1: right$'
    prints 'storage +32 x 32 tiles, mipmap rounded down$'
    prints 'levels +7, from 64 x 64 to 1 x 1$'
}

test_stats_give_ranges_and_counts() {
    ok hexr info ../in/special.exr --stats
    prints ' G +float +0 +0.984375 +[0-9.]+ +1 +1$'
    ok hexr info ../in/deep.exr --stats --json
    json '.parts[0] | .max_samples == 1 and
          (.channels[3] | [.name, .min, .max, .mean] == ["R", 0, 63 / 64, 63 / 128])'
}

test_info_shows_missing_rows() {
    make_partial
    ok hexr info partial.exr
    prints 'missing rows 54-63$'
    says '--allow-partial'
    ok hexr info partial.exr --json
    json '.missing == [{part: 0, level_x: 0, level_y: 0, box: {x: 0, y: 54, width: 64, height: 10}}]'
}

test_diff_finds_the_one_changed_sample() {
    expect 1 hexr diff ../in/plain.exr ../in/changed.exr -o heat.png
    prints 'changed.exr differ$'
    prints '^  G +0.25 +0.003906 +48.2 dB +1 of 4096 +\(5, 7\): 0.109375 against 0.359375$'
    ok hexr info heat.png --json
    json '.format == "png" and .parts[0].data_window.width == 64'
    expect 1 hexr diff ../in/plain.exr ../in/changed.exr --json
    json '.status == "different" and (.channels | map(.differing) | add) == 1'
    json '.channels[] | select(.name == "R") | .psnr == "inf" and .worst == null'
    json '.channels[] | select(.name == "G") | .rmse == 0.25 / 64 and .worst.y == 7'
}

test_a_lone_image_is_compared_with_the_beauty_part() {
    expect 1 hexr diff ../in/late_beauty.exr ../in/changed.exr --json
    json '.channels | map(.part_name) == ["beauty", "beauty", "beauty"]'
    expect 1 hexr diff ../in/changed.exr ../in/late_beauty.exr
    prints 'part 0 \(diffuse\) is only in the second image'
}

test_json_says_when_the_second_image_is_at_fault() {
    expect 2 hexr diff ../in/plain.exr absent.exr --json
    json '.error.message | startswith("absent.exr: cannot open")'
}

test_the_tolerance_is_inclusive() {
    ok hexr diff ../in/plain.exr ../in/changed.exr --tolerance 0.25
    prints 'agree within the tolerance'
    expect 1 hexr diff ../in/plain.exr ../in/changed.exr --tolerance 0.2499 --quiet
    silent "$stdout"
}

test_storage_does_not_make_images_differ_but_structure_does() {
    ok hexr convert ../in/plain.exr -o half.exr
    ok hexr diff ../in/plain.exr half.exr
    prints 'have the same pixels$'
    prints '^  note: .*zip'
    expect 1 hexr diff ../in/plain.exr ../in/layers.exr
    prints '^  structure: '
}

test_diff_names_the_file_at_fault_and_spares_its_inputs() {
    refused 'absent.exr: cannot open' diff ../in/plain.exr absent.exr
    refused 'in: it is a folder' diff ../in/plain.exr ../in
    ok hexr tonemap ../in/plain.exr -o a.png
    refused 'would overwrite an input' diff a.png ../in/plain.exr -o ./a.png
}

# Nothing but printable ASCII, line ends, and the one proper character in the hostile image.
is_harmless() {
    equal "$(cat "$stdout" "$stderr" | sed 's/é//g' | tr -d '\n -~')" ''
}

test_text_from_a_file_cannot_drive_a_terminal() {
    local name=$'new\nline\e[2J\xff.exr' json
    on_windows && name=plain.exr # no name there holds such bytes
    cp ../in/hostile.exr "$name"
    for json in --threads=1 --json; do
        ok hexr info "$name" --stats $json && is_harmless
        ok hexr verify "$name" $json && is_harmless
        ok hexr tonemap "$name" -o out/ $json && is_harmless
        expect 1 hexr diff "$name" ../in/plain.exr $json && is_harmless
        expect 2 hexr tonemap "$name" -o out/ --layer none $json && is_harmless
    done
    ok hexr info "$name"
    check grep -qF '"a\x0ab\x00c\xc2\x9b\xed\xa0\x80é"' "$stdout"
}

test_text_from_a_file_is_valid_json() {
    ok hexr info ../in/hostile.exr --json
    json '.parts[0].attributes.comments.value == "a\nb\u0000c\u009b\\xed\\xa0\\x80é"'
    json '[.parts[0].channels[].name] == ["\u001b[31mred", "../../up.R", "\\xff\"\\"]'
}

test_names_in_a_file_never_reach_a_path() {
    ok hexr convert ../in/hostile.exr -o a/b/
    ok hexr tonemap ../in/hostile.exr -o a/b/ --all-layers
    equal "$(find . -type f | sort | xargs)" './a/b/hostile.exr ./a/b/hostile.png'
}

run_tests
