/* The one rule for the height of bands. */
#include "stream/stream.h"

/* Bands this large make waking the threads cheap, and still leave most of a band in cache. */
enum { USUAL_BYTES_PER_THREAD = 2 << 20 };

/* A band is of the usual size, or larger if either side needs that to keep the threads busy, but
 * never over the allowance. It ends where chunks do, unless one is over the allowance: the reader
 * and the writer then hold that chunk in its stored types, which is mostly smaller. */
static uint32_t band_height(const hx_stream *stream, const hexr_region *region,
                            const hx_pace *other)
{
    const hx_pace paces[2] = {hx_stream_pace(stream, region), other ? *other : (hx_pace){1, 1}};
    if (stream->layout.deep) {
        const uint64_t unit = HX_MAX(paces[0].chunk_rows, paces[1].chunk_rows);
        const uint64_t rows = hx_ceil_div(HX_MAX(paces[0].rows, paces[1].rows), unit) * unit;
        return (uint32_t)HX_MIN(rows, UINT32_MAX);
    }
    uint64_t row_bytes = 0;
    for (size_t i = 0; i < stream->channel_count; i++) {
        row_bytes += hx_row_bytes(&region->box, &stream->channels[i]);
    }
    row_bytes = HX_MAX(row_bytes, 1);
    const uint32_t threads = hx_pool_threads(hx_stream_pool(stream->reader));
    const uint64_t allowed = HX_MAX(hx_bytes_at_once(threads) / row_bytes, 1);
    uint64_t wanted = (uint64_t)threads * USUAL_BYTES_PER_THREAD / row_bytes;
    uint64_t unit = 1;
    for (size_t i = 0; i < 2; i++) {
        const uint32_t fitting = paces[i].rows <= allowed         ? paces[i].rows
                                 : paces[i].chunk_rows <= allowed ? paces[i].chunk_rows
                                                                  : 1;
        wanted = paces[i].chunk_rows <= allowed ? HX_MAX(wanted, paces[i].rows) : wanted;
        unit = HX_MAX(unit, fitting);
    }
    return (uint32_t)(HX_MAX(HX_MIN(wanted, allowed) / unit, 1) * unit);
}

hx_walk hx_walk_start(const hx_stream *stream, const hexr_region *region, const hx_pace *other)
{
    return (hx_walk){.rest = *region,
                     .top = stream->layout.data_window.y,
                     .rows = band_height(stream, region, other)};
}

bool hx_walk_next(hx_walk *walk, hexr_region *region)
{
    hexr_box *rest = &walk->rest.box;
    if (rest->height == 0) {
        return false;
    }
    *region = walk->rest;
    const uint32_t above = (uint32_t)((int64_t)rest->y - walk->top);
    const uint32_t to_cut = walk->upward ? (above + rest->height - 1) % walk->rows + 1
                                         : walk->rows - above % walk->rows;
    region->box.height = HX_MIN(to_cut, rest->height);
    rest->height -= region->box.height;
    if (walk->upward) {
        region->box.y += (int32_t)rest->height;
    } else {
        rest->y += (int32_t)region->box.height;
    }
    return true;
}
