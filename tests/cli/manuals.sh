#!/usr/bin/env bash
# Holds the man page, the completions and docs/command.md to what the command does.
# shellcheck source=tests/cli/common.sh
. "$(dirname "$0")/common.sh"

commands=(convert tonemap verify diff info)
docs=$SOURCE/docs/command.md

# Lines such as "--round nearest|zero" and "--json", from the option table by way of --help.
usages() {
    local command
    for command in "$@"; do
        hexr "$command" --help
    done | sed -nE 's/^  (-., )?(--[a-z-]+( [^ ]+)?).*/\2/p' | sort -u
}

names() { usages "$@" | cut -d ' ' -f 1; }

# The same lines, for options whose value is one of a list of words.
choices() { usages "${commands[@]}" | grep -E ' [a-z0-9|-]+$'; }

test_the_man_page_has_exactly_the_options_and_their_values() {
    equal "$(sed -nE '/^\.TP/ { n; s/\\f[BIR]|\\//g; s/^-., //; /^--/p; }' "$SOURCE/tools/hexr.1" |
        sort)" "$(usages "${commands[@]}")"
}

test_the_docs_have_exactly_the_options_and_their_values() {
    equal "$(grep '^| `-' "$docs" | sed 's/ | .*//; s/\\//g' | grep -oE -- '--[^`]+' | sort -u)" \
        "$(usages "${commands[@]}")"
}

bash_offers() {
    COMP_WORDS=(hexr "$@")
    COMP_CWORD=$#
    _hexr
    printf '%s\n' "${COMPREPLY[@]}"
}

test_bash_completes_each_commands_options_and_their_values() {
    local command name words
    set +u
    # shellcheck source=tools/completion/hexr.bash
    . "$SOURCE/tools/completion/hexr.bash"
    equal "$(bash_offers '' | xargs)" "${commands[*]}"
    for command in "${commands[@]}"; do
        equal "$(bash_offers "$command" -- | sort)" "$(names "$command")"
    done
    while read -r name words; do
        equal "$(bash_offers convert "$name" '' | xargs)" "${words//|/ }"
    done < <(choices)
    equal "$(bash_offers tonemap --curve = a | xargs)" 'aces agx'
    equal "$(bash_offers convert -o '')" ''
}

test_zsh_completes_every_option_and_its_values() {
    local name words file=$SOURCE/tools/completion/hexr.zsh
    equal "$(grep -oE -- '--[a-z][a-z-]*' "$file" | sort -u)" "$(names "${commands[@]}")"
    while read -r name words; do
        check grep -qE -- "$name=.*:\(${words//|/ }\)" "$file"
    done < <(choices)
}

test_the_examples_in_the_docs_run() {
    ln -s "$SOURCE/samples" samples
    ok bash -e -o pipefail <(sed -n '/^...sh$/,/^...$/ { /^hexr /p; }' "$docs")
    holds . packed.exr preview.png samples
}

test_every_json_field_is_documented() {
    local key
    make_partial
    {
        hexr convert ../in/plain.exr absent -o out/ --verify --json
        hexr tonemap ../in/plain.exr -o out/ --json
        hexr diff ../in/plain.exr ../in/changed.exr --json
        hexr diff ../in/plain.exr ../in/layers.exr --json
        hexr info ../in partial.exr --stats --allow-partial --json
    } 2>"$stderr" | jq -r 'walk(if type == "object" and has("attributes")
                                then .attributes |= [.[]] else . end) | .. | objects | keys[]' |
        sort -u >keys
    check test "$(wc -l <keys)" -gt 60
    while read -r key; do
        check grep -qF "\`$key\`" <(sed -n '/^## JSON/,$p' "$docs")
    done <keys
}

run_tests
