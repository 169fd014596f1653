/* The inside of a reader. */
#ifndef HX_READER_H
#define HX_READER_H

#include "base/pool.h"
#include "base/thread.h"
#include "exr/leader.h"
#include "exr/pace.h"
#include "exr/read/ahead.h"
#include "exr/slices.h"

typedef struct hx_read_part {
    hx_part_id id;
    const hx_codec *codec;
    uint64_t *offsets; /* of each chunk in the file; 0 where it is missing */
    hx_ahead *ahead;   /* NULL before the first read */
} hx_read_part;

struct hexr_reader {
    hexr_context context;
    char name[HX_LONGEST_NAME + 1]; /* of its file, without the folder; may be empty */
    bool allow_partial;
    hexr_overflow overflow;
    hx_narrowing how;
    hx_pool *pool;
    bool borrows_pool;
    hx_scratch scratch; /* the calling thread's, for one call */
    hx_mutex progress_mutex;

    hx_listing listing;
    hx_read_part *parts; /* those of the listing that have a known type */
    uint32_t part_count;

    /* A file... */
    hx_input *input;
    uint64_t *offsets; /* all the tables, in the file's order */
    uint64_t *sorted;  /* the same, ascending; it is `offsets` if those are */
    uint64_t chunk_count;
    bool read_once;
    bool streams;      /* the input is read only as far as the chunks in hand */
    bool holds_stream; /* what was read may be wanted again, for another pass */

    /* ...or a provider. */
    hexr_provider provider;
    char *format;
    size_t *positions; /* of each channel within the provider's pixels */
};

/* For changing attributes that do not bear on how pixels are stored. */
static inline hexr_header *hx_reader_own_header(hexr_reader *reader, uint32_t part)
{
    return reader->listing.parts[reader->parts[part].id.number].header;
}

/* A reader with its options applied and nothing to read yet. */
hexr_status hx_reader_new(const hexr_read_options *options, hexr_reader **reader,
                          hexr_error *error);

/* Makes `parts` from the listing and the offset tables, if there are any. */
hexr_status hx_reader_list_parts(hexr_reader *reader, hexr_error *error);

/* Fails if there is no such part, or its compression is unsupported. */
hexr_status hx_reader_readable_part(const hexr_reader *reader, uint32_t index, hx_read_part **part,
                                    hexr_error *error);

hx_pace hx_reader_pace(const hexr_reader *reader, const hx_read_part *part, const hx_level *level);

/* Frees what is kept from read to read, for a part that is done with. */
void hx_reader_rest(hexr_reader *reader, uint32_t part);

/* Makes a new reader work on another's threads and scratch memory, which must outlive it. */
void hx_reader_borrow_pool(hexr_reader *reader, hx_pool *pool);

typedef struct hx_reading hx_reading;

/* Reads the span's chunks from `first` up to `end`; called on any thread. */
typedef hexr_status hx_chunks_fn(const hx_reading *reading, const void *argument, uint64_t first,
                                 uint64_t end, hx_scratch *scratch, hexr_error *error);

/* One call's work on one region. */
struct hx_reading {
    hexr_reader *reader;
    hx_read_part *part;
    hx_span span;
    hx_binding binding;
    hx_chunks_fn *read;
    const void *argument;
    bool kept;            /* the chunks in hand have places in the part's hx_ahead */
    bool keeps;           /* they are decoded into those places, and not delivered */
    uint64_t chunks_done; /* guarded by the reader's progress_mutex */
};

/* Checks the region, and that its part is deep or flat as the caller expects. */
hexr_status hx_reading_start(hexr_reader *reader, const hexr_region *region, bool deep,
                             const hexr_read_slice *slices, size_t slice_count, hx_reading *reading,
                             hexr_error *error);

/* Spreads the span's chunks over the threads, reports progress, and finishes. */
hexr_status hx_reading_run(hx_reading *reading, hx_chunks_fn *read, const void *argument,
                           hexr_error *error);

/* One step of that: the span's rows of chunks from `first` up to `end`. */
hexr_status hx_reading_run_rows(hx_reading *reading, uint32_t first, uint32_t end,
                                hexr_error *error);

/* The chunk's place in the part's hx_ahead, or NULL. */
static inline hx_kept_chunk *hx_reading_place(const hx_reading *reading, const hx_chunk *chunk)
{
    return reading->kept ? hx_ahead_find(reading->part->ahead, chunk) : NULL;
}

/* Reports the values that overflowed. */
hexr_status hx_reading_finish(const hx_reading *reading, hexr_error *error);

/* offsets.c: loads the offset tables, and rebuilds them if the file was interrupted. It reads
 * a stream to its end unless the chunks come in the order that they will be wanted in. */
hexr_status hx_read_offsets(hexr_reader *reader, hexr_error *error);

/* offsets.c: where the next chunk in the file starts, or the file's size after the last. */
uint64_t hx_next_offset(const hexr_reader *reader, uint64_t offset);

/* chunks.c: finds a chunk and checks its leader. *payload is NULL if the chunk
 * is missing and the reader allows that. With `table_only`, the payload of a
 * deep chunk ends after its sample table. */
hexr_status hx_fetch_chunk(const hx_reading *reading, const hx_chunk *chunk, bool table_only,
                           hx_scratch *scratch, hx_leader *leader, const uint8_t **payload,
                           hexr_error *error);

/* provider.c */
hexr_status hx_read_provided(hx_reading *reading, hexr_error *error);

#endif
