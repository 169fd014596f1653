/* A whole OpenEXR file held plainly in memory, to generate, write, read and compare. */
#ifndef MODEL_H
#define MODEL_H

#include "hexr/hexr.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { MODEL_NAME = 256 };

typedef struct model_level {
    uint32_t x, y;
    hexr_box box;
    uint32_t *counts;  /* deep only */
    uint8_t **samples; /* by channel, packed, in the channel's own type */
} model_level;

typedef struct model_part {
    char name[MODEL_NAME]; /* may be empty */
    hexr_layout layout;
    size_t channel_count, level_count;
    hexr_channel *channels; /* ascending by name */
    model_level *levels;
} model_part;

typedef struct model {
    uint32_t part_count;
    model_part *parts;
} model;

typedef enum model_content {
    MODEL_SMOOTH,  /* like a photograph: gradients, a little grain, flat patches */
    MODEL_NOISE,   /* random bits, which do not compress */
    MODEL_SPECIAL, /* smooth, strewn with zeros, subnormals, infinities and NaNs */
    MODEL_FLAT
} model_content;

/* A part is built in this order. A new level has zero counts and no samples yet. */
model_part *model_add_part(model *file, const char *name, const hexr_layout *layout);
void model_add_channel(model_part *part, hexr_channel channel);
model_level *model_add_level(model_part *part, uint32_t x, uint32_t y, hexr_box box);
void model_allocate_samples(const model_part *part, model_level *level);
void model_free(model *file);

size_t model_sample_count(const model_part *part, const model_level *level, size_t channel);

/* Adds a part with all its levels filled. `channels` is a list such as
 * "A:h B:f RY:h2x2l id:u": the type, then any sampling, then l for pLinear. */
model_part *model_generate(model *file, const char *name, hexr_layout layout, const char *channels,
                           model_content content, uint64_t seed);

/* A header for the part, for hexr_header_free(). */
hexr_status model_header(const model_part *part, const hexr_context *context, hexr_header **header,
                         hexr_error *error);

/* Writes flat parts in bands of this many rows; 0 is a level at a time. */
hexr_status model_write(const model *file, hexr_sink sink, const hexr_write_options *options,
                        uint32_t band, hexr_error *error);

/* Free the model even on failure. */
hexr_status model_read(hexr_source source, const hexr_read_options *options, model *file,
                       hexr_error *error);
hexr_status model_read_from(hexr_reader *reader, model *file, hexr_error *error);

/* Writes with the default options, for free(). */
hexr_buffer model_bytes(const model *file);

/* The test fails unless structure and bits are the same. Two decoders of one DWA
 * file may round its lossy channels differently, which `across_decoders` allows. */
void model_assert_equal(const model *a, const model *b, bool across_decoders);

#ifdef __cplusplus
}
#endif
#endif
