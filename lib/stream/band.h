/* A band: some rows of some channels in memory. */
#ifndef HX_BAND_H
#define HX_BAND_H

#include "base/arena.h"
#include "hexr/reader.h"

/* Each channel is a plane, or for deep pixels an array. A band that was placed has
 * them packed; one that is handed to a stream to fill may have any y_stride. */
typedef struct hx_band {
    const hexr_context *context;
    const hexr_channel *channels; /* with the types that they have in memory */
    size_t channel_count;
    bool deep;

    hexr_region region;
    hexr_read_slice *slices; /* one for each channel */
    uint32_t *counts;        /* of deep pixels */
    uint64_t deep_samples;

    hx_buffer *sample_memory, *count_memory;
} hx_band;

/* The channels must outlive the band. NULL means HEXR_ERROR_MEMORY, with the error set. */
hx_band *hx_band_new(void *arena, const hexr_channel *channels, size_t channel_count, bool deep,
                     hexr_error *error);

/* Gives the band a region, and room for its samples. What it held is lost. */
hexr_status hx_band_place(hx_band *band, const hexr_region *region, hexr_error *error);

/* Places the band on a region of a reader's part, and reads its channels from there. */
hexr_status hx_band_read(hx_band *band, hexr_reader *reader, const hexr_region *region,
                         hexr_error *error);

/* Moves the corner of a flat band's planes to that of another box, and takes that box: a part
 * of the band's own, or its own again afterwards. */
void hx_band_reframe(hx_band *band, const hexr_box *box);

/* Copies the rows that two flat bands of the same channels and columns have in common. */
void hx_band_copy(const hx_band *to, const hx_band *from);

/* Sets every sample of a flat band to zero. */
void hx_band_clear(const hx_band *band);

/* Counts the channel's own rows, from the top of the band. */
static inline void *hx_band_row(const hx_band *band, size_t channel, size_t row)
{
    return (uint8_t *)band->slices[channel].data + (ptrdiff_t)row * band->slices[channel].y_stride;
}

/* Of one row of all channels, were they all of full size and float. */
static inline uint64_t hx_band_row_bytes(const hx_band *band)
{
    return (uint64_t)band->region.box.width * band->channel_count * sizeof(float);
}

bool hx_all_finite(const float *values, size_t count);

size_t hx_band_sample_count(const hx_band *band, size_t channel);

enum { HX_BAND_SPAN = 512 };

/* Stores up to HX_BAND_SPAN samples of a packed channel from index `first` on. Doubles
 * hold all three types exactly. */
void hx_band_values(const hx_band *band, size_t channel, size_t first, size_t count,
                    double *values);

#endif
