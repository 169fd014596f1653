/* The PNG container, written around data that is compressed elsewhere. */
#ifndef HX_PNG_WRITE_CHUNKS_H
#define HX_PNG_WRITE_CHUNKS_H

#include "base/output.h"
#include "hexr/tonemap.h"

/* The cICP chunk, from ITU-T H.273: Rec.2020 primaries, the PQ transfer, RGB, full range. Data gets
 * no tag, so that viewers show its values as they are. */
static const uint8_t hx_png_pq_tag[] = {9, 16, 0, 1};

/* Zero is closed. It must not move while open. */
typedef struct hx_png_file {
    const hexr_context *context;
    hx_output *output;
    struct png_struct_def *png; /* libpng's, where the build has it */
    struct png_info_def *info;
    hexr_status status; /* why libpng is about to jump */
    hexr_error *error;
} hx_png_file;

/* Writes all that precedes the pixels. Failures of this and of later calls are
 * described in `error`. The file is to be closed after a failure too. */
hexr_status hx_png_begin(hx_png_file *file, hexr_sink sink, const hexr_raster *format,
                         const hexr_context *context, hexr_error *error);

/* Adds the next bytes of the zlib stream. */
hexr_status hx_png_add_data(hx_png_file *file, const uint8_t *bytes, size_t size);

/* Ends the file and commits it. */
hexr_status hx_png_end(hx_png_file *file);
void hx_png_close(hx_png_file *file);

#endif
