# shellcheck shell=bash
# What the scripts share. Sourcing it enters the top of the source tree.

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

jobs=$(getconf _NPROCESSORS_ONLN)

build_packages=(build-essential cmake pkg-config zlib1g-dev libpng-dev libstb-dev
    liblcms2-dev libtiff-dev libjpeg-dev libzstd-dev)
# shellcheck disable=SC2034 # for the scripts that source this
test_packages=("${build_packages[@]}" libcmocka-dev libopenexr-dev ffmpeg jq parallel bsdutils
    openexr libgdk-pixbuf-2.0-dev libgdk-pixbuf2.0-bin shared-mime-info libimlib2-dev
    libopencolorio-dev)

step() {
    printf '\n== %s\n' "$*"
}

fail() {
    echo "$*" >&2
    exit 1
}

as_root() {
    if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# Installs those of these Debian packages that are missing. Elsewhere it only lists them.
need_packages() {
    if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
        echo "This needs what Debian and Ubuntu package as: $*"
        return
    fi
    local package missing=()
    for package in "$@"; do
        [[ $package == *:* ]] || package+=":$(dpkg --print-architecture)"
        if ! is_installed "$package" && ! is_installed "${package%:*}:all"; then
            missing+=("${package%":$(dpkg --print-architecture)"}")
        fi
    done
    if ((${#missing[@]} > 0)); then
        step "Installing ${missing[*]}"
        as_root apt-get update -qq
        as_root env DEBIAN_FRONTEND=noninteractive \
            apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
    fi
}

is_installed() {
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null) == installed ]]
}

# Shows a command's output only if it fails.
quietly() {
    local output
    output=$("$@" 2>&1) || fail "$output"$'\n'"failed: $*"
}

# Sets $work to a new folder, which goes when the script ends.
make_work_folder() {
    work=$(mktemp -d)
    trap 'rm -rf "$work"' EXIT
}

# configure FOLDER [CMake options]
configure() {
    quietly cmake -S . -B "$@"
}

# build FOLDER [targets]
build() {
    local folder=$1
    shift
    step "Building in $folder"
    quietly cmake --build "$folder" --parallel "$jobs" ${1:+--target} "$@"
}

# run_tests FOLDER [CTest options]
run_tests() {
    local folder=$1
    shift
    step "Testing in $folder"
    ctest --test-dir "$folder" --parallel "$jobs" --output-on-failure --no-tests=error \
        --output-junit results.xml "$@"
    [[ ${HEXR_SKIPS:-} != fail ]] || refuse_skips "$folder"
}

# Fails if the last run skipped a test, but for NAME.optional, whose oracle Debian does not package.
refuse_skips() {
    local skipped
    skipped=$(
        sed -n '/\.optional"/d; s/.*<testcase name="\([^"]*\)".*status="notrun".*/\1/p' "$1/results.xml"
        grep -F '[  SKIPPED ]' "$1/Testing/Temporary/LastTest.log" || true
    )
    [[ -z $skipped ]] || fail "These tests were skipped:"$'\n'"$skipped"
}

# Clang, with the runtime of its sanitizers and libFuzzer.
need_clang() {
    need_packages "${test_packages[@]}" clang
    need_packages "libclang-rt-$(clang -dumpversion | cut -d. -f1)-dev"
}

# What builds plugin/web. A Node that is not Debian's brings its own npm.
need_web() {
    need_packages build-essential cmake emscripten
    command -v npm >/dev/null || need_packages npm
    # Emscripten starts Python for every file, and a version manager's stand-in is slow to start.
    [[ ! -x /usr/bin/python3 ]] || export EMSDK_PYTHON=/usr/bin/python3
}
