/* Reading any channels of any region of an OpenEXR file. */
#ifndef HEXR_READER_H
#define HEXR_READER_H

#include "hexr/half.h"
#include "hexr/header.h"
#include "hexr/io.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct hexr_reader hexr_reader;

typedef struct hexr_read_options {
    const hexr_context *context;
    bool allow_partial;     /* what an interrupted file lacks reads as zero instead of failing */
    hexr_rounding rounding; /* for wider channels read as half */
    hexr_overflow overflow; /* likewise */
    union {
        /* The image's file name, as a hint to what it holds: a conversion warns before it
         * narrows "stmap.exr". Default: the source's path. It is copied. */
        uint64_t reserved_name;
        const char *name;
    };
    /* The pixels will be gone through only once: by reads that never go back up, or by one
     * call that converts, tone-maps, measures or compares. A stream that is one OpenEXR part
     * of increasing scanlines is then not held in memory, unless that call needs two passes.
     * That it is cut off then shows only when the missing rows are read, or as that call ends. */
    union {
        uint64_t reserved_read_once;
        bool read_once;
    };
    uint64_t reserved[4];
} hexr_read_options;

/* Where one channel of a region goes. A subsampled channel delivers just the
 * samples it has there, side by side. Samples need no alignment. */
typedef struct hexr_read_slice {
    const char *channel;
    /* Of the samples in memory; it has no default. To uint, values are
     * truncated and limited to its range, and NaN becomes 0. */
    hexr_type type;
    void *data;         /* the top left sample of the region */
    ptrdiff_t x_stride; /* bytes to the next sample; default: the size of one */
    ptrdiff_t y_stride; /* bytes to the next row; default: x_stride times the samples in a row */
    bool optional;      /* if the part lacks the channel, deliver `fill` instead of failing */
    float fill;
} hexr_read_slice;

/* Reads the headers and offset tables. A part whose compression hexr lacks
 * opens, and fails only when its pixels are read. A part of a kind that hexr
 * does not know is left out, with a warning. */
HEXR_API hexr_status hexr_reader_open(hexr_source source, const hexr_read_options *options,
                                      hexr_reader **reader, hexr_error *error);
HEXR_API void hexr_reader_close(hexr_reader *reader);

/* The reader's copy of its context, with the default limits and allocator filled in. */
HEXR_API const hexr_context *hexr_reader_context(const hexr_reader *reader);

/* "exr", or the format that a provider gave. */
HEXR_API const char *hexr_reader_format(const hexr_reader *reader);
HEXR_API uint32_t hexr_reader_part_count(const hexr_reader *reader);
/* NULL if there is no such part. The header belongs to the reader. */
HEXR_API const hexr_header *hexr_reader_header(const hexr_reader *reader, uint32_t part);
/* Finds a part by its name or, failing that, by its index in decimal. The error
 * lists the parts that exist. */
HEXR_API hexr_status hexr_reader_find_part(const hexr_reader *reader, const char *name,
                                           uint32_t *part, hexr_error *error);

/* Reads a region of a flat part, from the chunks that overlap it. A NULL region
 * is all of the first part. After a failure the slices hold unspecified samples,
 * and the reader stays usable.
 *
 * Regions of any height are fast from the top down: once one starts where the
 * last ended, the reader decodes a little ahead, and keeps that for the next. */
HEXR_API hexr_status hexr_reader_read(hexr_reader *reader, const hexr_region *region,
                                      const hexr_read_slice *slices, size_t slice_count,
                                      hexr_error *error);

/* Stores how many samples each pixel of a deep region has, row by row. */
HEXR_API hexr_status hexr_reader_read_counts(hexr_reader *reader, const hexr_region *region,
                                             uint32_t *counts, hexr_error *error);

/* Reads the samples of a deep region, given the counts of the same region. Each
 * slice is one array, x_stride apart, of all samples pixel after pixel; it has
 * as many as the counts add up to, and no use for y_stride. */
HEXR_API hexr_status hexr_reader_read_deep(hexr_reader *reader, const hexr_region *region,
                                           const uint32_t *counts, const hexr_read_slice *slices,
                                           size_t slice_count, hexr_error *error);

/* Lists what an interrupted file lacks: runs of rows, or of tiles. Stores up to
 * `capacity` regions and returns how many there are, so 0 for a whole file. */
HEXR_API size_t hexr_reader_missing(hexr_reader *reader, hexr_region *regions, size_t capacity);

/* Fails if reading the part is bound to: its compression is unsupported, or it
 * is incomplete and the options do not allow that. Call it before allocating
 * for an untrusted image: if it passes without allow_partial, the file is large
 * enough to hold the pixels that its header claims. */
HEXR_API hexr_status hexr_reader_check(hexr_reader *reader, uint32_t part, hexr_error *error);

/* Supplies the pixels of an image that is not an OpenEXR file. */
typedef struct hexr_provider {
    const char *format;          /* such as "png" */
    const char *const *channels; /* all the header's, in the order `read` interleaves them */
    /* Fills `pixels` with whole rows from y on. It is called on the reader's
     * calling thread, mostly from top to bottom but possibly in any order. */
    hexr_status (*read)(void *user, int32_t y, uint32_t rows, float *pixels, hexr_error *error);
    void (*close)(void *user); /* may be NULL */
    void *user;
    union {
        /* In place of `read`, for a mipmap: the same, for rows of any of its levels. */
        uint64_t reserved_read_level;
        hexr_status (*read_level)(void *user, uint32_t level, int32_t y, uint32_t rows,
                                  float *pixels, hexr_error *error);
    };
    uint64_t reserved[3];
} hexr_provider;

/* Makes a reader of one part over a provider, so that all that takes a reader
 * works on any image. The header, which is copied, describes flat scanlines
 * without subsampling or, with `read_level`, a mipmap in tiles of any size.
 * `close` is called with the reader's, or now on failure. */
HEXR_API hexr_status hexr_reader_open_provider(const hexr_header *header,
                                               const hexr_provider *provider,
                                               const hexr_read_options *options,
                                               hexr_reader **reader, hexr_error *error);

#ifdef __cplusplus
}
#endif
#endif
