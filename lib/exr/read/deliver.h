/* Handing the lines of a flat chunk to the caller's slices. */
#ifndef HX_DELIVER_H
#define HX_DELIVER_H

#include "exr/read/reader.h"

/* For each component of a bundle that has no channel, a row of its fill. With these, a missing
 * alpha goes through the same pass as the colour beside it. */
typedef struct hx_fill_rows {
    const uint8_t *plain[HX_MOST_COMPONENTS];
    hx_filtered_row filtered[HX_MOST_COMPONENTS];
} hx_fill_rows;

/* Makes those of all the reading's bundles, in the reader's scratch memory. */
hexr_status hx_make_fill_rows(const hx_reading *reading, hx_fill_rows **made, hexr_error *error);

/* `filtered` says whether the raw block still has the byte filter applied. */
hx_line_cursor hx_first_line(const hx_block *block, const uint8_t *raw, bool filtered);

/* Delivers the part of a raw block that lies in the region. `cursor` is where an earlier read of
 * the block stopped, and is moved on; or NULL. */
hexr_status hx_deliver(const hx_reading *reading, const hx_fill_rows *fills, const hx_block *block,
                       const uint8_t *raw, bool filtered, hx_line_cursor *cursor,
                       hx_scratch *scratch, hexr_error *error);

/* The same for a chunk that is missing. */
void hx_deliver_zeros(const hx_reading *reading, const hexr_box *chunk);

#endif
