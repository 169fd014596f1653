/* What reading and writing a component share: its memory, and the wavelet down its columns. */
#include "codec/htj2k/pyramid.h"

enum { ALIGNMENT = 64 };

/* Hands out parts of one buffer. Without the buffer, it only adds up their sizes. */
typedef struct carver {
    uint8_t *buffer;
    uint64_t used;
} carver;

static void *carve(carver *from, uint64_t size)
{
    uint8_t *start = from->buffer != NULL ? from->buffer + from->used : NULL;
    from->used = hx_add(from->used, hx_mul(hx_ceil_div(size, ALIGNMENT), ALIGNMENT));
    return start;
}

_Static_assert(HX_J2K_MARGIN >= 2 * HX_HT_GROUP, "a group of quads may start at a row's end");

static uint8_t *carve_row(carver *from, hx_j2k_number number, uint32_t width)
{
    (void)carve(from, HX_J2K_MARGIN * hx_j2k_size_of(number));
    return carve(from, ((uint64_t)width + HX_J2K_MARGIN) * hx_j2k_size_of(number));
}

static hx_j2k_resolution carve_resolution(carver *from, const hx_j2k_component *component,
                                          uint32_t index, hx_j2k_needs_fn *needs)
{
    const hx_j2k_number number = hx_j2k_number_of(component);
    const uint32_t halvings = component->style.levels - index;
    hx_j2k_resolution resolution = {.width = hx_j2k_shrink(component->width, halvings),
                                    .height = hx_j2k_shrink(component->height, halvings)};
    for (size_t i = 0; i < hx_j2k_bands_in(index); i++) {
        hx_j2k_strip *strip = &resolution.strips[i];
        strip->band = &component->bands[hx_j2k_first_band(index) + i];
        const hx_j2k_needs most = needs(strip->band);
        strip->rows[0] = carve_row(from, number, strip->band->width);
        strip->rows[1] = carve_row(from, number, strip->band->width);
        strip->blocks = carve(from, most.blocks);
        strip->room = carve(from, most.room);
    }
    for (size_t i = 0; index > 0 && i < hx_j2k_steps(number) + 2 && i < resolution.height; i++) {
        resolution.ring[i] = carve_row(from, number, resolution.width);
    }
    return resolution;
}

static void carve_pyramid(carver *from, const hx_j2k_component *component, hx_j2k_needs_fn *needs,
                          hx_j2k_pyramid *pyramid)
{
    pyramid->resolutions = carve(from, (pyramid->top + 1) * sizeof *pyramid->resolutions);
    pyramid->spare = carve_row(from, pyramid->number, component->width);
    for (uint32_t index = 0; index <= pyramid->top; index++) {
        const hx_j2k_resolution resolution = carve_resolution(from, component, index, needs);
        if (pyramid->resolutions != NULL) {
            pyramid->resolutions[index] = resolution;
        }
    }
}

hexr_status hx_j2k_build_pyramid(hx_scratch *scratch, const hx_j2k_component *component,
                                 hx_j2k_needs_fn *needs, hx_j2k_pyramid *pyramid, hexr_error *error)
{
    *pyramid = (hx_j2k_pyramid){.coder = hx_ht_best(),
                                .kernels = hx_j2k_best(),
                                .number = hx_j2k_number_of(component),
                                .top = component->style.levels};
    carver measure = {0};
    carve_pyramid(&measure, component, needs, pyramid);
    carver memory = {.buffer = hx_scratch_take(scratch, measure.used, 1, error)};
    if (memory.buffer == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    carve_pyramid(&memory, component, needs, pyramid);
    return HEXR_OK;
}

void hx_j2k_lift_row(const hx_j2k_pyramid *pyramid, const hx_j2k_resolution *resolution,
                     uint32_t step, bool inverse, int64_t y)
{
    if (y < 0 || y >= resolution->height || resolution->height == 1) {
        return;
    }
    const uint32_t row = (uint32_t)y;
    const uint32_t above = row > 0 ? row - 1 : 1;
    const uint32_t below = row + 1 < resolution->height ? row + 1 : row - 1;
    pyramid->kernels->lift(pyramid->number, step, inverse,
                           hx_j2k_ring_row(pyramid, resolution, row),
                           hx_j2k_ring_row(pyramid, resolution, above),
                           hx_j2k_ring_row(pyramid, resolution, below), resolution->width);
}

hx_j2k_exact hx_j2k_exact_row(const hx_j2k_component *components, size_t count)
{
    hx_j2k_exact row = {
        .number = hx_j2k_number_of(components), .count = count, .width = components->plane->width};
    for (size_t c = 0; c < count; c++) {
        const uint32_t sign = 1U << (hx_j2k_bits(&components[c]) - 1);
        row.if_negative[c] = components[c].curve.type != HX_J2K_NO_CURVE ? sign - 1 : 0;
        row.always[c] = components[c].channel->type == HEXR_UINT ? sign : 0;
    }
    return row;
}
