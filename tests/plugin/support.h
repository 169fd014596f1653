/* Files for the plugin tests, and what the plugins should make of them. */
#ifndef PLUGIN_SUPPORT_H
#define PLUGIN_SUPPORT_H

#include "support/files.h"
#include "support/test.h"

#define SAMPLE SAMPLES_DIR "/sunset.exr"

/* A group set-up: the tests run in a new folder, which holds these. */
#define TRANSLUCENT "translucent.exr" /* 2 x 1, and so dim that the curve only subtracts 0.04 */
#define NO_COVERAGE "light.exr"  /* 1 x TALL, all with the first of those colours and zero alpha */
#define LATE_COVERAGE "late.exr" /* the same, but for an alpha of 1 in the last row */
#define CUT "cut.exr"            /* the start of the sample */
#define VAST_FRAME "vast.exr"    /* one pixel in a display window of 16000 x 16000 */
#define TOO_WIDE "wide.exr"      /* 70000 x 1 */
#define SAVED "saved.exr"        /* for a test to write */
enum { TALL = 100 };
int enter_folder(void **state);

extern const uint8_t translucent_rgba[8];

/* The sample as the library tone-maps it. Release the pixels with hexr_free(). */
hexr_raster tonemap_sample(hexr_tonemap_options options);

/* The pixels that the tests save, and a check that a file holds their linear values. */
extern const uint8_t saved_rgba[8];
void assert_saved(hexr_source source, uint32_t channels, hexr_compression compression);

#endif
