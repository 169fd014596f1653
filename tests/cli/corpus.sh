#!/usr/bin/env bash
# Each file of the corpus converts, verifies and tone-maps.
# shellcheck source=tests/cli/common.sh
. "$(dirname "$0")/common.sh"

test_every_file_converts_verifies_and_tone_maps() {
    local file files
    mapfile -t files < <(find "$CORPUS/corpus" -name '*.exr' | sort)
    check test ${#files[@]} -gt 0
    for file in "${files[@]}"; do
        ok hexr convert "$file" -o out.exr --type keep
        ok hexr diff "$file" out.exr
        ok hexr tonemap "$file" -o out.png
    done
    ok hexr verify "${files[@]}"
}

run_tests
