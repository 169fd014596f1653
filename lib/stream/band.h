/* Some rows of some channels in memory, and the walk that cuts a region into such bands. */
#ifndef HX_BAND_H
#define HX_BAND_H

#include "base/buffer.h"
#include "hexr/reader.h"

/* Each channel is a packed plane, or for deep pixels a packed array. */
typedef struct hx_band {
    const hexr_context *context;
    const hexr_channel *channels; /* with the types that they have in memory */
    size_t channel_count;
    bool deep;

    hexr_region region;
    hexr_read_slice *slices; /* one for each channel */
    uint32_t *counts;        /* of deep pixels */
    uint64_t deep_samples;

    hx_buffer sample_memory, count_memory;
} hx_band;

/* The context and the channels must outlive the band. Free it even after a failure. */
hexr_status hx_band_init(hx_band *band, const hexr_context *context, const hexr_channel *channels,
                         size_t channel_count, bool deep, hexr_error *error);
void hx_band_free(hx_band *band);

/* Gives the band a region, and room for its samples. */
hexr_status hx_band_place(hx_band *band, const hexr_region *region, hexr_error *error);

/* Places and fills the band. A band that is not deep gets deep pixels flattened. */
hexr_status hx_band_read(hx_band *band, hexr_reader *reader, const hexr_region *region,
                         hexr_error *error);

/* The same for a band that is known to be deep, as flattening itself needs. */
hexr_status hx_band_read_deep(hx_band *band, hexr_reader *reader, const hexr_region *region,
                              hexr_error *error);

size_t hx_band_sample_count(const hx_band *band, size_t channel);

enum { HX_BAND_SPAN = 512 };

/* Stores up to HX_BAND_SPAN samples of a channel from index `first` on. Doubles
 * hold all three types exactly. */
void hx_band_values(const hx_band *band, size_t channel, size_t first, size_t count,
                    double *values);

typedef struct hx_walk {
    hexr_region rest;
    int32_t top; /* of the data window: bands are cut at multiples of `rows` from here */
    uint32_t rows;
    bool upward;
} hx_walk;

/* A walk from the top down over a region whose box is filled in. Its bands suit
 * the chunks of `header`, and if possible those of `other`, which may be NULL:
 * enough of them for every thread, and little more, so that they stay in cache. */
hx_walk hx_walk_start(const hx_band *band, const hexr_region *region, const hexr_header *header,
                      const hexr_header *other, uint32_t threads);

/* False once the region is used up. */
bool hx_walk_next(hx_walk *walk, hexr_region *region);

#endif
