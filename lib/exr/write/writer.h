/* The inside of a writer.
 *
 * A write turns its region into tasks, one for each chunk that it completes.
 * Threads take the tasks through packing and compression, and the results enter
 * the file in an order that depends only on the calls, never on the threads. */
#ifndef HX_WRITER_H
#define HX_WRITER_H

#include "base/output.h"
#include "base/pool.h"
#include "base/thread.h"
#include "exr/leader.h"
#include "exr/pace.h"
#include "exr/slices.h"

/* The raw block of a chunk whose rows arrive in several calls. */
typedef struct hx_staged {
    uint32_t rows_left;
    uint8_t *raw;
    bool has_row[];
} hx_staged;

/* A finished chunk that waits for its turn. */
typedef struct hx_held {
    uint64_t index;
    size_t size;
    bool parked;     /* its bytes are not here, but in the writer's `parking`... */
    uint64_t offset; /* ...at this offset */
    uint8_t bytes[];
} hx_held;

typedef struct hx_write_part {
    hx_part_id id;
    const hx_codec *codec;
    float dwa_level;
    uint32_t quality;
    hx_tally *tallies; /* by channel */
    uint64_t chunk_count;
    uint64_t completed; /* chunks that have all their pixels */
    uint64_t emitted;   /* chunks that are in the file */
    /* By chunk index: */
    uint64_t *offsets;
    bool *complete;
    hx_staged **staged;
    /* By turn: */
    hx_held **held;
} hx_write_part;

typedef struct hx_task {
    hx_chunk chunk;
    uint64_t turn; /* its place in the file among its part's chunks */
} hx_task;

struct hexr_writer {
    hexr_context context;
    hexr_effort effort;
    hexr_overflow overflow;
    hx_narrowing how;
    hx_pool *pool;
    hx_scratch scratch; /* the calling thread's, for one call */
    hx_listing listing;
    hx_write_part *parts;
    uint64_t *offsets; /* all the tables, in the file's order */
    uint64_t chunk_count;
    bool borrows; /* its output and its pool */
    bool failed, finished;

    /* Tasks that have not run yet, all of one part. Between calls they are all staged. */
    hx_buffer tasks;
    hx_write_part *task_part;

    hx_mutex mutex; /* guards the rest, and each part's `emitted`, `offsets` and `held` */
    hx_output *output;
    uint64_t emitted;
    /* For chunks whose turn will not come in this call, as those of smaller levels; or NULL. */
    hx_output *parking;
    uint64_t parked;
    hx_buffer fetched; /* one of those on its way to the file */
};

/* A writer on the caller's pool, and on an output with HX_OUTPUT_PATCH that the caller commits.
 * Tiles in random order are stored in increasing order, so that the file does not depend on how
 * the caller cuts its regions. */
hexr_status hx_writer_open(hx_output *output, hx_pool *pool, const hexr_header *const *headers,
                           uint32_t part_count, const hexr_write_options *options,
                           hexr_writer **writer, hexr_error *error);

/* One call's work on one region. */
typedef struct hx_writing {
    hexr_writer *writer;
    hx_write_part *part;
    hx_span span;
    hx_binding binding;
    const uint32_t *counts; /* deep only */
    const uint64_t *starts;
} hx_writing;

/* Checks all the arguments, and changes nothing. */
hexr_status hx_writing_start(hexr_writer *writer, const hexr_region *region, bool deep,
                             const hexr_write_slice *slices, size_t slice_count,
                             hx_writing *writing, hexr_error *error);

/* Takes the result of the call: a failure from here on leaves the writer unusable. */
hexr_status hx_writing_end(const hx_writing *writing, hexr_status status, hexr_error *error);

/* Makes a chunk's leader and payload, in scratch memory. */
typedef hexr_status hx_build_fn(const hx_writing *writing, const hx_chunk *chunk,
                                hx_scratch *scratch, const uint8_t **bytes, size_t *size,
                                hexr_error *error);

/* write_flat.c */
hx_build_fn hx_build_flat;

/* tasks.c: the span's chunks in the order they have in the file. */
hx_chunk hx_writing_chunk(const hx_writing *writing, uint64_t index);
hexr_status hx_add_task(const hx_writing *writing, const hx_chunk *chunk, hexr_error *error);
hexr_status hx_run_tasks(const hx_writing *writing, hx_build_fn *build, hexr_error *error);

/* tasks.c: runs the staged tasks that earlier calls left. */
hexr_status hx_flush_tasks(hexr_writer *writer, hexr_error *error);

#endif
