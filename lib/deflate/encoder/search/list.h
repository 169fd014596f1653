/* Listing the matches that an optimal parse may choose from. */
#ifndef HX_DEFLATE_LIST_H
#define HX_DEFLATE_LIST_H

#include "deflate/encoder/search/path.h"

/* The list needs room for so many options a byte, and those of one block. Where there would be
 * more, it keeps only the longest at each position. */
enum {
    HX_OPTIONS_PER_BYTE = 2,
    HX_OPTIONS_PER_BLOCK = HX_BLOCK * (HX_MOST_KEYS + HX_LIKELY_DISTANCES)
};

/* Fills in the options of a path that has been priced, and returns how many they are. */
size_t hx_list_matches(const hx_segment *segment, const hx_counts *counts, hx_index *index,
                       const hx_path *path);

#endif
