/* A stream: pixels that are computed a band at a time, when they are asked for.
 *
 * The first stream of a chain is its source, which reads a part. Each later one is a
 * stage, which pulls from the one before it. Regions may be asked for in any order,
 * but from the top down nothing is computed twice. */
#ifndef HX_STREAM_H
#define HX_STREAM_H

#include "base/pool.h"
#include "exr/pace.h"
#include "hexr/picture.h"
#include "stream/band.h"

typedef struct hx_stream hx_stream;

/* Stores the samples of a flat band's region, in its planes. A deep band has only
 * its region, and gets placed. */
typedef hexr_status hx_fill_fn(hx_stream *stream, hx_band *band, hexr_error *error);

struct hx_stream {
    void *arena; /* of the whole chain */
    hexr_reader *reader;
    const hexr_context *context;
    uint32_t part;
    const hexr_header *header; /* the part's, for its attributes */

    /* What comes out. A stage starts with a copy of these, and changes what it changes. */
    hexr_layout layout;
    hexr_channel *channels; /* in any order, with the types that they have in bands */
    hexr_layer_kind *roles; /* by channel */
    size_t channel_count;
    bool follows_chunks; /* rows are still where the part's chunks have them */

    hx_fill_fn *fill;
    hx_stream *from; /* NULL for the source */
    hx_band *band;   /* that hx_stream_read() gives */
    bool spent;      /* of a source: its latest band was the last of a level */
};

/* Starts a chain. The channels are as for hx_stream_select(). Close *stream even on failure. */
hexr_status hx_stream_open(hexr_reader *reader, uint32_t part, const hexr_channel *channels,
                           size_t count, hx_stream **stream, hexr_error *error);

/* Gives a source that has not been read other channels. One may be listed twice. One with an
 * empty name is not read: it is 1 throughout if it is given the role of alpha, and else 0. */
hexr_status hx_stream_select(hx_stream *source, const hexr_channel *channels, size_t count,
                             hexr_error *error);

/* Says that nothing will read the part after this chain has, from the top down. A pipe need
 * then not be held. */
void hx_stream_is_last(const hx_stream *stream);

/* Whether all that lies above a row must be held in memory to get at it. */
bool hx_stream_is_piped(const hx_stream *stream);

/* Follows a chain's last rows. It reads what a crop left of a pipe, so that one that is cut off
 * fails as such a file does. */
hexr_status hx_stream_check_rest(const hx_stream *stream, hexr_error *error);

/* Frees the whole chain. Accepts NULL. */
void hx_stream_close(hx_stream *stream);

/* Also frees what the reader keeps of the part, which is done with. */
void hx_stream_finish(hx_stream *stream);

/* Gives a region, whose box is filled in, in a band that lasts until the next call. */
hexr_status hx_stream_read(hx_stream *stream, const hexr_region *region, const hx_band **band,
                           hexr_error *error);

/* The whole of a level, counted as hexr_header_level() does. Past the last its width is 0. */
hexr_region hx_stream_level(const hx_stream *stream, uint32_t index);

/* Calls `job` for each of `count` rows or channels, on as many threads as the work is worth.
 * Each takes about as long as moving `bytes_each` through memory. */
hexr_status hx_spread(const hx_stream *stream, size_t count, uint64_t bytes_each, hx_job job,
                      void *argument, hexr_error *error);

/* The threads that a reader works on, which are free between its reads. */
hx_pool *hx_stream_pool(const hexr_reader *reader);

/* Makes a new reader work on those too. It must be closed before `owner` is. */
void hx_share_pool(hexr_reader *reader, const hexr_reader *owner);

/* For writing a stage: */

/* Puts a stage of `size` bytes, the first of which are its hx_stream, at the end of the chain.
 * NULL means HEXR_ERROR_MEMORY, with the error set. */
void *hx_stage_new(hx_stream **stream, size_t size, hx_fill_fn *fill, hexr_error *error);

static inline hexr_status hx_stream_fill(hx_stream *stream, hx_band *band, hexr_error *error)
{
    return stream->fill(stream, band, error);
}

/* Whether a channel's samples are names, which no arithmetic may touch. */
static inline bool hx_holds_ids(const hx_stream *stream, size_t channel)
{
    return stream->channels[channel].type == HEXR_UINT || stream->roles[channel] == HEXR_LAYER_ID ||
           stream->roles[channel] == HEXR_LAYER_CRYPTOMATTE;
}

/* Fills only a box within a flat band. */
hexr_status hx_stream_fill_box(hx_stream *stream, hx_band *band, const hexr_box *box,
                               hexr_error *error);

/* Gives the band's slices this stream's names, types and fills. A later stage that works in place
 * may call the same memory something else. */
void hx_stream_claim_slices(const hx_stream *stream, const hx_band *band);

/* As hx_stream_read(), for flat regions that overlap: the rows at the top that the last call
 * gave too are not computed again. *spare starts as NULL, and is the function's. */
hexr_status hx_stream_slide(hx_stream *stream, const hexr_region *region, hx_band **spare,
                            const hx_band **band, hexr_error *error);

/* walk.c: cutting a region into bands. */
typedef struct hx_walk {
    hexr_region rest;
    int32_t top; /* of the data window: bands are cut at multiples of `rows` from here */
    uint32_t rows;
    bool upward;
} hx_walk;

/* What suits the reader of a stream. */
hx_pace hx_stream_pace(const hx_stream *stream, const hexr_region *region);

/* A walk from the top down over a region whose box is filled in. `other` is what suits
 * whoever takes the bands, or NULL. */
hx_walk hx_walk_start(const hx_stream *stream, const hexr_region *region, const hx_pace *other);

/* False once the region is used up. */
bool hx_walk_next(hx_walk *walk, hexr_region *region);

#endif
