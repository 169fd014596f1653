/* Chunks for the DWA tests, and the format's arithmetic in double precision. */
#ifndef TEST_DWA_H
#define TEST_DWA_H

#include "support/chunk.h"

#define DWA_CHANNEL(name, type) ((hexr_channel){(name), (type), 1, 1, false})

/* A raw block. The channels must outlive it. */
typedef struct dwa_pixels {
    hx_block block;
    uint8_t *raw;
} dwa_pixels;

/* All zero. Release `raw` with free(). */
dwa_pixels dwa_new_pixels(const hexr_channel *channels, size_t count, hexr_box box);

/* x and y count the channel's own samples from the top left. */
uint8_t *dwa_sample(const dwa_pixels *pixels, size_t channel, uint32_t x, uint32_t y);
float dwa_get(const dwa_pixels *pixels, size_t channel, uint32_t x, uint32_t y);
void dwa_set(const dwa_pixels *pixels, size_t channel, uint32_t x, uint32_t y, float value);

/* Release `data` with free(). */
typedef struct dwa_payload {
    uint8_t *data;
    size_t size;
} dwa_payload;

/* The size is 0 if the block is better stored raw. */
dwa_payload dwa_encode(const dwa_pixels *pixels, float level);

/* Reports to test_error. */
hexr_status dwa_decode(dwa_payload payload, const dwa_pixels *pixels);

/* The header's 64-bit fields, in order. */
enum {
    DWA_VERSION,
    DWA_UNKNOWN_SIZE,
    DWA_UNKNOWN_STORED,
    DWA_AC_STORED,
    DWA_DC_STORED,
    DWA_RLE_STORED,
    DWA_PACKETS_SIZE,
    DWA_RLE_SIZE,
    DWA_AC_COUNT,
    DWA_DC_COUNT,
    DWA_AC_METHOD,
    DWA_FIELDS
};

/* Decodes the 1 or 3 components of one block, up to but without the rounding to
 * half. Their DC words are `dc_stride` apart. Returns the next AC word. */
const uint16_t *dwa_reference_block(const uint16_t *dc, size_t dc_stride, const uint16_t *ac,
                                    size_t components, double samples[3][8][8]);

/* The rounding to half and the transfer curve. */
float dwa_reference_linear(double sample);

#endif
