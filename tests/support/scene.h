/* Small files in memory, described in a line, for the tests of pictures and previews. */
#ifndef SCENE_H
#define SCENE_H

#include "support/test.h"

/* The value of a channel at a pixel. `index` is the channel's place in scene_part.channels. */
typedef float scene_paint(const void *user, uint32_t index, int32_t x, int32_t y, uint32_t level);

typedef struct scene_part {
    /* Names between commas, float unless followed by ":h" (half), ":u" (uint)
     * or ":2" (sampled 2 by 2). */
    const char *channels;
    const char *name, *view;
    hexr_layout layout; /* default: 4 by 3 pixels */
    /* Default: with `user` an array of one float for each channel, or else zeros. */
    scene_paint *paint;
    const void *user;
    hexr_attribute attributes[3]; /* those that have a name */
    const char *color_space;      /* of the first part: what the reader is told */
} scene_part;

typedef struct scene {
    hexr_buffer file;
    hexr_reader *reader;
} scene;

/* `context` is the reader's, and may be NULL. */
scene open_parts(const scene_part *parts, uint32_t count, const hexr_context *context);
scene open_scene(scene_part part);
void close_scene(scene *opened);

hexr_attribute text_attribute(const char *name, const char *text);
hexr_attribute primaries_attribute(const char *color_space);

/* Tone-maps a part; `report` may be NULL. The pixels are for free(). */
hexr_raster preview_of(scene_part part, hexr_tonemap_options options, hexr_tonemap_report *report);
uint32_t code_at(const hexr_raster *raster, uint32_t x, uint32_t y, uint32_t channel);

/* IEC 61966-2-1, in double precision. */
double srgb_encoded(double linear);
double srgb_decoded(double encoded);

#define assert_near(got, wanted, tolerance)                                                        \
    check_near((got), (wanted), (tolerance), __FILE__, __LINE__)

void check_near(double got, double wanted, double tolerance, const char *file, int line);

#endif
