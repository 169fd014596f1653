#!/usr/bin/env bash
# Folders, frame patterns, collisions and shards.
# shellcheck source=tests/cli/common.sh
. "$(dirname "$0")/common.sh"

test_a_folder_stands_for_the_images_in_it() {
    mkdir -p in/sub
    cp ../in/plain.exr 'in/a b.EXR'
    cp ../in/plain.exr in/bare
    cp ../in/plain.exr in/.hidden.exr
    echo notes >in/notes.txt
    ok hexr tonemap in -o out/deep/
    holds out/deep 'a b.png' bare.png
    says 'passed over notes.txt: not in a format'
    says 'passed over sub: folders'
    says '^hexr: 2 tone-mapped in '
    refused 'a batch needs a folder' convert in -o one.exr --quiet
    refused 'in/sub: no images' info in/sub --quiet
}

test_a_batch_goes_on_past_a_bad_file() {
    frames 1 3
    echo broken >shot.2.exr
    expect 2 hexr convert . -o out/ --json
    holds out shot.1.exr shot.3.exr
    all_json 'map([.status, .error.code]) == [["ok", null], ["error", "format"], ["ok", null]]'
    all_json ".[0] | .output == \"out/shot.1.exr\" and .output_bytes == $(wc -c <out/shot.1.exr)"
    says '^hexr: ./shot.2.exr: '
    says '2 converted, 1 failed'
}

test_results_and_bytes_do_not_depend_on_the_threads() {
    local inputs=("$SOURCE/samples/sunset.exr" ../in/*.exr)
    ok hexr convert "${inputs[@]}" -o one/ --threads 1
    ok hexr convert "${inputs[@]}" -o many/ --threads 5 --json
    equal "$(jq -r .input "$stdout")" "$(printf '%s\n' "${inputs[@]}")"
    check diff -r one many
}

test_a_pattern_takes_frames_in_numeric_order_and_reports_gaps() {
    frames -002 -0001 0000 0001 0003 0007 10000 1 00002 x001
    ok hexr info 'shot.####.exr' --json
    all_json 'map(.frame) == [-2, -1, 0, 1, 3, 7, 10000]'
    says 'missing frames: 2,4-6,8-9999$'
    ok hexr info shot.%d.exr --json
    all_json 'map(.frame) == [1, 10000]'
    refused 'no file matches' info 'take.####.exr' --quiet
}

# shellcheck disable=SC2016 # the dollars are the pattern's
test_the_patterns_of_other_tools_mean_the_same() {
    local mark
    frames 0001 0002 7
    for mark in @@@@ '$F4' '${F4}' '$F04'; do
        ok hexr info "shot.$mark.exr" --json
        all_json 'map(.frame) == [1, 2]'
    done
    for mark in @ '$F'; do
        ok hexr info "shot.$mark.exr" --json
        all_json 'map(.frame) == [7]'
    done
    for mark in 'a.$F3_v1' b@@ 'c##@@' icon@2x me@ '$FPS'; do
        mkdir -p out
        ok hexr convert shot.7.exr -o "out/$mark.exr"
    done
    holds out '$FPS.exr' a.007_v1.exr b07.exr c07@@.exr icon@2x.exr me@.exr
}

test_listed_frames_must_exist() {
    frames -002 -0001 0001 0003 0004
    expect 2 hexr convert shot.%04d.exr --frames -2--1,1-5x2,3 -o 'out/f.###.pfm' --json
    all_json 'map([.frame, .status]) == [[-2, "ok"], [-1, "ok"], [1, "ok"], [3, "ok"], [5, "missing"]]'
    holds out f.-01.pfm f.-02.pfm f.001.pfm f.003.pfm
    says 'shot.0005.exr: frame 5 is missing'
    ok hexr tonemap 'shot.####.exr' --frames 4 -o single.png
    refused '--frames needs a frame pattern' info shot.0001.exr --frames 1
}

test_plain_files_bring_their_own_frame_numbers() {
    frames 7 12
    ok hexr tonemap shot.7.exr shot.12.exr -o 'out/v2.##.png'
    holds out v2.07.png v2.12.png
    refused 'no frame number' tonemap ../in/plain.exr -o 'v.##.png'
}

test_a_hash_in_an_ordinary_name_is_not_a_pattern() {
    cp ../in/plain.exr 'a.##.exr'
    ok hexr tonemap 'a.##.exr' -o 'take#2.png'
    holds . 'a.##.exr' 'take#2.png'
}

test_two_inputs_may_not_share_an_output() {
    mkdir a b links
    cp ../in/plain.exr a/x.exr
    cp ../in/plain.exr a/y.exr
    cp ../in/plain.exr b/x.hdr
    refused 'a/x.exr and b/x.hdr would both be written to out/x.exr' convert a b -o out/
    refused 'would both be written' convert a b -o out/ --shard 2/3
    on_windows && return # Wine does not show it a link that dangles
    ln -s ../links/./y.exr links/x.exr
    refused 'would both be written' convert a -o links
}

test_an_output_may_not_overwrite_another_input() {
    frames 1 2
    mkdir soft hard
    ln -s ../shot.2.exr soft/shot.1.exr
    ln shot.2.exr hard/shot.1.exr
    local folder
    for folder in soft hard "$PWD/new/../soft/"; do
        refused 'would overwrite the input shot.2.exr' convert 'shot.#.exr' -o "$folder"
    done
    check cmp shot.2.exr ../in/plain.exr
}

test_a_folder_may_be_packed_in_place_but_not_previewed_away() {
    frames 1 2
    ok hexr convert . -o .
    holds . shot.1.exr shot.2.exr
    ok hexr tonemap shot.1.exr -o texture.png
    refused 'texture.png would be replaced by its own preview' tonemap . -o .
}

test_shards_deal_out_every_file_once() {
    frames 1 2 3 4 5
    ok hexr info 'shot.#.exr' --shard 1/3 --json
    all_json 'map(.frame) == [1, 4]'
    ok hexr info . --shard 3/3 --json
    all_json 'map(.input) == ["./shot.3.exr"]'
    ok hexr convert . -o out/ --shard 9/9
    says '0 converted'
    # A frame that has not arrived does not move the others to another shard.
    rm shot.1.exr
    ok hexr info 'shot.#.exr' --frames 1-5 --shard 2/3 --json
    all_json 'map(.frame) == [2, 5]'
}

run_tests
