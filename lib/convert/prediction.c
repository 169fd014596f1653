/* Verifying lossy compressions that always lose the same. */
#include "convert/prediction.h"

#include "convert/rounding.h"

typedef struct hx_chunk_row {
    hx_band *expected, *found;
    uint32_t rows_missing;
    bool climbs; /* the level's bands come from the bottom up */
} chunk_row;

typedef struct checking {
    const hx_plan *plan;
    const hx_part_plan *part;
    const hx_band *given;
    const chunk_row *row;
    hx_level level;
} checking;

/* How many of a channel's rows in a box lie above y. */
static uint32_t rows_above(const hexr_box *box, const hexr_channel *channel, int64_t y)
{
    return hx_sample_count(box->y, (uint32_t)(y - box->y), channel->y_sampling);
}

/* Rounds the rows that the given band has in the row of chunks, as the writer should have. */
static void expect_rows(const checking *work, size_t index)
{
    const hexr_channel *channel = &work->part->stored[index];
    const hexr_box *from = &work->given->region.box;
    const hexr_box *to = &work->row->expected->region.box;
    const int64_t top = HX_MAX(from->y, to->y);
    const int64_t bottom = HX_MIN((int64_t)from->y + from->height, (int64_t)to->y + to->height);
    const size_t width = hx_columns(from, channel);
    const size_t first = rows_above(from, channel, top) * width;
    const size_t count = rows_above(from, channel, bottom) * width - first;
    const hx_rounding how = hx_rounding_of(&work->plan->options, &work->part->reports[index]);
    void *out = hx_band_row(work->row->expected, index, rows_above(to, channel, top));
    for (size_t i = 0; i < count; i++) {
        bool overflows = false;
        const uint32_t bits =
            hx_rounded(hx_sample_bits(&work->given->slices[index], first + i), &how, &overflows);
        if (how.to_half) {
            ((hexr_half *)out)[i] = hx_half_of_widened(bits);
        } else {
            ((uint32_t *)out)[i] = bits;
        }
    }
}

static uint64_t count_differences(hx_sample_grid grid, const uint8_t *other, size_t sample_size)
{
    uint64_t count = 0;
    for (size_t y = 0; y < grid.height; y++) {
        const uint8_t *a = (const uint8_t *)grid.samples + y * grid.stride * sample_size;
        const uint8_t *b = other + y * grid.stride * sample_size;
        for (size_t x = 0; x < grid.width; x++) {
            count += sample_size == sizeof(hexr_half)
                         ? hx_load16(a + 2 * x) != hx_load16(b + 2 * x)
                         : hx_load32(a + 4 * x) != hx_load32(b + 4 * x);
        }
    }
    return count;
}

static void check_chunks(const checking *work, size_t index)
{
    const hexr_channel *channel = &work->part->stored[index];
    const hexr_box *all = &work->row->expected->region.box;
    const size_t sample_size = hexr_type_size(channel->type);
    uint8_t *expected = hx_band_row(work->row->expected, index, 0);
    const uint8_t *found = hx_band_row(work->row->found, index, 0);
    for (uint32_t column = 0; column < work->level.columns; column++) {
        const hexr_box box = hx_level_chunk(&work->level, column, 0).box;
        const size_t offset = (size_t)((int64_t)box.x - all->x) * sample_size;
        const hx_sample_grid grid = {expected + offset, hx_columns(&box, channel),
                                     hx_rows(all, channel), hx_columns(all, channel)};
        /* A chunk that would not shrink is stored as it is. */
        if (count_differences(grid, found + offset, sample_size) > 0) {
            hx_plan_codec(work->part)->predict(channel, grid);
            work->part->reports[index].mismatches +=
                count_differences(grid, found + offset, sample_size);
        }
    }
}

static hexr_status check_channel(void *argument, size_t index, hx_scratch *scratch,
                                 hexr_error *error)
{
    (void)scratch;
    (void)error;
    const checking *work = argument;
    if (work->part->reports[index].lossy) {
        expect_rows(work, index);
        if (work->row->rows_missing == 0) {
            check_chunks(work, index);
        }
    }
    return HEXR_OK;
}

static chunk_row *new_row(const hx_part_plan *part, void *arena, hexr_error *error)
{
    chunk_row *row = hx_arena_alloc(arena, 1, sizeof *row, error);
    if (row == NULL) {
        return NULL;
    }
    row->expected = hx_band_new(arena, part->stored, part->channel_count, false, error);
    row->found = hx_band_new(arena, part->stored, part->channel_count, false, error);
    return row->expected != NULL && row->found != NULL ? row : NULL;
}

/* Places an empty row of chunks on the one that has line y. */
static hexr_status start_row(chunk_row *row, const checking *work, int64_t y, hexr_error *error)
{
    const int32_t top = hexr_header_layout(work->part->output)->data_window.y;
    const hexr_box first =
        hx_level_chunk(&work->level, 0, (uint32_t)((y - top) / work->level.chunk_height)).box;
    hexr_region region = work->given->region;
    region.box.y = first.y;
    region.box.height = row->rows_missing = first.height;
    HX_TRY(hx_band_place(row->expected, &region, error));
    return hx_band_place(row->found, &region, error);
}

hexr_status hx_check_prediction(hx_prediction *prediction, const hx_plan *plan,
                                const hx_part_plan *part, const hx_stream *stream,
                                const hx_band *given, const hx_band *stored, hexr_error *error)
{
    if (hx_plan_codec(part)->predict == NULL) {
        return HEXR_OK;
    }
    const hexr_region *region = &given->region;
    chunk_row **slot = &prediction->levels[region->level_x];
    chunk_row *row = *slot = *slot != NULL ? *slot : new_row(part, stream->arena, error);
    if (row == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    checking work = {.plan = plan, .part = part, .given = given, .row = row};
    (void)hx_find_level(hexr_header_layout(part->output), region->level_x, region->level_y,
                        &work.level);
    int64_t top = region->box.y; /* of what is left of the band */
    int64_t bottom = top + region->box.height;
    const hexr_box *box = &row->expected->region.box;
    /* Between rows of chunks, only a band on its way up can start inside one. */
    if (row->rows_missing == 0) {
        const int32_t level_top = hexr_header_layout(part->output)->data_window.y;
        row->climbs = (top - level_top) % work.level.chunk_height != 0;
    }
    while (top < bottom) {
        HX_TRY(row->rows_missing == 0 ? start_row(row, &work, row->climbs ? bottom - 1 : top, error)
                                      : HEXR_OK);
        const int64_t rows = HX_MIN(bottom, (int64_t)box->y + box->height) - HX_MAX(top, box->y);
        row->rows_missing -= (uint32_t)rows;
        top += row->climbs ? 0 : rows;
        bottom -= row->climbs ? rows : 0;
        hx_band_copy(row->found, stored);
        HX_TRY(hx_spread(stream, part->channel_count, (uint64_t)rows * box->width * sizeof(double),
                         check_channel, &work, error));
    }
    return HEXR_OK;
}
