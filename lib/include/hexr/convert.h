/* Packing any image into an OpenEXR file, and checking what that did to it.
 *
 * These functions use the reader's context for memory, threads, progress and
 * warnings. They work a band at a time, so memory does not grow with the height,
 * except that the levels added to a mipmap wait there, compressed, for their turn. */
#ifndef HEXR_CONVERT_H
#define HEXR_CONVERT_H

#include "hexr/reader.h"

#ifdef __cplusplus
extern "C" {
#endif

/* How the type of each stored channel is chosen. Uint channels always stay uint. */
typedef enum hexr_type_rule {
    /* Half for colour and alpha. Depth, positions, motion vectors, IDs and
     * Cryptomatte, which half would ruin, stay as they are. */
    HEXR_TYPES_AUTO = 0,
    HEXR_TYPES_HALF = 1, /* with a warning for each kind of data that AUTO would spare */
    HEXR_TYPES_FLOAT = 2,
    HEXR_TYPES_KEEP = 3 /* every bit is kept, unless the compression is lossy */
} hexr_type_rule;

/* By default every part, level, channel, window and attribute is kept. */
typedef struct hexr_convert_options {
    hexr_type_rule types;
    /* A deep part gets ZIPS in place of a compression that it cannot have. */
    hexr_compression compression;
    bool keep_compression; /* each part's own, instead of `compression` */
    hexr_effort effort;
    float dwa_level; /* default: the part's dwaCompressionLevel attribute, else 45 */
    hexr_rounding rounding;
    hexr_overflow overflow; /* HEXR_OVERFLOW_FLOAT reads the input twice */

    const char *part; /* only this part: a name or an index */
    /* Only this layer and those nested in it, with the channels' names unchanged.
     * Failing that, the layer that hexr_picture_open() finds by this name. */
    const char *layer;
    /* Only these channels: full names or, with `layer`, names within it. Parts
     * that have none of them are left out. */
    const char *const *channels;
    size_t channel_count;

    uint32_t
        tile_size; /* square tiles; default: as the input is, or 64 where a mipmap needs them */
    /* Adds levels, filtered in linear light, to parts that have one. IDs are
     * picked, not blended, and a NaN or an infinity does not spread. */
    bool mipmap;
    bool mipmap_round_up; /* when halving an odd size */
    bool flatten;         /* deep parts become flat; see hexr_reader_read_flat() */

    const hexr_attribute *attributes; /* set in every part */
    size_t attribute_count;

    bool verify; /* read the file back, as hexr_verify() does, before it is put in place */
    uint64_t reserved[8];
} hexr_convert_options;

/* What became of one channel, over all its levels. */
typedef struct hexr_channel_report {
    const char *name;
    const char *part_name; /* NULL if the part has none */
    uint32_t part;         /* in the output */
    hexr_type input_type, stored_type;
    bool lossy;         /* the compression alters it, so no exact value is predicted */
    uint64_t overflows; /* finite values too large for half: clamped, or made infinite */
    float peak;         /* the largest of their magnitudes */

    /* The rest is zero unless the file was verified. */
    uint64_t samples;
    uint64_t mismatches; /* samples that are not what the rounding rule predicts */
    uint64_t flushed;    /* not zero in the input, and zero in the file */
    uint64_t non_finite; /* infinities and NaN in the input */
    /* The largest |stored - input| over finite inputs that did not overflow, and
     * the largest ratio of that to |input|. In the ratio, inputs count as at
     * least 2^-14, below which half has a fixed step. */
    double max_error, max_relative_error;
    uint64_t reserved[6];
} hexr_channel_report;

typedef struct hexr_report {
    bool verified;
    /* Nothing mismatched and, under HEXR_OVERFLOW_ERROR, nothing overflowed. */
    bool passed;
    uint32_t part_count;
    uint64_t input_bytes; /* of the samples that were read, uncompressed, in the input's types */
    uint64_t raw_bytes;   /* of the samples that were stored, uncompressed */
    uint64_t file_bytes;
    const hexr_channel_report *channels; /* part after part, in the file's order */
    size_t channel_count;
    uint64_t reserved[8];
} hexr_report;

/* Writes what the reader holds as an OpenEXR file, warning of whatever that
 * damages. `report` may be NULL; otherwise it gets a new report on success.
 *
 * Fails as reading and writing do; with HEXR_ERROR_NOT_FOUND for a part, layer
 * or channel that does not exist; with HEXR_ERROR_UNSUPPORTED for tiles of
 * subsampled channels or a mipmap of deep pixels; and with HEXR_ERROR_MISMATCH
 * if options->verify finds a wrong sample. The sink then gets nothing under its
 * name. It may name the file that the reader has open. */
HEXR_API hexr_status hexr_convert(hexr_reader *reader, hexr_sink sink,
                                  const hexr_convert_options *options, hexr_report **report,
                                  hexr_error *error);

/* Packs into memory exactly as hexr_convert() would, decodes the result, and
 * holds each sample against what the rounding rule predicts. Mismatches and
 * overflows are findings, not failures: see report->passed. */
HEXR_API hexr_status hexr_verify(hexr_reader *reader, const hexr_convert_options *options,
                                 hexr_report **report, hexr_error *error);

/* A report does not depend on its reader, and lasts until this call. */
HEXR_API void hexr_report_free(hexr_report *report);

/* As hexr_reader_read(), for flat and deep parts alike. The samples of a deep
 * pixel are split where volumes overlap, merged where they coincide, sorted and
 * composited front to back. Z, ZBack and IDs are not blended: they come from the
 * nearest sample that is not transparent. An empty pixel is zero throughout. */
HEXR_API hexr_status hexr_reader_read_flat(hexr_reader *reader, const hexr_region *region,
                                           const hexr_read_slice *slices, size_t slice_count,
                                           hexr_error *error);

#ifdef __cplusplus
}
#endif
#endif
