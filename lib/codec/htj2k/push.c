/* Writing a component: each resolution pushes rows to the one below, and into its blocks. */
#include "codec/htj2k/pyramid.h"

static size_t block_room(const hx_j2k_band *band, uint32_t column)
{
    return hx_ht_writer_room(hx_ht_quads(hx_j2k_block_side(band->width, band->block_x, column)),
                             hx_ht_quads(hx_j2k_block_side(band->height, band->block_y, 0)),
                             band->planes);
}

hx_j2k_needs hx_j2k_writing_needs(const hx_j2k_band *band)
{
    return (hx_j2k_needs){(uint64_t)band->columns * sizeof(hx_ht_writer),
                          (uint64_t)band->columns * block_room(band, 0)};
}

static void open_strip(const hx_j2k_strip *strip, uint32_t row)
{
    const hx_j2k_band *band = strip->band;
    const uint32_t down = hx_ht_quads(hx_j2k_block_side(band->height, band->block_y, row));
    const size_t room = block_room(band, 0);
    for (uint32_t column = 0; column < band->columns; column++) {
        hx_ht_start((hx_ht_writer *)strip->blocks + column,
                    hx_ht_quads(hx_j2k_block_side(band->width, band->block_x, column)), down,
                    strip->room + column * room);
    }
}

static void close_strip(const hx_j2k_pyramid *pyramid, const hx_j2k_strip *strip, uint32_t row)
{
    const hx_j2k_band *band = strip->band;
    hx_j2k_output *out = pyramid->segments;
    for (uint32_t column = 0; column < band->columns; column++) {
        hx_ht_writer *writer = (hx_ht_writer *)strip->blocks + column;
        if (out->size + hx_ht_segment_bound(writer) > out->room) {
            out->size = out->room + 1;
            return;
        }
        const size_t size = hx_ht_finish(pyramid->coder, writer, out->bytes + out->size);
        band->segments[(size_t)row * band->columns + column] =
            (hx_j2k_segment){(uint32_t)out->size, (uint16_t)size, (uint8_t)band->planes};
        out->size += size;
    }
}

/* Row y of the sub-band is in its place in the strip. */
static void band_row(const hx_j2k_pyramid *pyramid, const hx_j2k_strip *strip, uint32_t y)
{
    const hx_j2k_band *band = strip->band;
    const size_t size = hx_j2k_size_of(pyramid->number);
    const bool last = y + 1 == band->height;
    if (pyramid->number == HX_J2K_REAL) {
        pyramid->kernels->quantise(strip->rows[y % 2], band->width, band->step, band->planes);
    }
    memset(strip->rows[y % 2] + band->width * size, 0, 2 * HX_HT_GROUP * size);
    if (y % 2 == 0 && !last) {
        return;
    }
    if (y % 2 == 0) {
        memset(strip->rows[1], 0, (band->width + 2 * (size_t)HX_HT_GROUP) * size);
    }
    const uint32_t within = y & ((1U << band->block_y) - 1);
    if (within < 2) {
        open_strip(strip, y >> band->block_y);
    }
    for (size_t column = 0; column < band->columns; column++) {
        const size_t offset = (column << band->block_x) * size;
        const hx_ht_rows rows = {strip->rows[0] + offset, strip->rows[1] + offset, size == 8};
        pyramid->coder->write_row((hx_ht_writer *)strip->blocks + column, &rows);
    }
    if (last || within + 1 == 1U << band->block_y) {
        close_strip(pyramid, strip, y >> band->block_y);
    }
}

static uint8_t *next_row(const hx_j2k_pyramid *pyramid, uint32_t index)
{
    const hx_j2k_resolution *resolution = &pyramid->resolutions[index];
    return index == 0 ? resolution->strips->rows[resolution->next % 2]
                      : hx_j2k_ring_row(pyramid, resolution, resolution->next);
}

/* Recursion goes as deep as there are levels. */
/* NOLINTBEGIN(misc-no-recursion) */
static void push(hx_j2k_pyramid *pyramid, uint32_t index);

/* Applies the wavelet along row y, if the resolution has such a row. */
static void split_row(hx_j2k_pyramid *pyramid, uint32_t index, int64_t row)
{
    const hx_j2k_resolution *resolution = &pyramid->resolutions[index];
    if (row < 0 || row >= resolution->height) {
        return;
    }
    const uint32_t y = (uint32_t)row;
    const hx_j2k_strip *low = &resolution->strips[1];
    const hx_j2k_strip *high = &resolution->strips[y % 2 * 2];
    const hx_j2k_halves halves = {.number = pyramid->number,
                                  .width = resolution->width,
                                  .row = hx_j2k_ring_row(pyramid, resolution, y),
                                  .low = y % 2 == 0 ? next_row(pyramid, index - 1)
                                                    : low->rows[y / 2 % 2],
                                  .high = high->rows[y / 2 % 2],
                                  .scale = hx_j2k_row_scale(resolution, y, false)};
    pyramid->kernels->split(&halves);
    band_row(pyramid, high, y / 2);
    if (y % 2 == 0) {
        push(pyramid, index - 1);
    } else {
        band_row(pyramid, low, y / 2);
    }
}

static void push(hx_j2k_pyramid *pyramid, uint32_t index)
{
    hx_j2k_resolution *resolution = &pyramid->resolutions[index];
    const uint32_t y = resolution->next++;
    if (index == 0) {
        band_row(pyramid, resolution->strips, y);
        return;
    }
    /* With each even row that comes in, every step moves two rows down, one behind the other.
     * After the last row, they run on until they are all through. */
    const uint32_t steps = hx_j2k_steps(pyramid->number);
    const int64_t last = resolution->next < resolution->height ? y : (int64_t)y + steps;
    for (int64_t even = y + y % 2; even <= last; even += 2) {
        for (uint32_t step = 0; step < steps; step++) {
            hx_j2k_lift_row(pyramid, resolution, step, false, even - 1 - step);
        }
        split_row(pyramid, index, even - steps);
        split_row(pyramid, index, even - steps + 1);
    }
}
/* NOLINTEND(misc-no-recursion) */

void *hx_j2k_next_row(const hx_j2k_pyramid *pyramid)
{
    return next_row(pyramid, pyramid->top);
}

void hx_j2k_push(hx_j2k_pyramid *pyramid)
{
    push(pyramid, pyramid->top);
}
