/* The caller's slices, checked against a part and gathered into bundles that
 * one pass over a line can serve. */
#ifndef HX_SLICES_H
#define HX_SLICES_H

#include "exr/geometry.h"
#include "exr/rows.h"
#include "hexr/reader.h"
#include "hexr/writer.h"

/* In place of a channel's index: an optional slice that the part has nothing for. */
#define HX_NO_CHANNEL SIZE_MAX

/* Slices that lie side by side in each pixel and are alike in all else. */
typedef struct hx_bundle {
    hx_row_format format;
    union {
        uint8_t *to;         /* when reading */
        const uint8_t *from; /* when writing */
    };
    ptrdiff_t y_stride;
    hexr_channel sampling; /* only its sampling counts */
    size_t channels[HX_MOST_COMPONENTS];
    float fills[HX_MOST_COMPONENTS];
} hx_bundle;

typedef struct hx_binding {
    hexr_box box; /* the region that the slices cover */
    hx_bundle *bundles;
    size_t count;
    hx_tally *tallies; /* when reading, one for each slice */
    size_t tally_count;
    const bool *wanted; /* when reading, for each channel */
} hx_binding;

/* Both take their memory from `scratch`, and make one bundle of each slice. */
hexr_status hx_bind_for_reading(const hexr_header *header, const hexr_box *box,
                                const hexr_read_slice *slices, size_t count, hx_narrowing how,
                                hx_scratch *scratch, hx_binding *binding, hexr_error *error);

/* Every channel needs exactly one slice. `tallies` has one for each channel. */
hexr_status hx_bind_for_writing(const hexr_header *header, const hexr_box *box,
                                const hexr_write_slice *slices, size_t count, hx_narrowing how,
                                hx_tally *tallies, hx_scratch *scratch, hx_binding *binding,
                                hexr_error *error);

/* Merges bundles into threes and fours where it can. */
void hx_merge_bundles(hx_binding *binding);

/* The offset in a bundle of its first sample at or after (x, y). */
static inline ptrdiff_t hx_bundle_offset(const hx_binding *binding, const hx_bundle *bundle,
                                         int32_t x, int32_t y)
{
    const hexr_box *box = &binding->box;
    const hexr_box before = {box->x, box->y, (uint32_t)(x - box->x), (uint32_t)(y - box->y)};
    return (ptrdiff_t)hx_rows(&before, &bundle->sampling) * bundle->y_stride +
           (ptrdiff_t)hx_columns(&before, &bundle->sampling) * bundle->format.stride;
}

/* Sets `count` samples of one of a bundle's components, from `offset` on. */
void hx_fill_component(const hx_bundle *bundle, size_t component, ptrdiff_t offset, size_t count,
                       float value);

/* Works out, from a deep region's counts, where each line of each chunk starts
 * in the slices, so that chunks can be handled in any order. Slices may lack data if there are no
 * samples. */
hexr_status hx_deep_starts(const hx_span *span, const hx_binding *binding, const uint32_t *counts,
                           hx_scratch *scratch, const uint64_t **starts, hexr_error *error);

static inline uint64_t hx_deep_start(const hx_span *span, const uint64_t *starts,
                                     const hx_chunk *chunk, int32_t y)
{
    return starts[(size_t)(y - span->box.y) * span->columns + (chunk->column - span->first_column)];
}

#endif
