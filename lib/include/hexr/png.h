/* Writing PNG files. Part of libhexr-formats, so hexr.h does not include it. */
#ifndef HEXR_PNG_H
#define HEXR_PNG_H

#include "hexr/tonemap.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Tone-maps a picture into a PNG that is tagged with its encoding, a band at a
 * time and under the reader's context. `report` may be NULL. Fails as
 * hexr_tonemap() does, or when the sink does. */
HEXR_API hexr_status hexr_tonemap_png(hexr_reader *reader, hexr_sink sink,
                                      const hexr_tonemap_options *options,
                                      hexr_tonemap_report *report, hexr_error *error);

/* Saves a raster as a PNG that is tagged with its encoding. `context` may be
 * NULL. Fails for an impossible raster, for lack of memory, or when the sink does. */
HEXR_API hexr_status hexr_save_png(hexr_sink sink, const hexr_raster *raster,
                                   const hexr_context *context, hexr_error *error);

#ifdef __cplusplus
}
#endif
#endif
