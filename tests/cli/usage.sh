#!/usr/bin/env bash
# Reading the command line.
# shellcheck source=tests/cli/common.sh
. "$(dirname "$0")/common.sh"

test_help_and_version_go_to_standard_output() {
    ok hexr --help
    prints '^  tonemap '
    ok hexr help convert
    prints '--dwa-level N'
    ok hexr diff -h
    prints '^Usage: hexr diff A B'
    ok hexr --version
    prints '^hexr [0-9]+\.[0-9]+\.[0-9]+'
    expect 2 hexr
    says '^Usage:'
    silent "$stdout"
}

test_all_spellings_of_an_option_agree() {
    cp ../in/plain.exr ./-in.exr
    ok hexr convert ../in/plain.exr -o a.exr --compression piz
    ok hexr --compression=PIZ -ob.exr convert ../in/plain.exr
    ok hexr convert --compression rle --output=c.exr --compression piz -- -in.exr
    check cmp a.exr b.exr
    check cmp a.exr c.exr
    ok hexr info a.exr --json
    json '.parts[0].compression == "piz"'
}

test_the_words_of_other_tools_mean_the_same() {
    ok hexr convert ../in/plain.exr -o a.exr --compression dwaa --dwa-level 90 --tile 16 --type half
    ok hexr convert ../in/plain.exr -o b.exr --compression DWAA:90 --tile 16x16 --type fp16
    check cmp a.exr b.exr
    ok hexr convert ../in/plain.exr -o c.exr --compression=dwab:7.5 --type FP32
    ok hexr info c.exr --json
    json '.parts[0] | .compression == "dwab" and .channels[0].type == "float" and
          .attributes.dwaCompressionLevel.value == 7.5'
    ok hexr tonemap ../in/plain.exr -o a.png --curve false-color
    ok hexr tonemap ../in/plain.exr -o b.png --curve false-colour
    check cmp a.png b.png
    ok hexr verify ../in/plain.exr --compression $'piz\r' --channels $'R,G\r' --tile $'8x8\r'
    refused 'zip takes no level; --effort' convert x -o x.exr --compression zip:9
    refused 'dwa-level high: expected a number' convert x -o x.exr --compression dwaa:high
    refused 'expected square tiles' convert x -o x.exr --tile 64x32
    refused 'expected a whole number' convert x -o x.exr --tile 64x
}

test_help_says_which_compressions_are_lossy() {
    ok hexr convert --help
    check grep -q 'lossy: pxr24, b44, b44a, dwaa, dwab' <(tr -s '\n ' ' ' <"$stdout")
}

test_typos_get_a_suggestion() {
    refused "did you mean 'convert'" covnert
    refused "did you mean '--compression'" convert --compresion zip
    refused "did you mean '--compression'" convert --comp=zip
    refused "did you mean '--colorspace'" info --colourspace data
    refused "did you mean '--overflow'" convert -overflow float
    refused "did you mean 'false-color'" tonemap --curve flase-color
    refused "unknown option '--frobnicate'; --help" info --frobnicate
    refused 'convert has no option --curve; it belongs to tonemap' convert --curve clamp
}

test_missing_and_surplus_words_are_refused() {
    refused 'no input' info
    refused 'no output' convert ../in/plain.exr
    refused '--output needs a value' convert ../in/plain.exr -o --json
    refused '--output needs a value' convert ../in/plain.exr -o ''
    refused '--size needs a value' tonemap ../in/plain.exr --size
    refused '--json takes no value' info --json=no
    refused 'two images' diff ../in/plain.exr
}

test_values_are_read_strictly() {
    local value
    for value in 0 -1 2x 1.5 0x10 1e2 99999999999999999999; do
        refused "--threads $value: expected a whole number" info x --threads "$value"
    done
    for value in 1,5 nan inf 0x1p2 1e999 2stops; do
        refused "--exposure $value: expected" tonemap x -o x.png --exposure "$value"
    done
    for value in 0/4 5/4 1 1/0 1/2/3; do
        refused "--shard $value: expected" info x --shard "$value"
    done
    for value in 5-1 1- '1,' 1-9x0 a 1-2000000000; do
        refused "--frames $value: expected" info 'x.#.exr' --frames "$value"
    done
    for value in 255,255,255 '#12' 1,1 mauve; do
        refused "--background $value: expected" tonemap x -o x.png --background "$value"
    done
    refused 'expected a number' diff a b --tolerance -1
    refused 'expected names' verify x --channels R,,B
    refused 'expected one of dimension=N' info x --limit width=3
    refused 'expected a whole number' info x --limit memory=9999999999T
    refused 'lin_rec709_scene' info x --colorspace purple
}

test_an_extension_that_would_mislead_is_refused() {
    refused 'hexr tonemap writes PNG' convert ../in/plain.exr -o out.png
    refused 'writes .exr, .hdr, .pfm, .ktx2 or .dds' convert ../in/plain.exr -o out.TIF
    refused 'writes only PNG' tonemap ../in/plain.exr -o out.exr
    refused '--verify needs an OpenEXR output' convert ../in/plain.exr -o out.hdr --verify
}

test_a_limit_names_the_way_to_raise_it() {
    refused 'plain.exr: .*limit of 63; raise it with --limit dimension=N$' \
        info ../in/plain.exr --limit dimension=63
    expect 2 hexr info ../in/plain.exr --limit pixels=3K --json
    json '.error.code == "limit" and .error.limit == "pixels"'
    ok hexr info ../in/plain.exr --limit dimension=64 --limit pixels=4K
}

run_tests
