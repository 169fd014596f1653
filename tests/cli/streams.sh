#!/usr/bin/env bash
# Pipes, links and FIFOs.
# shellcheck source=tests/cli/common.sh
. "$(dirname "$0")/common.sh"

test_images_flow_through_pipes() {
    ok hexr convert ../in/plain.exr -o file.exr
    ok hexr tonemap file.exr -o file.png
    ok bash -o pipefail -c 'cat ../in/plain.exr | hexr convert - -o - | hexr tonemap - -o -'
    check cmp "$stdout" file.png
    ok hexr convert - -o - --json <../in/plain.exr
    check cmp "$stdout" file.exr
    says '^\{"command":"convert","status":"ok","input":"-"'
    ok bash -o pipefail -c 'hexr convert ../in/plain.exr -o /dev/stdout | cat'
    check cmp "$stdout" file.exr
    ok hexr diff - <(cat file.exr) <../in/plain.exr
}

test_standard_input_has_no_name_and_one_life() {
    refused 'standard input has no name' convert - -o out/ </dev/null
    refused 'only once' info - - </dev/null
    refused 'standard input: .*empty' info - </dev/null
    refused 'raise it with --limit memory' info - --limit memory=1K < <(cat ../in/plain.exr)
}

test_a_link_is_written_through() {
    ln -s real.exr link.exr
    ok hexr convert ../in/plain.exr -o link.exr
    ok hexr convert ../in/changed.exr -o link.exr
    check test -L link.exr
    check "$SAME_IMAGE" real.exr ../in/changed.exr 0
}

test_a_fifo_is_written_through() {
    mkfifo pipe.exr
    cat pipe.exr >got.exr &
    ok hexr convert ../in/plain.exr -o pipe.exr --verify --update
    wait
    check test -p pipe.exr
    check "$SAME_IMAGE" got.exr ../in/plain.exr 0
    holds . got.exr pipe.exr
}

# Runs a command whose standard output is a pipe that nobody reads any more.
into_closed_pipe() {
    mkfifo ../closed
    # shellcheck disable=SC2094 # the reading end is there only to let the writing end open
    "$@" 3<>../closed >../closed 3<&-
    local status=$?
    rm ../closed
    return $status
}

test_a_closed_pipe_is_a_failed_write() {
    expect 2 into_closed_pipe hexr convert ../in/plain.exr -o -
    says 'cannot write to standard output: Broken pipe'
    expect 2 into_closed_pipe hexr info ../in
    silent "$stderr"
}

test_closed_standard_streams_do_not_damage_the_output() {
    ok bash -c 'hexr convert ../in/special.exr -o closed.exr --quiet <&- >&- 2>&-'
    ok hexr convert ../in/special.exr -o open.exr
    check cmp closed.exr open.exr
}

run_tests
