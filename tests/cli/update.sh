#!/usr/bin/env bash
# --update.
# shellcheck source=tests/cli/common.sh
. "$(dirname "$0")/common.sh"

# updates STATUSES OPTION...
updates() {
    local wanted=$1
    shift
    ok hexr convert 'shot.#.exr' -o out/ --update --json "$@"
    equal "$(jq -r .status "$stdout" | xargs)" "$wanted"
}

test_a_changed_input_is_noticed_even_with_its_old_size_and_date() {
    frames 1 2
    touch -t 202001010000 shot.2.exr
    updates 'ok ok'
    updates 'skipped skipped'
    says '0 converted, 2 up to date'
    cat ../in/changed.exr >shot.2.exr
    touch -t 202001010000 shot.2.exr
    updates 'skipped ok'
    check "$SAME_IMAGE" out/shot.2.exr ../in/changed.exr 0
}

test_only_options_that_shape_the_output_count() {
    frames 1
    updates ok
    updates skipped --threads 3 --quiet --compression zip --limit parts=9
    updates ok --compression piz --mipmap
    updates skipped --mipmap --compression=piz
    updates ok --attr a=1 --attr b=1
    updates ok --attr a=2 --attr b=1
    updates ok
}

test_a_deleted_or_replaced_output_is_made_again() {
    frames 1 2 3
    updates 'ok ok ok'
    rm out/shot.1.exr
    cp ../in/changed.exr out/shot.3.exr
    updates 'ok skipped ok'
    check cmp out/shot.2.exr out/shot.3.exr
}

test_an_output_without_a_record_is_kept_only_if_it_is_right() {
    frames 1 2
    ok hexr convert shot.1.exr -o out/
    ok hexr convert shot.2.exr -o out/ --compression rle
    holds out shot.1.exr shot.2.exr
    ln out/shot.1.exr witness
    updates 'skipped ok'
    check test witness -ef out/shot.1.exr
    check cmp out/shot.1.exr out/shot.2.exr
    updates 'skipped skipped'
}

test_a_torn_record_or_a_failure_never_passes_for_up_to_date() {
    frames 1
    updates ok
    : >out/.hexr/shot.1.exr.record
    updates ok
    echo broken >shot.1.exr
    expect 2 hexr convert shot.1.exr -o out/ --update
    expect 2 hexr convert shot.1.exr -o out/ --update
}

test_a_record_that_cannot_be_kept_is_only_a_warning() {
    frames 1
    mkdir out
    touch out/.hexr
    updates ok
    says 'warning: --update cannot keep its record'
}

test_files_packed_in_place_are_packed_once() {
    frames 1
    ok hexr convert . -o . --update --compression dwaa
    ok hexr convert . -o . --update --compression dwaa --json
    json '.status == "skipped"'
}

test_previews_beside_their_inputs_do_not_become_inputs() {
    frames 1
    ok hexr tonemap . -o . --update
    frames 2
    ok hexr tonemap . -o . --update --json
    all_json 'map([.input, .status]) == [["./shot.1.exr", "skipped"], ["./shot.2.exr", "ok"]]'
    mkdir other
    mv shot.2.exr other
    refused 'would overwrite the input shot.2.png' tonemap other shot.2.png -o . --update
    rm -r other shot.2.png
    echo edited >>shot.1.png
    refused 'would both be written' tonemap . -o . --update
}

test_shards_share_a_folder_at_the_same_time() {
    local shard
    frames 1 2 3 4 5 6
    for shard in 1 2 3; do
        hexr convert 'shot.#.exr' -o out/ --update --shard $shard/3 --quiet &
    done
    wait
    holds out/.hexr shot.{1..6}.exr.record
    updates 'skipped skipped skipped skipped skipped skipped'
}

run_tests
