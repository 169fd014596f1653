/* The losses of PXR24 and B44, worked out from their definitions.
 *
 * Nothing is packed here, and no kernel of the codecs is used, so that a fault in one cannot
 * hide itself. */
#include "codec/predict.h"

#include "codec/b44/curve.h"
#include "half/tables.h"

/* A float keeps its upper 24 bits, rounded half up, but stays finite or NaN if it was. */
void hx_predict_pxr24(const hexr_channel *channel, hx_sample_grid grid)
{
    (void)channel;
    const uint32_t infinity = HX_FLOAT_INFINITY >> 8;
    for (size_t y = 0; y < grid.height; y++) {
        uint32_t *row = (uint32_t *)grid.samples + y * grid.stride;
        for (size_t x = 0; x < grid.width; x++) {
            const uint32_t magnitude = row[x] & HX_FLOAT_MAGNITUDE;
            const uint32_t rounded = (magnitude + 0x80) >> 8;
            const uint32_t kept = rounded < infinity ? rounded : magnitude >> 8;
            const bool lost_nan = magnitude > HX_FLOAT_INFINITY && kept == infinity;
            row[x] = (row[x] - magnitude) | (kept + lost_nan) << 8;
        }
    }
}

enum { SIDE = 4, SAMPLES = SIDE * SIDE, LEAST_STEP = -32, GREATEST_STEP = 31 };

/* An integer that sorts as the half does; what is not finite counts as zero. */
static int32_t rank_of(uint16_t half)
{
    if ((half & HX_HALF_INFINITY) == HX_HALF_INFINITY) {
        return HX_HALF_SIGN;
    }
    return half < HX_HALF_SIGN ? (int32_t)HX_HALF_SIGN + half : UINT16_MAX - half;
}

static uint16_t half_of_rank(uint16_t rank)
{
    return (uint16_t)(rank >= HX_HALF_SIGN ? rank - HX_HALF_SIGN : UINT16_MAX - rank);
}

/* Rounds to multiples of 2^shift, ties to even, and returns whether each is near enough to the
 * one on its left or, in the first column, above it. */
static bool round_drops(const int32_t *drops, int shift, int32_t *steps)
{
    for (size_t i = 0; i < SAMPLES; i++) {
        const int32_t whole = drops[i] >> shift;
        const int32_t rest = drops[i] - (whole << shift);
        steps[i] = whole + (2 * rest + whole % 2 > 1 << shift);
    }
    bool near = true;
    for (size_t i = 1; i < SAMPLES; i++) {
        const int32_t step = steps[i % SIDE > 0 ? i - 1 : i - SIDE] - steps[i];
        near &= step >= LEAST_STEP && step <= GREATEST_STEP;
    }
    return near;
}

/* A block keeps how far each rank drops below the highest, as finely as six bits allow. */
static void predict_block(uint16_t *corner, size_t width, size_t height, size_t stride, bool curved)
{
    const uint16_t *before = curved ? hx_b44_exponentials() : NULL;
    const uint16_t *after = curved ? hx_b44_logarithms() : NULL;
    int32_t drops[SAMPLES];
    int32_t top = 0;
    for (size_t i = 0; i < SAMPLES; i++) {
        const uint16_t half =
            corner[HX_MIN(i / SIDE, height - 1) * stride + HX_MIN(i % SIDE, width - 1)];
        drops[i] = rank_of(curved ? before[half] : half);
        top = HX_MAX(top, drops[i]);
    }
    for (size_t i = 0; i < SAMPLES; i++) {
        drops[i] = top - drops[i];
    }
    int32_t steps[SAMPLES];
    int shift = 0;
    while (!round_drops(drops, shift, steps)) {
        shift++;
    }
    /* Under the curve it is the first sample that stays exact, and not the highest. */
    top += curved ? (steps[0] << shift) - drops[0] : 0;
    for (size_t y = 0; y < height; y++) {
        for (size_t x = 0; x < width; x++) {
            const uint16_t half = half_of_rank((uint16_t)(top - (steps[y * SIDE + x] << shift)));
            corner[y * stride + x] = curved ? after[half] : half;
        }
    }
}

void hx_predict_b44(const hexr_channel *channel, hx_sample_grid grid)
{
    for (size_t y = 0; y < grid.height; y += SIDE) {
        for (size_t x = 0; x < grid.width; x += SIDE) {
            predict_block((uint16_t *)grid.samples + y * grid.stride + x,
                          HX_MIN(grid.width - x, SIDE), HX_MIN(grid.height - y, SIDE), grid.stride,
                          channel->perceptually_linear);
        }
    }
}
