/* PNG's row in the table of formats. */
#include "formats/png/chunks.h"
#include "formats/table.h"

const hx_format hx_png_format = {.about = {.name = "png",
                                           .title = "PNG",
                                           .extensions = HX_EXTENSIONS("png"),
                                           .output = HEXR_OUTPUT_PREVIEW},
                                 .signatures = {HX_AT(0, "\x89PNG")},
                                 .open = hx_png_open,
                                 .write_raster = hx_png_write};
