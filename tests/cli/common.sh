# shellcheck shell=bash
# What the scripts share. Each function named test_* runs in an empty folder of its own,
# and finds the generated images in ../in.

set -u

# needs PROGRAM...: skips the test, or outside one the script, unless these are installed.
needs() {
    local program
    for program in "$@"; do
        command -v "$program" >/dev/null || { echo "skipped: it needs $program" && exit 77; }
    done
}

needs jq

# Whether the command is the one for Windows, which has no optional library.
on_windows() { [[ -n ${WINDOWS:-} ]]; }
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir "$scratch/in"
(cd "$scratch/in" && "$MAKE_IMAGES") || exit 1
PATH=$(dirname "$HEXR"):$PATH
export LC_ALL=C
stdout=$scratch/stdout
stderr=$scratch/stderr

fail() {
    echo "  $*" >&2
    local frame=0
    while caller $((frame++)) >&2; do :; done
    tail -n 20 "$stdout" "$stderr" >&2
    exit 1
}

# expect STATUS COMMAND...: runs it, and keeps what it prints.
expect() {
    local wanted=$1 status=0
    shift
    "$@" >"$stdout" 2>"$stderr" || status=$?
    [[ $status == "$wanted" ]] || fail "exit status $status, not $wanted: $*"
}

ok() { expect 0 "$@"; }
check() { "$@" || fail "failed: $*"; }
equal() { [[ $1 == "$2" ]] || fail "got '$1', not '$2'"; }
prints() { grep -qE -- "$1" "$stdout" || fail "standard output lacks: $1"; }
says() { grep -qE -- "$1" "$stderr" || fail "standard error lacks: $1"; }
silent() { [[ ! -s $1 ]] || fail "expected nothing in $1"; }

# json FILTER: must be true of each object printed. `all_json` gets them as one array.
json() { all_json "length > 0 and all($1)"; }
all_json() { jq -se "$1" "$stdout" >/dev/null || fail "not true: $1"; }

# holds FOLDER NAME...: exactly these, hidden files included.
holds() {
    local folder=$1 names
    shift
    names=$(shopt -s dotglob nullglob && cd "$folder" && echo *)
    equal "$names" "$*"
}

# refused PATTERN ARGUMENT...: one line, status 2, and no file made or removed.
refused() {
    local pattern=$1 before
    shift
    before=$(find .)
    expect 2 hexr "$@"
    says "^hexr: .*$pattern"
    check test "$(wc -l <"$stderr")" -eq 1
    silent "$stdout"
    equal "$(find .)" "$before"
}

# frames NUMBER...: copies of the plain image, as shot.NUMBER.exr.
frames() {
    local number
    for number in "$@"; do
        cp ../in/plain.exr "shot.$number.exr"
    done
}

# The plain image without its last ten rows. Each is an 8-byte prefix and 64 float RGB pixels.
make_partial() {
    head -c $(($(wc -c <../in/plain.exr) - 10 * (8 + 64 * 12))) ../in/plain.exr >partial.exr
}

run_tests() {
    local name result=0
    for name in $(compgen -A function test_); do
        mkdir "$scratch/$name"
        (cd "$scratch/$name" && "$name")
        case $? in
        0) echo "ok      ${name#test_}" ;;
        77) echo "skipped ${name#test_}" && result=$((result == 0 ? 77 : result)) ;;
        *) echo "FAILED  ${name#test_}" && result=1 ;;
        esac
    done
    return $result
}
