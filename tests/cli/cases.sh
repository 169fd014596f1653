#!/usr/bin/env bash
# Each awkward input in the corpus's cases/ folder gives its stated result.
# shellcheck source=tests/cli/common.sh
. "$(dirname "$0")/common.sh"

# each_case FOLDER FUNCTION: calls it with each input and the result that is wanted.
each_case() {
    local input
    for input in "$CORPUS/cases/$1"/*; do
        [[ $input == *.want.* ]] || "$2" "$input" "${input%.*}".want.*
    done
}

converts() {
    ok hexr convert "$1" --type float -o out.exr
    ok "$SAME_IMAGE" out.exr "$2" 0.0001
}

tonemaps() {
    ok hexr tonemap "$1" --curve clamp -o out.png
    ok "$SAME_IMAGE" out.png "$2" 1
}

packs() {
    ok hexr convert "$1" -o out.exr
    says 'warning: .*clamped'
    ok "$SAME_IMAGE" out.exr "$2" 0
    ok hexr info out.exr "$2" --json
    all_json 'map(.parts | map({channels, attributes, display_window})) | .[0] == .[1]'
}

test_convert() { each_case convert converts; }
test_tonemap() { each_case tonemap tonemaps; }
test_pack() { each_case pack packs; }

run_tests
