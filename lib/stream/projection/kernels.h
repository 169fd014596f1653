/* The two weighted sums that make a line of texels: down the source's columns, and then across.
 *
 * Both work on blocks of HX_LANES results. Arrays have room for whole blocks, and what the spare
 * lanes of the last one hold has no effect. */
#ifndef HX_PROJECTION_KERNELS_H
#define HX_PROJECTION_KERNELS_H

#include "base/kernels.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { HX_LANES = 8 };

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
    int32_t *indices; /* by block, tap and lane */
    float *weights;
} hx_taps;

/* One channel of an image. Row y starts at samples + (y & mask) * stride. */
typedef struct hx_plane_view {
    const float *samples;
    size_t stride;
    uint32_t mask;
} hx_plane_view;

typedef void hx_sum_down_fn(const hx_stacks *stacks, const hx_plane_view *plane, float *sums);

/* Divides each sum by its divisor, unless that is NULL. */
typedef void hx_sum_across_fn(const hx_taps *taps, const float *values, const float *divisors,
                              float *sums);

typedef struct hx_projection_kernels {
    hx_sum_down_fn *sum_down;
    hx_sum_across_fn *sum_across;
} hx_projection_kernels;

HX_DECLARE_KERNELS(projection);

#endif
