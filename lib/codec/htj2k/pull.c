/* Reading a component: each resolution pulls rows from the one below, and from its blocks. */
#include "codec/htj2k/pyramid.h"

typedef struct open_block {
    hx_ht_reader reader;
    uint32_t x, width;
} open_block;

/* Blocks that wait to be opened together. */
typedef struct queue {
    hx_ht_reader *readers[HX_HT_LANES];
    size_t count;
} queue;

static uint32_t quads_across(const hx_j2k_band *band, uint32_t column)
{
    return hx_ht_quads(hx_j2k_block_side(band->width, band->block_x, column));
}

static uint32_t quads_down(const hx_j2k_band *band, uint32_t row)
{
    return hx_ht_quads(hx_j2k_block_side(band->height, band->block_y, row));
}

hx_j2k_needs hx_j2k_reading_needs(const hx_j2k_band *band)
{
    hx_j2k_needs most = {0};
    const hx_j2k_segment *segment = band->segments;
    for (uint32_t row = 0; row < band->rows; row++) {
        hx_j2k_needs own = {0};
        for (uint32_t column = 0; column < band->columns; column++, segment++) {
            if (segment->size > 0) {
                own.blocks += sizeof(open_block);
                own.room += hx_ht_reader_room(quads_across(band, column), quads_down(band, row),
                                              segment->size);
            }
        }
        most = (hx_j2k_needs){HX_MAX(most.blocks, own.blocks), HX_MAX(most.room, own.room)};
    }
    return most;
}

static void open_queued(hx_j2k_pyramid *pyramid, queue *waiting)
{
    if (waiting->count > 0 &&
        !hx_ht_open(pyramid->coder, pyramid->lanes, waiting->readers, waiting->count)) {
        pyramid->damaged = true;
    }
    waiting->count = 0;
}

/* Returns the room that the block takes. */
static size_t add_block(hx_j2k_pyramid *pyramid, hx_j2k_strip *strip, uint32_t column, uint32_t row,
                        size_t room_used, queue *waiting)
{
    const hx_j2k_band *band = strip->band;
    const hx_j2k_segment *segment = &band->segments[(size_t)row * band->columns + column];
    if (segment->size == 0) {
        return 0;
    }
    open_block *block = (open_block *)strip->blocks + strip->count++;
    *block = (open_block){.reader = {.segment = pyramid->base + segment->offset,
                                     .size = segment->size,
                                     .across = quads_across(band, column),
                                     .down = quads_down(band, row),
                                     .planes = segment->planes,
                                     .room = strip->room + room_used},
                          .x = column << band->block_x,
                          .width = hx_j2k_block_side(band->width, band->block_x, column)};
    hx_ht_reader *reader = &block->reader;
    if (waiting->count == HX_HT_LANES ||
        (waiting->count > 0 && (waiting->readers[0]->across != reader->across ||
                                waiting->readers[0]->down != reader->down))) {
        open_queued(pyramid, waiting);
    }
    waiting->readers[waiting->count++] = reader;
    return hx_ht_reader_room(reader->across, reader->down, reader->size);
}

/* If row y of the sub-bands starts a strip, opens it in all of them, column by column, since
 * blocks in the same place mostly have the same size. */
static void open_strips(hx_j2k_pyramid *pyramid, uint32_t index, uint32_t y)
{
    hx_j2k_strip *strips = pyramid->resolutions[index].strips;
    const size_t count = hx_j2k_bands_in(index);
    const uint32_t row = y >> strips->band->block_y;
    if (row << strips->band->block_y != y) {
        return;
    }
    uint32_t columns = 0;
    for (size_t i = 0; i < count; i++) {
        strips[i].count = 0;
        columns = HX_MAX(columns, strips[i].band->columns);
    }
    queue waiting = {0};
    size_t used[3] = {0};
    for (uint32_t column = 0; column < columns; column++) {
        for (size_t i = 0; i < count; i++) {
            if (column < strips[i].band->columns && row < strips[i].band->rows) {
                used[i] += add_block(pyramid, &strips[i], column, row, used[i], &waiting);
            }
        }
    }
    open_queued(pyramid, &waiting);
}

/* Each block overwrites what the one before it wrote past its end. */
static void read_quad_row(hx_j2k_pyramid *pyramid, const hx_j2k_strip *strip)
{
    const hx_j2k_band *band = strip->band;
    const size_t size = hx_j2k_size_of(pyramid->number);
    open_block *blocks = strip->blocks;
    size_t done = 0;
    for (size_t i = 0; i <= strip->count; i++) {
        const size_t x = i < strip->count ? blocks[i].x : band->width;
        if (x > done) {
            memset(strip->rows[0] + done * size, 0, (x - done) * size);
            memset(strip->rows[1] + done * size, 0, (x - done) * size);
        }
        if (i == strip->count) {
            break;
        }
        const hx_ht_rows rows = {strip->rows[0] + x * size, strip->rows[1] + x * size, size == 8};
        if (pyramid->damaged || !pyramid->coder->read_row(&blocks[i].reader, &rows)) {
            pyramid->damaged = true;
            return;
        }
        if (pyramid->number == HX_J2K_REAL) {
            const float step = band->step * (float)(1U << (band->planes - blocks[i].reader.planes));
            pyramid->kernels->dequantise(rows.top, blocks[i].width, step);
            pyramid->kernels->dequantise(rows.bottom, blocks[i].width, step);
        }
        done = x + blocks[i].width;
    }
}

static uint8_t *band_row(hx_j2k_pyramid *pyramid, const hx_j2k_strip *strip, uint32_t y)
{
    const uint32_t parity = strip->band->block_y > 0 ? y % 2 : 0;
    if (parity == 0) {
        read_quad_row(pyramid, strip);
    }
    return strip->rows[parity];
}

/* Recursion goes as deep as there are levels. */
/* NOLINTBEGIN(misc-no-recursion) */
static uint8_t *pull(hx_j2k_pyramid *pyramid, uint32_t index, uint32_t y);

/* Undoes the wavelet along row y. */
static void join_row(hx_j2k_pyramid *pyramid, uint32_t index, uint32_t y)
{
    const hx_j2k_resolution *resolution = &pyramid->resolutions[index];
    const hx_j2k_strip *strips = resolution->strips;
    const uint8_t *low =
        y % 2 == 0 ? pull(pyramid, index - 1, y / 2) : band_row(pyramid, &strips[1], y / 2);
    const hx_j2k_halves halves = {.number = pyramid->number,
                                  .width = resolution->width,
                                  .row = hx_j2k_ring_row(pyramid, resolution, y),
                                  .low = pyramid->spare,
                                  .high = band_row(pyramid, &strips[y % 2 * 2], y / 2),
                                  .scale = hx_j2k_row_scale(resolution, y, true)};
    pyramid->kernels->join(&halves, low);
}

static uint8_t *pull(hx_j2k_pyramid *pyramid, uint32_t index, uint32_t y)
{
    hx_j2k_resolution *resolution = &pyramid->resolutions[index];
    if (index == 0) {
        open_strips(pyramid, 0, y);
        return band_row(pyramid, resolution->strips, y);
    }
    /* With each two rows that come in, every step moves two rows down, one behind the other. */
    const uint32_t steps = hx_j2k_steps(pyramid->number);
    for (; resolution->next < y + steps; resolution->next += 2) {
        const uint32_t even = resolution->next;
        if (even < resolution->height) {
            open_strips(pyramid, index, even / 2);
            join_row(pyramid, index, even);
        }
        if (even + 1 < resolution->height) {
            join_row(pyramid, index, even + 1);
        }
        for (uint32_t i = 0; i < steps; i++) {
            hx_j2k_lift_row(pyramid, resolution, steps - 1 - i, true, (int64_t)even - i);
        }
    }
    return hx_j2k_ring_row(pyramid, resolution, y);
}
/* NOLINTEND(misc-no-recursion) */

void *hx_j2k_pull(hx_j2k_pyramid *pyramid, uint32_t y)
{
    return pull(pyramid, pyramid->top, y);
}
