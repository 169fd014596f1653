/* The cheapest way through a segment, given the matches that it may use and their prices. */
#ifndef HX_DEFLATE_PATH_H
#define HX_DEFLATE_PATH_H

#include "deflate/encoder/kernels.h"

typedef struct hx_path {
    hx_option *options; /* in the order of their starts */
    uint32_t *taken;    /* room for the index of each */
    /* These have an entry for each byte of a segment, and HX_PATH_MARGIN more. */
    int32_t *literal_sums; /* what all the bytes before one cost as literals */
    int32_t *savings;      /* the most that matches can save from a byte on */
    hx_match_costs costs;
} hx_path;

enum { HX_PATH_MARGIN = 16 };

/* Sets the prices. */
void hx_path_price(hx_path *path, const hx_segment *segment, const uint8_t *literal_costs,
                   const hx_match_costs *costs);

/* Drops those of the options that cost `loss` more than their literals. Returns how many remain. */
size_t hx_path_prune(const hx_path *path, hx_option *options, size_t count, int32_t loss);

void hx_path_parse(const hx_path *path, const hx_segment *segment, size_t option_count,
                   hx_parse *parse);

#endif
