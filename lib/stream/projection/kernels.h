/* The two weighted sums that make a line of texels: down the source's columns, and then across.
 *
 * They work on blocks of HX_LANES results. Arrays have room for whole blocks, and what the spare
 * lanes of the last one hold has no effect. */
#ifndef HX_PROJECTION_KERNELS_H
#define HX_PROJECTION_KERNELS_H

#include "base/kernels.h"

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { HX_LANES = 8, HX_GROUP = 4, HX_OVERREAD = 2 * HX_LANES };

static inline size_t hx_blocks(uint32_t count)
{
    return ((size_t)count + HX_LANES - 1) / HX_LANES;
}

typedef struct hx_rows_span {
    uint32_t first, count;
} hx_rows_span;

/* For each block of columns, some rows and their weights. */
typedef struct hx_stacks {
    uint32_t count;      /* of columns */
    hx_rows_span *spans; /* by block */
    float *weights;      /* by block, row and lane */
} hx_stacks;

/* For each block of results, some columns and their weights. */
typedef struct hx_taps {
    uint32_t count;   /* of results */
    uint32_t *depths; /* by block: how many taps each of its results has */
    int32_t *indices; /* by block, tap and lane; the spare lanes repeat the last result's */
    float *weights;
} hx_taps;

/* Up to HX_GROUP channels that are worked on together. Row y of channel c starts at
 * samples + (y & mask) * stride + c * channel_stride. */
typedef struct hx_channel_group {
    float *samples;
    size_t count, channel_stride, stride;
    uint32_t mask;
} hx_channel_group;

/* A square round the Y axis of a cube from -1 to 1. */
typedef struct hx_rim {
    float half_side, height;
} hx_rim;

/* How far below the north pole of a unit sphere a meridian meets a rim. `stretch` is the squared
 * distance from the axis at which it meets a square of half side 1. Floats are fine enough only
 * near zero, so for the south `pole` is -1 in place of 1, and depths then run from -2 to 0. */
HX_INLINE float hx_rim_depth(hx_rim rim, float stretch, float pole)
{
    const float square = rim.half_side * rim.half_side * stretch;
    const float length = sqrtf(square + rim.height * rim.height);
    return pole * square / (length * (length + pole * rim.height));
}

/* The space between two rims, over the rows of a lat-long map. */
typedef struct hx_belt {
    hx_rim above, below;
    float pole;
    const float *stretches; /* by column */
    const float *depths;    /* of the bound above each row, and below the last */
    hx_rows_span rows;      /* that it stays within */
} hx_belt;

/* Fills the stacks, whose `count` is set, with how much of each row is in the belt, and `totals`
 * with the sum of that in each column. `spare` has as much room. */
typedef void hx_weigh_belt_fn(const hx_belt *belt, const hx_stacks *stacks, float *totals,
                              float *spare);

/* Stores one row of sums for each channel. */
typedef void hx_sum_down_fn(const hx_stacks *stacks, const hx_channel_group *source,
                            const hx_channel_group *sums);

/* From one row to another. Each sum is divided by its divisor, unless that is NULL. It may read
 * HX_OVERREAD values past a row's last. Returns whether all the results are finite. */
typedef bool hx_sum_across_fn(const hx_taps *taps, const hx_channel_group *values,
                              const float *divisors, const hx_channel_group *sums);

typedef struct hx_projection_kernels {
    hx_weigh_belt_fn *weigh_belt;
    hx_sum_down_fn *sum_down;
    hx_sum_across_fn *sum_across;
} hx_projection_kernels;

HX_DECLARE_KERNELS(projection);

hx_weigh_belt_fn hx_weigh_belt_avx2;
hx_sum_down_fn hx_sum_down_avx2;
hx_sum_across_fn hx_sum_across_avx2;

/* The best sum_across, for one channel. */
bool hx_sum_row(const hx_taps *taps, float *values, const float *divisors, float *sums);

#endif
