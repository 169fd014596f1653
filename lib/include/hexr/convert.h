/* Packing any image into an OpenEXR file, and checking what that did to it.
 *
 * These functions use the reader's context for memory, threads, progress and
 * warnings. They work a band at a time, so memory does not grow with the height;
 * only an environment map that is resampled is held whole. What must wait for its turn, as a
 * mipmap's smaller levels do, waits in a temporary file. */
#ifndef HEXR_CONVERT_H
#define HEXR_CONVERT_H

#include "hexr/edit.h"
#include "hexr/reader.h"
#include "hexr/writer.h"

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
     * picked, not blended, and a NaN or an infinity does not spread. Parts
     * that have levels keep them, unless `edit` names a filter other than the default. */
    bool mipmap;
    bool mipmap_round_up; /* when halving an odd size */
    bool flatten;         /* deep parts become flat; see hexr_reader_read_flat() */

    const hexr_attribute *attributes; /* set in every part */
    size_t attribute_count;

    bool verify; /* read the file back, as hexr_verify() does, before it is put in place */

    /* Where a crop or a new size leaves an input's levels wrong, they are made anew. */
    union {
        uint64_t reserved_edit;
        const hexr_edit_options *edit;
    };
    union {
        uint64_t reserved_scanlines;
        bool scanlines; /* no tiles, and only the first level */
    };
    union {
        uint64_t reserved_quality;
        uint32_t quality; /* of LJ2K; see hexr_write_options */
    };
    /* Verifies, and fails if the report's max_error is larger. Default: no bound. DBL_MIN
     * allows no error at all. */
    double tolerance;
    uint64_t reserved[4];
} hexr_convert_options;

/* What became of one channel, over all its levels. */
typedef struct hexr_channel_report {
    const char *name;
    const char *part_name; /* NULL if the part has none */
    uint32_t part;         /* in the output */
    hexr_type input_type, stored_type;
    bool lossy;         /* the compression alters it; only PXR24 and B44 are predicted */
    uint64_t overflows; /* finite values too large for half: clamped, or made infinite */
    float peak;         /* the largest of their magnitudes */

    /* The rest is zero unless the file was verified. */
    uint64_t samples;
    uint64_t mismatches; /* samples that are not what rounding and compression predict */
    uint64_t flushed;    /* not zero in the input, and zero in the file */
    uint64_t non_finite; /* infinities and NaN in the input */
    /* The largest |stored - input| over finite inputs that did not overflow, and
     * the largest ratio of that to |input|. In the ratio, inputs count as at
     * least 2^-14, below which half has a fixed step. */
    double max_error, max_relative_error;
    double psnr; /* of a lossy channel, over the same inputs: in dB, for a peak of 1 */

    union {
        uint64_t reserved_compression;
        hexr_compression compression; /* of its part, verified or not */
    };
    uint64_t reserved[4];
} hexr_channel_report;

typedef struct hexr_report {
    bool verified;
    /* Nothing mismatched, exceeded the tolerance or, under HEXR_OVERFLOW_ERROR, overflowed. */
    bool passed;
    uint32_t part_count;
    uint64_t input_bytes; /* of the samples that were read, uncompressed, in the input's types */
    uint64_t raw_bytes;   /* of the samples that were stored, uncompressed */
    uint64_t file_bytes;
    const hexr_channel_report *channels; /* part after part, in the file's order */
    size_t channel_count;
    uint64_t repaired; /* the samples that hexr_edit_options.fix_nonfinite filled */

    /* The rest is zero unless the file was verified. */
    double max_error; /* the largest of any channel */
    double psnr;      /* over all lossy channels; infinite if they have no error */
    bool lossy;       /* there are such channels */
    bool ruined;      /* in some part their errors are a tenth of their values, as seen */
    uint8_t reserved_bytes[6];
    uint64_t reserved[4];
} hexr_report;

/* Writes what the reader holds as an OpenEXR file, warning of whatever that
 * damages. `report` may be NULL; otherwise it gets a new report on success.
 *
 * Fails as reading and writing do; with HEXR_ERROR_NOT_FOUND for a part, layer
 * or channel that does not exist; with HEXR_ERROR_UNSUPPORTED for tiles of
 * subsampled channels or a mipmap of deep pixels; and with HEXR_ERROR_MISMATCH
 * if options->verify finds a wrong sample, or an error over the tolerance. The
 * sink then gets nothing under its name. It may name the file that the reader has open. */
HEXR_API hexr_status hexr_convert(hexr_reader *reader, hexr_sink sink,
                                  const hexr_convert_options *options, hexr_report **report,
                                  hexr_error *error);

/* Gives the sink for one layer's file, which must stay valid until the call returns. `name` is
 * the layer's, made safe as part of a path and unlike all others even without regard to case. */
typedef hexr_status (*hexr_layer_sink_fn)(void *user, const char *name, hexr_sink *sink,
                                          hexr_error *error);

/* As hexr_convert(), but writes each chosen layer as a file of its own, reading the input once.
 * Its channels are R, G and B, or Y, and perhaps A; they are flat and of full size, and all but
 * colour is tagged "data". No file is put in place before all are written. In the report each
 * file counts as a part, whose name is the one that `sink_for` was given. */
HEXR_API hexr_status hexr_convert_split(hexr_reader *reader, hexr_layer_sink_fn sink_for,
                                        void *user, const hexr_convert_options *options,
                                        hexr_report **report, hexr_error *error);

/* Takes the result of a conversion in place of an OpenEXR writer: another file format, or a
 * texture on a GPU. Its functions are called on the calling thread, and a failure ends the call. */
typedef struct hexr_receiver {
    /* The header, which lasts until the call returns, has channels as for hexr_convert_split().
     * It has one level, or all those of a mipmap whose odd sizes round down.
     *
     * A cube map, whose "envmap" attribute is 1, is made for a GPU: its samples lie at the texels'
     * centres, and not on the cube's edges as in OpenEXR, whose cubes are resampled for that. The
     * faces have OpenEXR's order and orientation. In a level that is N wide they are the first
     * six times N rows. Ignore any further rows, and the levels that are too low for six faces. */
    hexr_status (*begin)(void *user, const hexr_header *header, hexr_error *error);
    /* Whole rows of one level, with a slice for each channel, in the header's order and types.
     * Each level comes from the top down, but the levels may take turns. */
    hexr_status (*write)(void *user, const hexr_region *region, const hexr_write_slice *slices,
                         size_t slice_count, hexr_error *error);
    /* Stores the size of the result, for the report. `reader` is NULL unless the options ask for
     * verification; it then gets a reader of the result, which the conversion closes. */
    hexr_status (*finish)(void *user, uint64_t *size, hexr_reader **reader, hexr_error *error);
    void *user;
    uint64_t reserved[4];
} hexr_receiver;

/* As hexr_convert(), for the beauty layer among those chosen, with a warning if that leaves
 * others out. The options for compression and tiles do not apply. Keep what the receiver
 * made only if this succeeds. */
HEXR_API hexr_status hexr_convert_for(hexr_reader *reader, const hexr_receiver *receiver,
                                      const hexr_convert_options *options, hexr_report **report,
                                      hexr_error *error);

/* Packs exactly as hexr_convert() would, into a temporary file, decodes the result, and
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
