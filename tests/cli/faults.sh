#!/usr/bin/env bash
# Signals, full disks and terminals, on Linux.
# shellcheck source=tests/cli/common.sh
. "$(dirname "$0")/common.sh"

# with_fault VARIABLE=VALUE... COMMAND...: see faults.c. Signals get their default action back,
# in case the tests were started in the background.
with_fault() {
    env --default-signal ASAN_OPTIONS="${ASAN_OPTIONS:-}:verify_asan_link_order=0" \
        LD_PRELOAD="$FAULTS" "$@"
}

# Large enough to be written in several pieces.
sunset=$SOURCE/samples/sunset.exr

# A black image of many bands, so that a signal finds work left to cancel.
make_tall() {
    printf 'PF\n512 16384\n-1\n' >"$1"
    truncate -s +$((512 * 16384 * 12)) "$1"
}

test_a_full_disk_leaves_the_old_output() {
    local named
    echo old | tee out.exr >out.png
    for named in 0 1; do
        expect 2 with_fault FAULT_NAMED=$named FAULT_WRITE=full hexr convert "$sunset" -o out.exr
        says 'out.exr: No space left on device'
        expect 2 with_fault FAULT_NAMED=$named FAULT_WRITE=full hexr tonemap "$sunset" -o out.png
    done
    expect 2 bash -c "ulimit -f 8 && hexr convert '$sunset' -o out.exr"
    says 'File too large'
    equal "$(cat out.exr out.png | xargs)" 'old old'
    holds . out.exr out.png
}

# Each line is an output, then a command and its options.
jobs='out.ktx2 convert --mipmap
out.dds convert --crop 0,0,480,240 --envmap cube --mipmap
out.hdr convert --size 150%
out.pfm convert --fix-nonfinite --to-colorspace acescg
out.exr convert --compression smallest
out.exr convert --compression htj2k32 --mipmap --verify
out.exr convert --compression lj2k
out.exr convert --compression zstd
out.ktx2 convert --compression zstd --mipmap
out.jpg tonemap'

test_a_full_disk_leaves_the_old_output_in_every_format() {
    local out job
    while read -r out job; do
        read -ra job <<<"$job"
        # A build may lack a library.
        hexr "${job[@]}" "$sunset" -o "$out" 2>"$stderr" >"$stdout" || { says 'lacks|needs libjpeg' && continue; }
        echo old >"$out"
        expect 2 with_fault FAULT_NAMED=1 FAULT_WRITE=full hexr "${job[@]}" "$sunset" -o "$out"
        says "$out: No space left on device"
        expect 2 bash -c 'ulimit -f 8 && exec "$@"' _ hexr "${job[@]}" "$sunset" -o "$out"
        says 'File too large'
        equal "$(cat "$out")" old
        holds . "$out"
        rm "$out"
    done <<<"$jobs"
}

test_a_split_that_fails_leaves_the_old_layers_and_nothing_else() {
    local split=(hexr convert ../in/layers.exr --size 512x4096 --compression none --split -o '{layer}/x.exr')
    mkdir View.Combined
    echo old >View.Combined/x.exr
    expect 2 with_fault FAULT_NAMED=1 FAULT_WRITE=full "${split[@]}"
    says 'No space left on device'
    expect 130 with_fault FAULT_NAMED=1 FAULT_WRITE=2 "${split[@]}"
    equal "$(find . -mindepth 1 | sort | xargs)" './View.Combined ./View.Combined/x.exr'
    equal "$(cat View.Combined/x.exr)" old
}

test_results_that_cannot_be_written_are_an_error() {
    expect 2 bash -c 'hexr info ../in/plain.exr >/dev/full'
    says 'No space left on device'
}

test_a_signal_in_mid_write_leaves_the_old_output_and_nothing_else() {
    local signal
    make_tall ../tall.pfm
    echo old >out.exr
    for signal in 1 2 15; do
        expect $((128 + signal)) with_fault FAULT_NAMED=1 FAULT_WRITE=$signal \
            hexr convert ../tall.pfm -o out.exr --compression none --threads 2
        says 'interrupted'
    done
    echo old >out.ktx2
    expect 130 with_fault FAULT_NAMED=1 FAULT_WRITE=2 hexr convert ../tall.pfm -o out.ktx2 --mipmap
    equal "$(cat out.exr out.ktx2 | xargs)" 'old old'
    holds . out.exr out.ktx2
}

test_a_kill_in_mid_write_leaves_the_old_output() {
    echo old >out.exr
    expect 137 with_fault FAULT_WRITE=9 hexr convert "$sunset" -o out.exr
    equal "$(cat out.exr)" old
    # Only these are sure to have files without a name.
    if [[ $(stat -f -c %T .) =~ ^(ext|xfs|btrfs|tmpfs) ]]; then
        holds . out.exr
    fi
}

test_an_interrupted_batch_resumes() {
    local command=(hexr convert 'shot.#.exr' -o out/ --update --compression none --threads 1 --json)
    frames 1 2 4
    make_tall shot.3.exr
    expect 143 with_fault FAULT_NAMED=1 FAULT_AFTER=2 FAULT_WRITE=15 "${command[@]}"
    all_json 'map(.frame) == [1, 2]'
    says 'interrupted with 2 files to go; the same command resumes'
    holds out .hexr shot.1.exr shot.2.exr
    ok "${command[@]}"
    all_json 'map(.status) == ["skipped", "skipped", "ok", "ok"]'
}

test_a_signal_ends_a_wait_on_a_pipe() {
    mkfifo idle
    hexr convert idle -o out.exr &
    # This returns once the command has opened its end.
    exec 3>idle
    kill -TERM $!
    expect 143 wait $!
    holds . idle
}

test_verify_stops_a_damaged_file_from_replacing_the_old_one() {
    echo old >out.exr
    expect 1 with_fault FAULT_WRITE=corrupt \
        hexr convert ../in/plain.exr -o out.exr --compression none --verify --json
    json '.status == "different" and .error.code == "mismatch"'
    equal "$(cat out.exr)" old
    holds . out.exr
}

on_terminal() {
    script --quiet --return --command "$*" /dev/null </dev/null
}

test_an_image_is_never_sent_to_a_terminal_or_awaited_from_one() {
    needs script
    expect 2 on_terminal hexr tonemap ../in/plain.exr -o -
    prints 'will not write an image to a terminal'
    expect 2 on_terminal hexr convert ../in/plain.exr -o /dev/stdout
    prints 'will not write an image to a terminal'
    expect 2 on_terminal hexr info -
    prints 'standard input: it is a terminal'
}

test_progress_shows_only_on_a_terminal() {
    needs script
    frames 1 2 3 4
    ok on_terminal hexr convert . -o out/ --threads 1
    prints '\[#+ +\] +50% +2/4 files +about [0-9.]+ s left'
    ok on_terminal hexr convert . -o out/ --quiet
    silent "$stdout"
    ok hexr convert . -o out/
    check test "$(wc -l <"$stderr")" -eq 1
    equal "$(cat "$stdout" "$stderr" | tr -cd '\r')" ''
}

run_tests
