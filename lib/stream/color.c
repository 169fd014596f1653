/* The stage that changes exposure and colour space. */
#include "color/curves.h"
#include "color/transfer.h"
#include "stream/stages.h"

#include <string.h>

typedef struct recoloring {
    hx_stream stream;
    hx_recoloring how;
    const hx_band *band;
    size_t triple_count;
    hx_triple triples[];
} recoloring;

static void mix(const float matrix[9], float *restrict red, float *restrict green,
                float *restrict blue, size_t width)
{
    float own[9];
    memcpy(own, matrix, sizeof own);
    for (size_t x = 0; x < width; x++) {
        const hx_rgb color = hx_transform(own, (hx_rgb){red[x], green[x], blue[x]});
        red[x] = color.r;
        green[x] = color.g;
        blue[x] = color.b;
    }
}

static void find_planes(const recoloring *self, size_t triple, size_t row, float *planes[3])
{
    for (size_t i = 0; i < 3; i++) {
        planes[i] = hx_band_row(self->band, self->triples[triple].channels[i], row);
    }
}

static hexr_status recolor_row(void *argument, size_t row, hx_scratch *scratch, hexr_error *error)
{
    (void)scratch;
    (void)error;
    const recoloring *self = argument;
    const hx_band *band = self->band;
    /* Deep samples are taken as one long row. */
    const size_t width = band->deep ? (size_t)band->deep_samples : band->region.box.width;
    const float gain = self->how.gain;
    float *planes[3];
    for (size_t i = 0; i < band->channel_count; i++) {
        if (self->stream.roles[i] == HEXR_LAYER_COLOR) {
            hexr_transfer_decode(self->how.from, hx_band_row(band, i, row), width);
        }
    }
    for (size_t i = 0; i < self->triple_count; i++) {
        find_planes(self, i, row, planes);
        hx_apply_system_gamma(self->how.from, planes, width);
        mix(self->triples[i].xyz ? self->how.xyz_matrix : self->how.matrix, planes[0], planes[1],
            planes[2], width);
    }
    for (size_t i = 0; gain != 1 && i < band->channel_count; i++) {
        float *values = hx_band_row(band, i, row);
        const size_t count = self->stream.roles[i] == HEXR_LAYER_COLOR ? width : 0;
        for (size_t x = 0; x < count; x++) {
            values[x] *= gain;
        }
    }
    for (size_t i = 0; i < self->triple_count; i++) {
        find_planes(self, i, row, planes);
        hx_undo_system_gamma(self->how.to, planes, width);
    }
    for (size_t i = 0; i < band->channel_count; i++) {
        if (self->stream.roles[i] == HEXR_LAYER_COLOR) {
            hexr_transfer_encode(self->how.to, hx_band_row(band, i, row), width);
        }
    }
    return HEXR_OK;
}

static hexr_status fill(hx_stream *stream, hx_band *band, hexr_error *error)
{
    recoloring *self = (recoloring *)stream;
    HX_TRY(hx_stream_fill(stream->from, band, error));
    self->band = band;
    return hx_spread(stream, band->deep ? 1 : band->region.box.height, hx_band_row_bytes(band),
                     recolor_row, self, error);
}

hexr_status hx_add_color(hx_stream **stream, const hx_recoloring *how, const hx_triple *triples,
                         size_t count, hexr_error *error)
{
    recoloring *self = hx_stage_new(stream, sizeof *self + count * sizeof *triples, fill, error);
    if (self == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    self->how = *how;
    for (; self->triple_count < count; self->triple_count++) {
        self->triples[self->triple_count] = triples[self->triple_count];
    }
    return HEXR_OK;
}
