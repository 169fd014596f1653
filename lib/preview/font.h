/* A small bitmap font for labels. */
#ifndef HX_FONT_H
#define HX_FONT_H

#include <stdbool.h>
#include <stdint.h>

/* Capitals are seven rows high; the last two rows are for descenders. */
enum { HX_GLYPH_WIDTH = 5, HX_GLYPH_HEIGHT = 9, HX_GLYPH_ADVANCE = 6 };

/* Whether that pixel of the glyph is inked. A byte without a glyph shows as '?'. */
bool hx_glyph_covers(char character, uint32_t x, uint32_t y);

#endif
