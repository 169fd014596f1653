#!/usr/bin/env bash
# Each file of the corpus converts, verifies and tone-maps.
# shellcheck source=tests/cli/common.sh
. "$(dirname "$0")/common.sh"

# Splits the corpus into the arrays `readable` and `unreadable`, by compression.
sort_corpus() {
    local files
    mapfile -t files < <(find "$CORPUS/corpus" -name '*.exr' | sort)
    ok hexr info "${files[@]}" --json
    local lacking='any(.parts[]; .compression | test("j2k|zstd"))'
    mapfile -t readable < <(jq -r "select($lacking | not) | .input" "$stdout")
    mapfile -t unreadable < <(jq -r "select($lacking) | .input" "$stdout")
    check test ${#readable[@]} -gt 0
}

test_every_file_converts_verifies_and_tone_maps() {
    local file
    sort_corpus
    for file in "${readable[@]}"; do
        ok hexr convert "$file" -o out.exr --type keep
        ok hexr diff "$file" out.exr
        ok hexr tonemap "$file" -o out.png
    done
    ok hexr verify "${readable[@]}"
}

test_a_compression_that_hexr_lacks_is_named() {
    local file
    sort_corpus
    for file in "${unreadable[@]}"; do
        refused '([jJ]2[kK]|zstd|ZSTD)[^/]*$' convert "$file" -o out.exr
    done
}

run_tests
