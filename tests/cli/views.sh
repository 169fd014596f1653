#!/usr/bin/env bash
# OpenColorIO views.
# shellcheck source=tests/cli/common.sh
. "$(dirname "$0")/common.sh"

export OCIO=$SOURCE/tests/cli/views.ocio

# pixel OUT OPTION...: one pixel of 0.25, 0.0625 and -0.125.
pixel() {
    printf 'PF 1 1 1 \x3e\x80\0\0\x3d\x80\0\0\xbe\0\0\0' | hexr convert - -q -o "$@"
}

# shows 'R G B' ARGUMENT...
shows() {
    local wanted=$1
    shift
    ok hexr tonemap "$@" -o out.png -q
    equal "$(hexr info out.png --colorspace data --stats --json |
        jq -r '[.parts[0].channels[].max * 255 | round] | reverse | join(" ")')" "$wanted"
}

test_an_untagged_image_is_in_the_scene_linear_role() {
    pixel in.exr
    shows '64 16 0' in.exr --view plain
    silent "$stderr"
    shows '128 32 0' in.exr --view Plain --exposure 1
    check grep -q sRGB out.png
}

test_the_config_has_the_defaults() {
    pixel in.exr
    shows '64 32 0' in.exr --exposure -2 --ocio "$OCIO"
    shows '166 118 70' in.exr --display projector
    shows '166 118 70' in.exr --view Raised
    check test "$(grep -c sRGB out.png)" = 0
}

test_a_tagged_image_is_brought_into_the_config() {
    pixel in.exr --colorspace acescg
    shows '166 118 70' in.exr --view Raised
    # The published matrix from Rec.709 to ACEScg gives 0.1686, 0.0731 and -0.0967.
    shows '145 121 77' in.exr --view Raised --colorspace linear
    pixel in.exr --attr 'oiio:ColorSpace=house camera'
    shows '118 70 166' in.exr --view Raised
    says 'the view does use it'
}

test_a_config_without_known_spaces_is_warned_about() {
    sed '/aliases/d' "$OCIO" >bare.ocio
    pixel in.exr --colorspace lin_rec2020
    shows '166 118 70' in.exr --view Raised --ocio bare.ocio
    says 'lin_rec2020_scene, so its scene_linear role'
}

test_data_and_alpha_pass_a_view_by() {
    ok hexr tonemap ../in/layers.exr -o sheet.png --all-layers --view Root
    ok hexr tonemap ../in/plain.exr -o viewed.png --colorspace data --view Root
    ok hexr tonemap ../in/plain.exr -o wanted.png --colorspace data
    check cmp viewed.png wanted.png
    ok hexr tonemap ../in/flame.exr -o viewed.png --view Root
    ok hexr tonemap ../in/flame.exr -o wanted.png
    expect 1 hexr diff viewed.png wanted.png --json
    json '.channels[] | select(.name == "A") | .differing == 0'
}

test_update_notices_a_changed_config() {
    cp "$OCIO" config.ocio
    local job=(env OCIO=config.ocio hexr tonemap ../in/plain.exr ../in/changed.exr -o out/ --view Raised --update --json)
    ok "${job[@]}"
    ok "${job[@]}"
    json '.status == "skipped"'
    sed -i.old 's/0\.4/0.3/' config.ocio
    ok "${job[@]}"
    json '.status == "ok"'
}

test_a_wrong_request_says_what_there_is() {
    local job=(tonemap ../in/plain.exr -o out.png)
    refused 'no view "Filmic".*"Root", "Plain".*"Projector" has "Raised"' "${job[@]}" --view Filmic
    refused 'no display "TV"; the config has "sRGB screen", "Projector"' "${job[@]}" --display TV
    refused 'absent.ocio' "${job[@]}" --ocio absent.ocio
    OCIO='' refused 'OCIO is not set' "${job[@]}" --view Root
    refused 'cannot go with --curve agx' "${job[@]}" --view Root --curve agx
    refused 'cannot go with --hdr' "${job[@]}" --view Root --hdr
}

test_a_broken_module_is_not_called_a_missing_one() {
    mkdir -p bin/hexr-modules
    cp "$HEXR" bin/
    echo broken >bin/hexr-modules/ocio.so
    PATH=$PWD/bin:$PATH refused 'module cannot be loaded: .*hexr-modules/ocio.so' \
        tonemap ../in/plain.exr -o out.png --view Root
    cp "$(dirname "$HEXR")/hexr-modules/ocio.so" bin/hexr-modules/
    ln -s bin/hexr link
    ok ./link tonemap ../in/plain.exr -o out.png --view Root
}

run_tests
