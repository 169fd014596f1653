#!/usr/bin/env bash
# Every instruction set writes the same bytes as the portable code: that of this command, or that
# of $NATIVE if this one is for another machine.
# shellcheck source=tests/cli/common.sh
. "$(dirname "$0")/common.sh"

sets=()
for set in portable sse4 avx2 avx512 neon; do
    if [[ $(HEXR_CPU=$set hexr --version) == *"($set)" ]]; then
        sets+=("$set")
    fi
done

# same OUTPUT ARGUMENT...: leaves what the portable code writes in OUTPUT.
same() {
    local output=$1 set
    shift
    check test ${#sets[@]} -gt 0
    ok env HEXR_CPU=portable "${NATIVE:-hexr}" "$@" -o "$output"
    for set in "${sets[@]}"; do
        # Under an emulator the portable code is slow, and not what is in question.
        if [[ $set != portable || ${#sets[@]} == 1 ]]; then
            ok env HEXR_CPU="$set" hexr "$@" -o "$set.$output"
            check cmp "$output" "$set.$output"
        fi
    done
}

test_every_compression_writes_and_reads_alike() {
    local compression
    for compression in rle zips zip piz pxr24 b44 b44a dwaa dwab htj2k32 lj2k; do
        same "$compression.exr" convert "$SOURCE/samples/sunset.exr" --compression "$compression"
        same "$compression.read.exr" convert "$compression.exr" --compression none --type float
    done
}

test_floats_tiles_and_special_values_pack_alike() {
    same pxr24.exr convert "$SOURCE/samples/sunset.exr" --type float --compression pxr24
    same piz.exr convert "$SOURCE/samples/sunset.exr" --type float --compression piz --tile 37
    same special.exr convert ../in/special.exr --compression dwaa
    same radiance.exr convert "$SOURCE/samples/sunset.hdr" --effort fast
}

test_previews_are_alike() {
    local curve
    for curve in neutral agx; do
        same "$curve.png" tonemap "$SOURCE/samples/sunset.exr" --curve "$curve"
    done
}

run_tests
