#!/usr/bin/env bash
# Views of Blender's OpenColorIO config, against oiiotool.
# shellcheck source=tests/cli/common.sh
. "$(dirname "$0")/common.sh"

needs oiiotool
export OCIO=$BLENDER_CONFIG
sunset=$SOURCE/samples/sunset.exr

# agrees VIEW SPACE [OPTION...]
agrees() {
    ok hexr tonemap "$sunset" -o got.png --view "$1" "${@:3}"
    ok oiiotool "$sunset" --ociodisplay:from="$2" sRGB "$1" -d uint8 -o wanted.tga
    ok hexr diff got.png wanted.tga --colorspace data --tolerance 0.004
}

test_each_view_is_within_one_code() {
    local view
    for view in Standard Filmic 'Filmic Log' 'False Color'; do
        agrees "$view" Linear
    done
}

test_a_tagged_file_is_within_one_code() {
    agrees Filmic Linear --colorspace lin_rec709_scene
    agrees Filmic 'Linear ACEScg' --colorspace acescg
    agrees Filmic 'Linear ACES' --colorspace aces
}

run_tests
