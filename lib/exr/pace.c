/* How much of a part is worked on at once. */
#include "exr/pace.h"

enum {
    /* Waking the threads costs a few percent of the time that this much takes. */
    LEAST_SHARE = 4 * HX_JOB_BYTES,
    /* A ZIP chunk of float RGBA 8192 pixels wide. Its payload and its band take as much again. */
    BYTES_PER_THREAD = 2 << 20,
    /* Lets the first few threads have several such chunks each, to decode in lockstep. */
    BASE_BYTES = 4 << 20,
    /* Deep pixels can be of any size, so they are counted in rows. */
    DEEP_ROWS_PER_THREAD = 8
};

static uint64_t chunk_bytes(const hexr_header *header, const hx_level *level)
{
    const hx_chunk first = hx_level_chunk(level, 0, 0);
    return HX_MAX(hx_raw_size(header, &first.box), 1);
}

uint64_t hx_chunks_per_job(const hexr_header *header, const hx_level *level)
{
    return HX_MAX(HX_JOB_BYTES / chunk_bytes(header, level), 1);
}

/* The threads that get a chunk however large it is: all of up to twelve, and two in three of
 * the rest. That many already outrun one input and one output, so more would only add memory. */
static uint64_t busy_threads(uint32_t threads)
{
    return HX_MIN(threads, 4 + (uint64_t)threads * 2 / 3);
}

uint64_t hx_bytes_at_once(uint32_t threads)
{
    return BASE_BYTES + busy_threads(threads) * BYTES_PER_THREAD;
}

static uint64_t chunks_at_once(uint64_t bytes, uint32_t batch, uint32_t threads)
{
    const uint64_t wanted = threads * HX_MAX(batch, hx_ceil_div(LEAST_SHARE, bytes));
    const uint64_t busy = busy_threads(threads);
    const uint64_t rounds = hx_bytes_at_once(threads) / bytes / busy;
    return HX_MIN(wanted, HX_MAX(rounds, 1) * busy);
}

hx_pace hx_pace_of(const hexr_header *header, const hx_level *level, uint32_t batch,
                   uint32_t threads)
{
    const uint64_t chunk_rows =
        header->layout.deep
            ? hx_ceil_div((uint64_t)threads * DEEP_ROWS_PER_THREAD, level->chunk_height)
            : hx_ceil_div(chunks_at_once(chunk_bytes(header, level), batch, threads),
                          level->columns);
    return (hx_pace){level->chunk_height,
                     (uint32_t)HX_MIN(chunk_rows * level->chunk_height, UINT32_MAX)};
}
