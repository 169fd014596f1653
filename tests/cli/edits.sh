#!/usr/bin/env bash
# Cropping, resizing, recolouring, repairing and splitting.
# shellcheck source=tests/cli/common.sh
. "$(dirname "$0")/common.sh"

size_is() {
    ok hexr info "$1" --json
    json ".parts[0].data_window | [.width, .height] == [$2, $3]"
}

test_sizes_are_given_in_three_ways() {
    local given width height
    while read -r given width height; do
        ok hexr convert ../in/plain.exr --size "$given" -o out.exr --verify
        size_is out.exr "$width" "$height"
        ok hexr tonemap ../in/plain.exr --size "$given" -o out.png --json
        json "[.width, .height] == [$width, $height]"
    done <<<$'16 16 16\n500 64 64\n100x30 100 30\n25% 16 16\n112.5% 72 72'
}

test_the_order_of_the_options_does_not_matter() {
    ok hexr convert ../in/special.exr --size 50% --exposure 1 --crop 0,0,40,20 --fix-nonfinite -o a.exr
    ok hexr convert ../in/special.exr --fix-nonfinite --crop 40x20+0+0 --exposure 1 --size 20x10 -o b.exr
    check cmp a.exr b.exr
    size_is a.exr 20 10
}

test_repairs_are_counted() {
    ok hexr convert ../in/special.exr --fix-nonfinite -o out.exr --json --verify
    json '.repaired == 2 and all(.channels[]; .non_finite == 0)'
    says 'filled 2 NaN or infinite samples'
}

test_colours_are_converted_and_tagged() {
    ok hexr convert ../in/plain.exr --to-colorspace acescg --type float -o aces.exr
    ok hexr info aces.exr --json
    json '.parts[0].colorspace == "lin_ap1_scene"'
    expect 1 hexr diff aces.exr ../in/plain.exr --tolerance 0.01
    ok hexr convert aces.exr --to-colorspace linear --type float -o back.exr
    ok hexr diff back.exr ../in/plain.exr --tolerance 0.0001
}

test_scanlines_undo_tiles_and_levels() {
    ok hexr convert ../in/plain.exr -o direct.exr
    ok hexr convert ../in/plain.exr --mipmap -o tiled.exr
    ok hexr convert tiled.exr --scanlines -o back.exr
    ok hexr diff back.exr direct.exr --json
    json '[.structure[].kind] - ["attribute"] == []'
}

test_the_smallest_compression_is_named() {
    ok hexr convert ../in/plain.exr --compression smallest -o out.exr --json
    local taken
    taken=$(jq -r '.channels[0].compression' "$stdout")
    ok hexr info out.exr --json
    json ".parts[0].compression == \"$taken\""
    ok hexr convert ../in/plain.exr --compression smallest -o out.exr
    prints " as $taken,"
}

test_an_edit_makes_an_update_stale() {
    ok hexr convert ../in/plain.exr --size 32 -o out.exr --update
    ok hexr convert ../in/plain.exr --size 32 -o out.exr --update --json
    json '.status == "skipped"'
    ok hexr convert ../in/plain.exr --size 32 --filter mitchell -o out.exr --update --json
    json '.status == "ok"'
}

test_impossible_requests_get_one_line_and_leave_no_file() {
    refused 'expected a whole number' convert ../in/plain.exr --size 0x5 -o out.exr
    refused 'a share such as' convert ../in/plain.exr --size -5% -o out.exr
    refused 'expected auto, display' convert ../in/plain.exr --crop 1,2,3 -o out.exr
    refused 'lies outside the image' convert ../in/plain.exr --crop 64,0,5,5 -o out.exr
    refused 'expected stops' convert ../in/plain.exr --exposure auto -o out.exr
    refused 'colorspace data' convert ../in/plain.exr --to-colorspace data -o out.exr
    refused 'red, green and blue' convert ../in/plain.exr --channels R,G --to-colorspace aces -o out.exr
    refused 'red, green and blue' convert ../in/plain.exr --channels R,G --to-colorspace aces --split -o '{layer}.exr'
    refused 'red, green and blue' convert ../in/plain.exr --channels R --to-colorspace aces -o out.ktx2
    refused 'colorInteropID cannot be set' convert ../in/plain.exr --to-colorspace aces --attr colorInteropID=data -o out.exr
    refused 'flatten them too' convert ../in/deep.exr --size 8 -o out.exr
    refused 'cannot go with --mipmap' convert ../in/plain.exr --scanlines --mipmap -o out.exr
    refused 'limit pixels' convert ../in/plain.exr --size 9000000x9000000 -o out.exr
    refused 'needs a folder, or a name with' convert ../in/plain.exr --split -o out.exr
    refused 'needs a folder, or a name with' convert ../in/plain.exr --split -o -
    refused 'needs an OpenEXR output' convert ../in/plain.exr --split -o '{layer}.hdr'
}

test_layers_are_split_into_a_folder_or_by_name() {
    ok hexr convert ../in/layers.exr ../in/parts.exr --split -o out/ --verify
    holds out layers.View.Combined.exr layers.View.Depth.exr parts.left.exr parts.right.exr
    ok hexr convert ../in/layers.exr --split -o '{layer}/x.exr' --json
    json '[.outputs[].output] == ["View.Combined/x.exr", "View.Depth/x.exr"]'
    ok hexr info View.Depth/x.exr --json
    json '.parts[0] | .colorspace == "data" and [.channels[] | .name, .type] == ["Y", "float"]'
}

test_a_deep_layer_is_split_without_its_companions() {
    ok hexr convert ../in/deep.exr --layer Z --split -o out/
    holds out deep.Z.exr
    ok hexr convert ../in/deep.exr --layer Z -o depth.ktx2 --type float
    ok hexr diff depth.ktx2 out/deep.Z.exr
}

test_ffmpeg_opens_split_layers() {
    needs ffmpeg
    ok hexr convert ../in/layers.exr --split -o '{layer}.exr'
    ok ffmpeg -v error -i View.Combined.exr -f rawvideo -pix_fmt rgba colour.raw
    equal "$(wc -c <colour.raw)" $((64 * 64 * 4))
    ok ffmpeg -v error -i View.Depth.exr depth.pfm
    ok hexr diff depth.pfm View.Depth.exr
}

test_a_split_is_redone_if_any_of_its_files_changes() {
    cp ../in/layers.exr shot.1.exr
    local run=(hexr convert 'shot.#.exr' --split -o 'out/{layer}/#.exr' --update --json)
    ok "${run[@]}"
    ok "${run[@]}"
    json '.status == "skipped" and (.outputs | length) == 2'
    holds out .hexr View.Combined View.Depth
    rm out/View.Depth/1.exr
    ok "${run[@]}"
    json '.status == "ok"'
    holds out/View.Depth 1.exr
}

test_an_update_does_not_split_its_own_layers() {
    cp ../in/layers.exr .
    ok hexr convert . --split -o ./ --update
    ok hexr convert . --split -o ./ --update --json
    all_json 'map(.status) == ["skipped"]'
    ok hexr convert . --split -o ./ --update --exposure 1 --json
    all_json 'map(.status) == ["ok"]'
    holds . .hexr layers.View.Combined.exr layers.View.Depth.exr layers.exr
    cp ../in/plain.exr layers.View.Depth.exr
    expect 2 hexr convert . --split -o ./ --update
    check cmp layers.View.Depth.exr ../in/plain.exr
}

test_a_filter_with_nothing_to_filter_is_pointed_out() {
    ok hexr convert ../in/plain.exr --filter lanczos -o out.exr
    says 'filter does nothing'
    ok hexr convert ../in/plain.exr --filter lanczos --mipmap -o out.exr
    silent "$stderr"
}

test_a_filter_makes_the_levels_of_a_mipmap_anew() {
    ok hexr convert ../in/plain.exr --mipmap --type float -o area.exr
    ok hexr convert ../in/plain.exr --mipmap --type float --filter nearest -o nearest.exr
    expect 1 hexr diff area.exr nearest.exr
    ok hexr convert area.exr --mipmap --type float --filter nearest -o anew.exr --verify
    ok hexr diff anew.exr nearest.exr
    ok hexr convert nearest.exr --mipmap --type float -o kept.exr
    silent "$stderr"
    ok hexr diff kept.exr nearest.exr
    ok hexr convert nearest.exr --mipmap --filter area -o kept.exr
    says 'keeps the levels that the input has'
}

test_a_failed_split_leaves_no_folder_of_its_own() {
    local doomed=(../in/layers.exr --split --compression dwaa --tolerance 1e-9)
    mkdir old
    expect 1 hexr convert "${doomed[@]}" -o 'new/passes/{layer}/x.exr'
    expect 1 hexr convert "${doomed[@]}" -o 'old/{layer}/x.exr'
    expect 1 hexr convert "${doomed[@]}" -o new/
    holds . old
    holds old
}

test_a_failed_split_leaves_the_folders_that_another_is_using() {
    needs flock
    mkdir out
    expect 1 flock --shared out \
        hexr convert ../in/layers.exr --split --compression dwaa --tolerance 1e-9 -o 'out/{layer}/x.exr'
    holds out View.Combined View.Depth
}

test_a_layer_never_overwrites_an_input() {
    cp ../in/layers.exr View.Depth.exr
    refused 'would overwrite the input' convert View.Depth.exr --split -o '{layer}.exr'
    check cmp View.Depth.exr ../in/layers.exr
}

# 12 MB of samples, which no single allocation may hold.
test_a_long_pipe_is_streamed() {
    ok hexr convert ../in/plain.exr --size 64x16000 --type float --compression none -o long.exr
    local capped=(--limit memory=9M --threads 2)
    ok hexr convert long.exr -o file.exr
    ok hexr convert - -o piped.exr --json "${capped[@]}" < <(cat long.exr)
    json ".input_bytes == $(wc -c <long.exr)"
    check cmp piped.exr file.exr
    ok hexr tonemap <(cat long.exr) --size 100 -o out.png "${capped[@]}"
    ok hexr convert ../in/flame.exr --crop 0,-2000,64,16000 --type float --compression none -o sky.exr
    ok hexr tonemap - --size 100 -o sky.png "${capped[@]}" < <(cat sky.exr)
    ok hexr diff - long.exr "${capped[@]}" < <(cat long.exr)
    ok bash -o pipefail -c 'cat long.exr | hexr convert - --crop 0,0,8,8 -o top.exr'
    ok hexr convert - -o twice.exr --verify --overflow float < <(cat long.exr)
    check cmp twice.exr file.exr
    ok hexr convert - -o upward.pfm < <(cat long.exr)
    ok hexr diff upward.pfm long.exr
    ok hexr convert long.exr --size 50% -o file.hdr
    ok hexr convert - --size 50% -o piped.hdr "${capped[@]}" < <(cat long.exr)
    check cmp piped.hdr file.hdr
    ok hexr tonemap - -o metered.png --size 100 --exposure auto < <(cat long.exr)
    expect 2 hexr convert - -o cut.exr < <(head -c 9000000 long.exr)
    says 'incomplete, missing rows 11[0-9]{3}-15999'
    check test ! -e cut.exr
}

test_a_cut_pipe_is_refused_as_a_cut_file_is_though_its_last_rows_are_not_needed() {
    ok hexr convert ../in/plain.exr --size 64x16000 --type float --compression none -o ../long.exr
    local capped=(--limit memory=9M --threads 2) size out
    ok hexr convert - --crop 0,0,8,8 -o ../top.exr "${capped[@]}" < <(cat ../long.exr)
    ok hexr convert - --crop 0,0,8,8 -o ../top.hdr "${capped[@]}" < <(cat ../long.exr)
    for size in 9000000 $(($(wc -c <../long.exr) - 1)); do
        head -c "$size" ../long.exr >../cut.exr
        refused incomplete convert ../cut.exr --crop 0,0,8,8 -o out.exr
        for out in out.exr out.hdr out.pfm out.ktx2; do
            refused incomplete convert - --crop 0,0,8,8 -o "$out" < <(cat ../cut.exr)
        done
        refused incomplete verify - --crop 0,0,8,8 < <(cat ../cut.exr)
    done
    ok hexr convert - --crop 0,0,8,8 -o out.exr --allow-partial < <(cat ../cut.exr)
    ok hexr diff out.exr ../top.exr
    # Only the top of the data window is in this display window.
    local at=$(($(grep -abo displayWindow ../cut.exr | cut -d: -f1) + 36))
    printf '\7\0\0\0' | dd of=../cut.exr bs=1 seek=$at conv=notrunc status=none
    refused incomplete tonemap - -o out.png < <(cat ../cut.exr)
}

run_tests
