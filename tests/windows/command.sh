#!/usr/bin/env bash
# What the command does differently on Windows, under Wine. $NATIVE is the command for Linux.
# shellcheck source=tests/cli/common.sh
. "$(dirname "$0")/../cli/common.sh"

sunset=$SOURCE/samples/sunset.exr

test_outputs_have_the_same_bytes_as_on_linux() {
    local job
    for job in 'convert a.exr --type keep' 'convert b.exr --compression dwaa --mipmap' \
        'convert c.exr --compression piz' 'convert d.hdr' 'tonemap e.png --exposure auto' \
        'tonemap f.png --hdr --size 99' 'tonemap g.png --colorspace data'; do
        read -r command name options <<<"$job"
        # shellcheck disable=SC2086 # the options are several words
        ok hexr "$command" "$sunset" -o "$name" $options
        # shellcheck disable=SC2086
        ok "$NATIVE" "$command" "$sunset" -o "linux-$name" $options
        check cmp "$name" "linux-$name"
    done
    for name in d.hdr e.png f.png; do
        ok hexr convert "$name" -o ours.exr
        ok "$NATIVE" convert "$name" -o theirs.exr
        check cmp ours.exr theirs.exr
    done
}

test_arguments_and_names_are_unicode() {
    mkdir 'été'
    cp ../in/plain.exr 'été/日本 🌅.exr'
    ok hexr convert 'ÉTÉ' -o 'вывод/' --attr 'owner=Zoë 🎬' --update
    holds 'вывод' .hexr '日本 🌅.exr'
    ok hexr info 'вывод\日本 🌅.exr' --json
    json '.input == "вывод\\日本 🌅.exr" and .parts[0].attributes.owner.value == "Zoë 🎬"'
}

test_paths_may_have_drives_and_backslashes_and_be_long() {
    local here="Z:${PWD//\//\\}" long
    long=$(printf 'a%.0s' {1..120})
    frames 0001 0002
    ok hexr convert "$here\\shot.####.exr" -o "Z:$long\\$long\\$long\\" --update --json
    json '.status == "ok" and (.output | test("^Z:[a\\\\]*shot.000[12].exr$"))'
    holds "$long/$long/$long" .hexr shot.0001.exr shot.0002.exr
    ok hexr convert "\\\\?\\$here\\shot.####.exr" -o "$here\\$long\\$long\\$long" --update --json
    json '.status == "skipped"'
    ok hexr info "$long\\$long\\$long" --json
    all_json 'length == 2 and all(.input | contains("/") | not)'
    ok hexr convert Z:shot.0001.exr -o "out\\"
    holds out shot.0001.exr
}

test_names_that_differ_only_in_case_are_one() {
    mkdir a b
    cp ../in/plain.exr a/Été.exr
    cp ../in/plain.exr b/éTÉ.exr
    refused 'would both be written' convert a b -o out/
    frames 1 2
    mv shot.2.exr Shot.2.EXR
    ok hexr info 'SHOT.#.exr' --json
    all_json 'map(.frame) == [1, 2]'
}

test_wildcards_are_expanded_in_inputs_only() {
    mkdir s1 s2 s3
    for name in a.exr é.EXR ab.exr .hidden.exr c.exr_old s1/x.exr s2/x.exr; do
        cp ../in/plain.exr $name
    done
    ok hexr info '*.exr' --json
    all_json 'map(.input) == ["a.exr", "ab.exr", "é.EXR"]'
    ok hexr info '?.exr' 'S*\x.exr' --json
    all_json 'map(.input) == ["a.exr", "é.EXR", "s1\\x.exr", "s2\\x.exr"]'
    ok hexr convert 'ab*' -o out.exr --attr 'comments=*'
    ok hexr info out.exr --json
    json '.parts[0].attributes.comments.value == "*"'
    refused '\*\.png: cannot open: No such file' info '*.png'
}

test_standard_streams_carry_bytes_as_they_are() {
    ok hexr convert "$sunset" -o file.exr
    ok hexr tonemap file.exr -o file.png
    ok bash -o pipefail -c "cat '$sunset' | hexr convert - -o - | hexr tonemap - -o -"
    check cmp "$stdout" file.png
    ok hexr convert - -o - <"$sunset"
    check cmp "$stdout" file.exr
    ok hexr convert file.exr -o NUL
    holds . file.exr file.png
}

test_a_file_is_converted_in_place() {
    frames 1 2
    ok hexr convert . -o . --compression piz --verify
    holds . shot.1.exr shot.2.exr
    ok hexr info . --json
    json '.parts[0].compression == "piz"'
}

# Wine makes a console of a terminal. What it shows loses the codes that place the cursor.
on_console() {
    script --quiet --return --command "stty cols 200 rows 50; exec $*" /dev/null |
        sed 's/\x1b\[[0-9]*C/ /g; s/\x1b\[[0-9;?]*[a-zA-Z]//g'
    return "${PIPESTATUS[0]}"
}

test_a_console_shows_unicode_and_progress_and_gets_no_image() {
    needs script
    frames 1 2 3 'é日'
    ok on_console hexr convert . -o out/ --threads 1 </dev/null
    prints 'out/shot\.é日 ?\.exr'
    prints '\[#+ +\] +50% +2/4 files'
    expect 2 on_console hexr tonemap shot.1.exr -o - </dev/null
    prints 'will not write an image to a terminal'
    refused 'will not write an image to a terminal' convert shot.1.exr -o CON
}

# Presses Ctrl-C once an output is under way.
press_ctrl_c() {
    local tries=0
    until compgen -G 'out/.hexr-*.tmp' >/dev/null || ((++tries > 6000)); do
        sleep 0.01
    done
    printf '\3'
}

test_ctrl_c_stops_a_batch_and_leaves_no_temporary_file() {
    needs script
    for name in {1..200}; do
        ln -s "$sunset" "shot.$name.exr"
    done
    # The low byte of STATUS_CONTROL_C_EXIT.
    expect $((0x3A)) on_console hexr convert . -o out/ --effort small --threads 2 < <(press_ctrl_c)
    prints 'interrupted with [0-9]+ files to go'
    equal "$(find out -name '*.tmp')" ''
}

run_tests
