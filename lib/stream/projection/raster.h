/* The texels of a map in memory: all of them, or the latest rows of a map that is going by. */
#ifndef HX_RASTER_H
#define HX_RASTER_H

#include "stream/projection/kernels.h"
#include "stream/projection/map.h"
#include "stream/stream.h"

/* What all the rasters of a stage have in common. */
typedef struct hx_projector {
    const hx_stream *stream; /* for its channels, which are float or uint, its arena and threads */
    hexr_transfer transfer;  /* of colour in the streams; rasters hold light */
    bool picks_all;
} hx_projector;

static inline bool hx_is_picked(const hx_projector *projector, size_t channel)
{
    return projector->picks_all || hx_holds_ids(projector->stream, channel);
}

static inline bool hx_is_encoded(const hx_projector *projector, size_t channel)
{
    return projector->transfer != HEXR_TRANSFER_LINEAR && !hx_is_picked(projector, channel) &&
           projector->stream->roles[channel] == HEXR_LAYER_COLOR;
}

typedef struct hx_raster hx_raster;

/* Stores these rows. */
typedef hexr_status hx_fetch_fn(hx_raster *raster, hx_rows_span rows, hexr_error *error);

struct hx_raster {
    const hx_projector *projector;
    hx_map map;
    hx_fetch_fn *fetch; /* NULL for one that is made by resampling */
    void *source;       /* what that takes the rows from */
    uint32_t level;     /* and from which level, if that is a stream */
    uint32_t fetch_rows;
    uint32_t fetched; /* rows so far */

    hx_buffer *memory;
    float *samples;
    size_t channel_stride, stride; /* each row has all channels */
    uint32_t mask;                 /* as in hx_channel_group */
};

static inline float *hx_raster_row(const hx_raster *raster, size_t channel, uint32_t y)
{
    return raster->samples + (y & raster->mask) * raster->stride + channel * raster->channel_stride;
}

/* A raster without memory that fetches the top left of a stream's level. */
hx_raster hx_raster_of_stream(const hx_projector *projector, hx_stream *stream, uint32_t level,
                              hx_map map);

/* Makes room for at least that many rows at a time. */
hexr_status hx_raster_open(hx_raster *raster, uint64_t rows, hexr_error *error);
void hx_raster_close(hx_raster *raster);

/* Fetches the next `fetch_rows` rows, or those that are left. */
hexr_status hx_raster_fetch(hx_raster *raster, hexr_error *error);

/* Opens a raster that fetches, and gets all its rows. Does nothing to another. */
hexr_status hx_raster_hold(hx_raster *raster, hexr_error *error);

/* Makes `light`, which has its projector and map, show the top left of a raster that holds samples
 * as the stream gave them. Unless colour must be decoded, the two share their memory. */
hexr_status hx_raster_decode(const hx_raster *stored, hx_raster *light, hexr_error *error);

/* seams.c: gives the texels that share a direction their mean. */
void hx_join_seams(const hx_raster *raster);

#endif
