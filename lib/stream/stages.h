/* The stages. Each of these functions puts one at the end of a chain, and makes *stream
 * that; close *stream even on failure. Only the first two, and that for colour,
 * take deep pixels. */
#ifndef HX_STAGES_H
#define HX_STAGES_H

#include "stream/resampler.h"

/* flatten.c: composites deep pixels, and adds nothing to flat ones. It comes right after
 * the source, whose channels are float or uint, and reads the depths and alphas it needs. */
hexr_status hx_add_flatten(hx_stream **stream, hexr_error *error);

/* frame.c: shows a box of one level, with zeros where there are no pixels, at another
 * corner. No channel is subsampled, and deep pixels take no zeros. */
hexr_status hx_add_frame(hx_stream **stream, const hexr_region *shown, int32_t x, int32_t y,
                         hexr_error *error);

/* The smallest box that holds all pixels of the first level that are not zero, or that have
 * deep samples; one pixel if there are none. It reads the whole level. */
hexr_status hx_find_content(hx_stream *stream, hexr_box *box, hexr_error *error);

/* The indices of three channels that make a colour: R, G and B; or Y, RY and BY. */
typedef struct hx_triple {
    size_t channels[3];
    bool xyz; /* their names make them CIE XYZ, whatever the primaries of the others */
} hx_triple;

/* chroma.c: brings all channels, which are float or uint, to full size, and turns these
 * triples of luminance and chroma into red, green and blue. */
hexr_status hx_add_chroma(hx_stream **stream, const hx_triple *triples, size_t count,
                          hexr_error *error);

/* repair.c: fills NaN and infinity from their neighbours, and adds to *count how many. The
 * channels are float or uint, and of full size. */
hexr_status hx_add_repair(hx_stream **stream, uint64_t *count, hexr_error *error);

typedef struct hx_recoloring {
    hexr_transfer from, to;
    float gain;
    float matrix[9], xyz_matrix[9]; /* for the triples */
} hx_recoloring;

/* color.c: changes the channels whose role is colour, which are float and of full size. */
hexr_status hx_add_color(hx_stream **stream, const hx_recoloring *how, const hx_triple *triples,
                         size_t count, hexr_error *error);

/* resize.c: resamples a region, which may be empty, into a data window. The channels are float
 * or uint, and of full size. Only whole rows of the result can be read. */
hexr_status hx_add_resize(hx_stream **stream, const hexr_region *source, const hexr_box *result,
                          const hx_resampling *how, hexr_error *error);

#endif
