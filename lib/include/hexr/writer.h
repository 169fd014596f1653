/* Writing an OpenEXR file of any layout, whole or a band at a time. */
#ifndef HEXR_WRITER_H
#define HEXR_WRITER_H

#include "hexr/half.h"
#include "hexr/header.h"
#include "hexr/io.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct hexr_writer hexr_writer;

#define HEXR_BEST_QUALITY 150

typedef struct hexr_write_options {
    const hexr_context *context;
    hexr_effort effort;
    /* Larger is smaller and worse. Default: the part's dwaCompressionLevel
     * attribute, else 45. */
    float dwa_level;
    hexr_rounding rounding; /* for wider samples stored as half */
    hexr_overflow overflow; /* likewise */
    /* Of LJ2K, from 1 to HEXR_BEST_QUALITY; larger is larger and better. Default: the part's
     * lj2kQuality attribute, else 110. */
    union {
        uint64_t reserved_quality;
        uint32_t quality;
    };
    uint64_t reserved[5];
} hexr_write_options;

/* Where one channel of a region comes from; see hexr_read_slice. */
typedef struct hexr_write_slice {
    const char *channel;
    hexr_type type;     /* of the samples in memory; it has no default */
    const void *data;   /* the top left sample of the region */
    ptrdiff_t x_stride; /* bytes to the next sample; default: the size of one */
    ptrdiff_t y_stride; /* bytes to the next row; default: x_stride times the samples in a row */
} hexr_write_slice;

/* Starts a file of one part. The header is copied. */
HEXR_API hexr_status hexr_writer_open(hexr_sink sink, const hexr_header *header,
                                      const hexr_write_options *options, hexr_writer **writer,
                                      hexr_error *error);

/* Starts a file of one or more parts. Several parts each need a "name" of their
 * own, and must agree on the display window and pixelAspectRatio. A later part
 * has the first's chromaticities or none: readers take the first part's colour
 * space for all, except for parts tagged "data". */
HEXR_API hexr_status hexr_writer_open_parts(hexr_sink sink, const hexr_header *const *headers,
                                            uint32_t part_count, const hexr_write_options *options,
                                            hexr_writer **writer, hexr_error *error);

/* Writes a region of a flat part, from one slice for each of its channels. A
 * NULL region is all of the first part. The slices are done with on return.
 *
 * A region has any rows, and spans all columns or whole tiles. Regions may come
 * in any order, each pixel once; a chunk that comes before its turn in the
 * part's line order waits, compressed; past a few megabytes, in a temporary file.
 * Small regions are gathered until there is work for all threads, or until one
 * comes for another part.
 *
 * After a failure other than a refused argument, the writer can only be closed. */
HEXR_API hexr_status hexr_writer_write(hexr_writer *writer, const hexr_region *region,
                                       const hexr_write_slice *slices, size_t slice_count,
                                       hexr_error *error);

/* Writes rows, or whole tiles, of a deep part. Counts and slices are laid out
 * as for hexr_reader_read_deep(). */
HEXR_API hexr_status hexr_writer_write_deep(hexr_writer *writer, const hexr_region *region,
                                            const uint32_t *counts, const hexr_write_slice *slices,
                                            size_t slice_count, hexr_error *error);

/* Completes the file and puts it in place. Fails if any pixel was not written. */
HEXR_API hexr_status hexr_writer_finish(hexr_writer *writer, hexr_error *error);

/* Frees the writer. An unfinished file is discarded. */
HEXR_API void hexr_writer_close(hexr_writer *writer);

/* The size of the file so far, in bytes. */
HEXR_API uint64_t hexr_writer_size(const hexr_writer *writer);

/* How many values of a channel were too large for half, once the file is
 * finished. `peak`, unless NULL, gets the largest of their magnitudes. */
HEXR_API uint64_t hexr_writer_overflows(const hexr_writer *writer, uint32_t part,
                                        const char *channel, float *peak);

#ifdef __cplusplus
}
#endif
#endif
