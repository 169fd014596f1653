#!/usr/bin/env bash
# --attr, and attributes as hexr info shows them.
# shellcheck source=tests/cli/common.sh
. "$(dirname "$0")/common.sh"

# sets ASSIGNMENT NAME TYPE JSON_VALUE
sets() {
    ok hexr convert ../in/attributes.exr -o out.exr --attr "$1"
    ok hexr info out.exr --json
    json ".parts[0].attributes[\"$2\"] == {type: \"$3\", value: $4}"
}

test_a_new_attribute_is_a_number_only_if_no_digit_is_lost() {
    sets count=-12 count int -12
    sets scale=1.5 scale float 1.5
    sets scale=2.0 scale float 2
    sets shot=0012 shot string '"0012"'
    sets release=1.10 release string '"1.10"'
    sets serial=12345678901 serial string '"12345678901"'
    sets 'note=a=b, c' note string '"a=b, c"'
    sets note= note string '""'
}

test_standard_attributes_get_their_types() {
    sets owner=42 owner string '"42"'
    sets pixelAspectRatio=2 pixelAspectRatio float 2
    sets framesPerSecond=24 framesPerSecond rational '[24, 1]'
    sets framesPerSecond=23.976 framesPerSecond rational '[24000, 1001]'
    sets captureRate=25/2 captureRate rational '[25, 2]'
    sets captureRate=12.5 captureRate rational '[125, 10]'
    sets envmap=latlong envmap envmap '"latlong"'
    sets multiView=left,right multiView stringvector '["left", "right"]'
    sets 'adoptedNeutral=0.25 0.5' adoptedNeutral v2f '[0.25, 0.5]'
    sets keyCode=1,2,3,4,5,6,64 keyCode keycode '[1, 2, 3, 4, 5, 6, 64]'
}

test_a_timecode_is_stored_as_bcd() {
    sets timeCode=23:59:59:29 timeCode timecode '"23:59:59:29"'
    sets 'timeCode=12:34:56;21' timeCode timecode '"12:34:56;21"'
    check grep -qa $'timecode.\x08...\x61\x56\x34\x12' out.exr
}

test_an_existing_attribute_keeps_its_type_unless_one_is_given() {
    sets gain=3 gain double 3
    sets take=2 take string '"2"'
    sets samples:string=many samples string '"many"'
    sets arnold:depth=3 arnold:depth int 3
    sets arnold:at:v3d=1,2,0.1 arnold:at v3d '[1, 2, 0.1]'
    sets weights:floatvector=0.1,2 weights floatvector '[0.1, 2]'
}

test_a_value_that_does_not_fit_is_refused() {
    local convert=(convert ../in/attributes.exr -o out.exr --attr)
    refused 'samples has the type int, which takes 1 whole number' "${convert[@]}" samples=1.5
    refused 'blob has the type studio, which --attr cannot set' "${convert[@]}" blob=1
    refused 'takes 8 numbers' "${convert[@]}" chromaticities=1,2
    refused 'takes latlong.cube' "${convert[@]}" envmap=sphere
    refused 'not a printable' "${convert[@]}" $'\xef\xbb\xbfowner=me'
    refused 'FF below 30' "${convert[@]}" timeCode=01:00:00:30
    refused 'takes HH:MM:SS:FF' "${convert[@]}" timeCode=25:00:00:00
    refused 'expected NAME=VALUE' "${convert[@]}" owner
    refused '--attr compression=zip: ' "${convert[@]}" compression=zip
}

test_info_shows_the_types_that_cannot_be_typed() {
    ok hexr info ../in/attributes.exr --json
    json '.parts[0].attributes | map_values(.value) |
          .odd == ["nan", "inf", "-inf"] and .blob == {bytes: 5} and .was == "piz" and
          .data == {bytes: 3, hint: "icc"} and .preview == {width: 2, height: 1} and
          .grid == {width: 8, height: 4, mode: "ripmap", round_up: true} and
          .order == "decreasing" and .extra[0].type == "uint" and .gain == 0.1'
    ok hexr info ../in/attributes.exr
    prints '^  odd +v3f +\(nan, inf, -inf\)$'
    prints '^  blob +studio +5 B$'
    prints '^  grid +tiledesc +8 x 4 tiles, ripmap rounded up$'
    prints '^  take +string +"first"$'
}

test_a_long_string_is_cut_short_only_for_people() {
    ok hexr convert ../in/plain.exr -o out.exr --attr "comments=$(printf 'x%05000d' 0)"
    ok hexr info out.exr
    prints '"x0{159}"\.\.\. \(5 kB\)$'
    ok hexr info out.exr --json
    json '.parts[0].attributes.comments.value | length == 5001'
}

run_tests
