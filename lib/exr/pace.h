/* How much of a part is worked on at once: enough to keep the threads busy, in memory that
 * grows neither with the image nor by more than a few megabytes a thread. */
#ifndef HX_PACE_H
#define HX_PACE_H

#include "exr/geometry.h"

/* Less than this is not worth a trip to another thread. */
enum { HX_JOB_BYTES = 1 << 17 };

typedef struct hx_pace {
    uint32_t chunk_rows; /* work is best cut at multiples of this */
    uint32_t rows;       /* the fewest that give every thread its share; such a multiple */
} hx_pace;

/* How many chunks make a job. */
uint64_t hx_chunks_per_job(const hexr_header *header, const hx_level *level);

/* What any one step of a pipeline may hold, unless single chunks are too large for that. */
uint64_t hx_bytes_at_once(uint32_t threads);

/* `batch` is how many chunks a thread would like to have together. */
hx_pace hx_pace_of(const hexr_header *header, const hx_level *level, uint32_t batch,
                   uint32_t threads);

#endif
