/* Measuring images: the statistics of one, and the differences between two.
 *
 * These functions use the (first) reader's context and work a band at a time.
 * Their results do not depend on the readers, and last until they are freed. */
#ifndef HEXR_COMPARE_H
#define HEXR_COMPARE_H

#include "hexr/reader.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct hexr_channel_stats {
    const char *name;
    uint64_t samples;
    uint64_t nans, infinities;
    double min, max, mean; /* of the finite samples; NaN if there are none */
    uint64_t reserved[6];
} hexr_channel_stats;

typedef struct hexr_stats {
    const hexr_channel_stats *channels; /* in the header's order */
    size_t channel_count;
    uint32_t most_samples; /* in any one pixel of a deep part; 0 for a flat one */
    uint64_t reserved[6];
} hexr_stats;

/* Measures the stored samples of a part's first level. Fails as reading does. */
HEXR_API hexr_status hexr_measure(hexr_reader *reader, uint32_t part, hexr_stats **stats,
                                  hexr_error *error);
HEXR_API void hexr_stats_free(hexr_stats *stats);

typedef struct hexr_diff_options {
    double tolerance; /* samples differ if |a - b| is more than this */
    bool heat_map;
    uint64_t reserved[8];
} hexr_diff_options;

/* One pair of channels, over all the levels that both have. NaN equals NaN. The
 * error is infinite where samples differ and one of them is not finite. */
typedef struct hexr_channel_diff {
    const char *name;      /* in the first image, unless that has it only by implication */
    const char *part_name; /* NULL if the part has none */
    uint32_t part;         /* in the first image */
    uint64_t samples;
    uint64_t differing; /* by more than the tolerance */
    double max_error;
    double rmse; /* of the finite errors */
    double psnr; /* in dB, for a peak of 1; infinite if the RMSE is 0 */
    /* The first pixel with the largest error, and its two values; zero if there is no error. */
    int32_t worst_x, worst_y;
    uint32_t worst_level_x, worst_level_y;
    double worst_a, worst_b;
    uint64_t reserved[6];
} hexr_channel_diff;

/* A difference in anything but sample values. */
typedef struct hexr_structure_diff {
    /* A stable word: "parts", "channels", "sampling", "data-window", "display-window",
     * "levels", "deep", "type", "compression", "tiles", "line-order" or "attribute". */
    const char *kind;
    const char *message; /* one line, escaped as an error's is */
    /* The images differ by this alone. It is false for how samples are stored, for
     * attributes, and for what one of two different formats merely implies. */
    bool significant;
    uint64_t reserved[2];
} hexr_structure_diff;

typedef struct hexr_diff {
    bool equal; /* no differing sample, and no significant difference in structure */
    const hexr_channel_diff *channels;
    size_t channel_count;
    const hexr_structure_diff *structure;
    size_t structure_count;
    /* If asked for: packed 8-bit sRGB triples, top row first, of the first pair
     * of parts that differs, or else the first pair. Pixels within the tolerance
     * are black; the rest run from blue through red and yellow to white, for the
     * largest error, on a logarithmic scale. */
    const uint8_t *heat_map;
    uint32_t heat_map_width, heat_map_height;
    uint64_t reserved[8];
} hexr_diff;

/* Compares two images of any formats. Parts are paired by name, else in order,
 * but a lone colour image goes with the other's beauty part. Channels are paired
 * by name; grey stands for equal R, G and B, and a missing alpha for 1.
 * Where data windows differ, their overlap is compared. Two deep parts are
 * compared sample by sample, and a deep part is flattened to meet a flat one.
 *
 * Differences are findings, not failures: see diff->equal. Fails as reading
 * does, with a message that starts "first image" or "second image". */
HEXR_API hexr_status hexr_compare(hexr_reader *first, hexr_reader *second,
                                  const hexr_diff_options *options, hexr_diff **diff,
                                  hexr_error *error);
HEXR_API void hexr_diff_free(hexr_diff *diff);

#ifdef __cplusplus
}
#endif
#endif
