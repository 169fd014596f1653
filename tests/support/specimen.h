/* Small OpenEXR files in memory, made from a description and a function. */
#ifndef SPECIMEN_H
#define SPECIMEN_H

#include "base/bytes.h"
#include "support/ledger.h"
#include "support/test.h"

/* The bits of a sample: of a uint, or else of a float, also for a half channel.
 * `k` is the level's index, or the sample's in a deep pixel. */
typedef uint32_t specimen_sample_fn(const char *channel, int32_t x, int32_t y, uint32_t k);

/* Both lists end at the first entry without a name. */
typedef struct specimen_part {
    hexr_layout layout;
    hexr_channel channels[12];
    hexr_attribute attributes[6];
    specimen_sample_fn *sample;
    uint32_t (*count)(int32_t x, int32_t y); /* for a deep part */
} specimen_part;

/* clang-format off */
#define HALF_CHANNEL(text) {.name = (text), .type = HEXR_HALF}
#define FLOAT_CHANNEL(text) {.name = (text), .type = HEXR_FLOAT}
#define UINT_CHANNEL(text) {.name = (text), .type = HEXR_UINT}
#define TEXT_ATTRIBUTE(key, words) \
    {.name = (key), .type = HEXR_ATTRIBUTE_STRING, .value.string.text = (words)}
/* clang-format on */

/* Any bits that the channel can hold, NaN payloads included, from a hash of the place.
 * Names that start with "h" get those of halves. */
specimen_sample_fn specimen_noise;

/* Eighths from 0 to 8, which every type holds exactly. */
specimen_sample_fn specimen_ramp;

/* From 0 to 3 samples in each pixel. */
uint32_t specimen_few(int32_t x, int32_t y);

/* A file and a reader of it, whose warnings go to the log. */
typedef struct specimen {
    hexr_buffer file;
    hexr_reader *reader;
    warning_log log;
} specimen;

specimen *specimen_make(const specimen_part *parts, uint32_t count);

/* Takes over the file. */
specimen *specimen_open(hexr_buffer file, uint32_t threads);

/* What hexr_convert() makes of it. */
specimen *specimen_convert(const specimen *input, const hexr_convert_options *options);

void specimen_free(specimen *self);

/* One channel of one level, flattened if deep, as bits in the manner above; for free(). */
uint32_t *specimen_plane(const specimen *self, uint32_t part, uint32_t level, const char *channel);

/* Asserts that a part of the file has the samples of a description. */
void assert_samples(const specimen *self, uint32_t part, const specimen_part *wanted);

void assert_warned(const specimen *self, const char *words);

#endif
