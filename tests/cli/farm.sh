#!/usr/bin/env bash
# The farm scripts in samples/.
# shellcheck source=tests/cli/common.sh
. "$(dirname "$0")/common.sh"

test_gnu_parallel_does_the_whole_batch_once() {
    needs parallel
    frames 000{1..7}
    export PARALLEL_HOME=$scratch
    ok "$SOURCE/samples/farm-parallel.sh" 3 convert 'shot.####.exr' -o 'far away/' --json
    all_json 'map(.frame) | sort == [1, 2, 3, 4, 5, 6, 7]'
    ok hexr convert 'shot.####.exr' -o near/
    check diff -r -x .hexr near 'far away'
}

test_gnu_parallel_leaves_the_arguments_alone() {
    needs parallel
    frames 1 2
    export PARALLEL_HOME=$scratch
    local note=$'{} {.} {#} {= 1 =} $HOME "it\'s"\n;'
    ok "$SOURCE/samples/farm-parallel.sh" 2 convert 'shot.#.exr' -o '{}/' --attr "comments=$note" \
        --attr owner=:::
    holds '{}' .hexr shot.1.exr shot.2.exr
    ok hexr info '{}/shot.2.exr' --json
    equal "$(jq -r .parts[0].attributes.comments.value "$stdout")" "$note"
}

# array_task ID MIN MAX COUNT: runs the script with the variables that Slurm sets.
array_task() {
    SLURM_ARRAY_TASK_ID=$1 SLURM_ARRAY_TASK_MIN=$2 SLURM_ARRAY_TASK_MAX=$3 \
        SLURM_ARRAY_TASK_COUNT=$4 "$SOURCE/samples/farm-slurm.sh" tonemap 'shot.#.exr' -o out/
}

test_a_slurm_array_may_start_at_zero_but_not_have_gaps() {
    frames 1 2 3
    ok array_task 0 0 1 2
    holds out .hexr shot.1.png shot.3.png
    ok array_task 1 0 1 2
    holds out .hexr shot.{1..3}.png
    expect 2 array_task 1 1 5 3
    says 'gaps'
}

run_tests
