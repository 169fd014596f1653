/* Making the lower levels of a mipmap while the bands of the first go by. */
#include "convert/mipmap.h"

#include "base/arena.h"
#include "base/pool.h"
#include "exr/read/reader.h"
#include "layers/channel_role.h"

#include <math.h>
#include <string.h>

/* Halving an odd size makes a pixel straddle three, of which two may be in earlier bands. */
enum { MOST_TAPS = 3, KEPT_ROWS = MOST_TAPS - 1, SAMPLE_SIZE = 4 };

/* What one pixel covers along one axis. The weights add up to the larger size. */
typedef struct footprint {
    uint32_t first, count, centre;
    uint32_t weights[MOST_TAPS];
} footprint;

typedef enum filter { FILTER_MEAN, FILTER_DECODED_MEAN, FILTER_PICK } filter;

/* The making of one level from the level above. */
typedef struct stage {
    hexr_box above;
    hexr_region level;
    footprint *columns;
    uint8_t *kept; /* for each channel, the last rows above, at their row number modulo KEPT_ROWS */
    uint32_t rows_done;
    hx_band band;
} stage;

struct hx_mipmap {
    hx_pool *pool;
    hexr_transfer transfer;
    bool upward;
    filter *filters;
    stage *stages;
    uint32_t stage_count;
};

typedef struct reduction {
    const hx_mipmap *mipmap;
    const stage *stage;
    const hx_band *source;
} reduction;

static footprint footprint_of(uint64_t index, uint64_t larger, uint64_t smaller)
{
    const uint64_t start = index * larger;
    const uint64_t end = start + larger;
    footprint taps = {.first = (uint32_t)(start / smaller),
                      .centre = (uint32_t)((start + larger / 2) / smaller)};
    for (uint64_t at = taps.first * smaller; at < end; at += smaller) {
        taps.weights[taps.count++] = (uint32_t)(HX_MIN(at + smaller, end) - HX_MAX(at, start));
    }
    return taps;
}

static footprint row_footprint(const stage *step, uint32_t row)
{
    return footprint_of(row, step->above.height, step->level.box.height);
}

static uint32_t first_row(const stage *step, const hx_band *band)
{
    return (uint32_t)(band->region.box.y - step->above.y);
}

static void *kept_row(const stage *step, size_t channel, uint32_t row)
{
    return step->kept + (channel * KEPT_ROWS + row % KEPT_ROWS) * step->above.width * SAMPLE_SIZE;
}

static void *band_row(const hx_band *band, size_t channel, size_t row)
{
    return (uint8_t *)band->slices[channel].data + row * band->region.box.width * SAMPLE_SIZE;
}

static const void *source_row(const reduction *work, size_t channel, uint32_t row)
{
    const uint32_t first = first_row(work->stage, work->source);
    return row >= first && row - first < work->source->region.box.height
               ? band_row(work->source, channel, row - first)
               : kept_row(work->stage, channel, row);
}

/* The mean of the finite samples alone; if there are none, the sample at the centre. */
static float finite_mean(const float *const *rows, const footprint *down, const footprint *across)
{
    double sum = 0;
    double total = 0;
    for (uint32_t y = 0; y < down->count; y++) {
        for (uint32_t x = 0; x < across->count; x++) {
            const float value = rows[y][across->first + x];
            if (isfinite(value)) {
                const double weight = (double)down->weights[y] * across->weights[x];
                sum += weight * (double)value;
                total += weight;
            }
        }
    }
    return total > 0 ? (float)(sum / total) : rows[down->centre - down->first][across->centre];
}

/* Whole weights and sums in double give back a constant exactly, so opaque stays opaque. */
static void average_rows(const stage *step, const float *const *rows, const footprint *down,
                         double *sums, float *out)
{
    const uint32_t width = step->above.width;
    memset(sums, 0, width * sizeof *sums);
    for (uint32_t y = 0; y < down->count; y++) {
        const double weight = down->weights[y];
        for (uint32_t x = 0; x < width; x++) {
            sums[x] += weight * (double)rows[y][x];
        }
    }
    const double scale = 1 / ((double)width * step->above.height);
    for (uint32_t x = 0; x < step->level.box.width; x++) {
        const footprint *across = &step->columns[x];
        double sum = 0;
        for (uint32_t i = 0; i < across->count; i++) {
            sum += across->weights[i] * sums[across->first + i];
        }
        out[x] = isfinite(sum) ? (float)(sum * scale) : finite_mean(rows, down, across);
    }
}

/* The inverse of hexr_transfer_decode(). */
static float encode(hexr_transfer transfer, float value)
{
    static const double gammas[] = {[HEXR_TRANSFER_SRGB] = 2.4,
                                    [HEXR_TRANSFER_GAMMA_18] = 1.8,
                                    [HEXR_TRANSFER_GAMMA_22] = 2.2,
                                    [HEXR_TRANSFER_GAMMA_24] = 2.4};
    const double light = fabs((double)value);
    double code = pow(light, 1 / gammas[transfer]);
    if (transfer == HEXR_TRANSFER_SRGB) {
        code = light <= 0.0031308 ? 12.92 * light : 1.055 * code - 0.055;
    }
    return copysignf((float)code, value);
}

static hexr_status blend_row(const reduction *work, size_t channel, const footprint *down,
                             float *out, hx_scratch *scratch, hexr_error *error)
{
    const stage *step = work->stage;
    const size_t width = step->above.width;
    const bool encoded = work->mipmap->filters[channel] == FILTER_DECODED_MEAN;
    double *sums = hx_scratch_take(scratch, width, sizeof *sums + MOST_TAPS * sizeof(float), error);
    if (sums == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    const float *rows[MOST_TAPS] = {0};
    for (uint32_t y = 0; y < down->count; y++) {
        rows[y] = source_row(work, channel, down->first + y);
        if (encoded) {
            float *light = (float *)(void *)(sums + width) + y * width;
            rows[y] = memcpy(light, rows[y], width * sizeof *light);
            hexr_transfer_decode(work->mipmap->transfer, light, width);
        }
    }
    average_rows(step, rows, down, sums, out);
    for (uint32_t x = 0; encoded && x < step->level.box.width; x++) {
        out[x] = encode(work->mipmap->transfer, out[x]);
    }
    return HEXR_OK;
}

static hexr_status reduce_row(void *argument, size_t index, hx_scratch *scratch, hexr_error *error)
{
    const reduction *work = argument;
    const stage *step = work->stage;
    const size_t channel = index / step->band.region.box.height;
    const uint32_t row = (uint32_t)(index % step->band.region.box.height);
    const footprint down = row_footprint(step, first_row(step, &step->band) + row);
    void *out = band_row(&step->band, channel, row);
    if (work->mipmap->filters[channel] != FILTER_PICK) {
        return blend_row(work, channel, &down, out, scratch, error);
    }
    const uint32_t *samples = source_row(work, channel, down.centre);
    for (uint32_t x = 0; x < step->level.box.width; x++) {
        ((uint32_t *)out)[x] = samples[step->columns[x].centre];
    }
    return HEXR_OK;
}

/* The rows that have all they cover, now that the band has come. */
static hexr_region completed_rows(const stage *step, const hx_band *source, bool upward)
{
    const uint32_t start = first_row(step, source);
    const uint32_t end = start + source->region.box.height;
    const uint32_t height = step->level.box.height;
    uint32_t done = step->rows_done;
    for (; done < height; done++) {
        const footprint down = row_footprint(step, upward ? height - 1 - done : done);
        if (upward ? down.first < start : down.first + down.count > end) {
            break;
        }
    }
    hexr_region region = step->level;
    region.box.y += (int32_t)(upward ? height - done : step->rows_done);
    region.box.height = done - step->rows_done;
    return region;
}

static void keep_last_rows(const stage *step, const hx_band *source, bool upward)
{
    const uint32_t height = source->region.box.height;
    for (size_t channel = 0; channel < source->channel_count; channel++) {
        for (uint32_t i = 0; i < HX_MIN(height, KEPT_ROWS); i++) {
            const uint32_t row = upward ? i : height - 1 - i;
            memcpy(kept_row(step, channel, first_row(step, source) + row),
                   band_row(source, channel, row), (size_t)step->above.width * SAMPLE_SIZE);
        }
    }
}

hexr_status hx_mipmap_reduce(hx_mipmap *mipmap, const hx_band *band, const hx_band **lower,
                             hexr_error *error)
{
    *lower = NULL;
    if (band->region.level_x >= mipmap->stage_count) {
        return HEXR_OK;
    }
    stage *step = &mipmap->stages[band->region.level_x];
    const hexr_region region = completed_rows(step, band, mipmap->upward);
    if (region.box.height > 0) {
        HX_TRY(hx_band_place(&step->band, &region, error));
        reduction work = {mipmap, step, band};
        HX_TRY(hx_pool_run(mipmap->pool, band->channel_count * region.box.height, reduce_row, &work,
                           error));
        step->rows_done += region.box.height;
        *lower = &step->band;
    }
    keep_last_rows(step, band, mipmap->upward);
    return HEXR_OK;
}

static filter choose_filter(const hx_part_plan *part, const hexr_channel *channel)
{
    const hexr_layer_kind role = hx_channel_role(part->input, channel);
    if (role == HEXR_LAYER_ID || role == HEXR_LAYER_CRYPTOMATTE) {
        return FILTER_PICK;
    }
    return role == HEXR_LAYER_COLOR && part->transfer != HEXR_TRANSFER_LINEAR ? FILTER_DECODED_MEAN
                                                                              : FILTER_MEAN;
}

static hexr_status add_stage(hx_mipmap *mipmap, const hx_plan *plan, const hx_part_plan *part,
                             hexr_error *error)
{
    stage *step = &mipmap->stages[mipmap->stage_count];
    step->above = hexr_header_level(part->output, mipmap->stage_count++).box;
    step->level = hexr_header_level(part->output, mipmap->stage_count);
    const uint32_t width = step->level.box.width;
    step->columns = hx_arena_alloc(mipmap, width, sizeof *step->columns, error);
    step->kept = hx_arena_alloc(mipmap, hx_mul(part->channel_count, step->above.width),
                                KEPT_ROWS * SAMPLE_SIZE, error);
    if (step->columns == NULL || step->kept == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    for (uint32_t x = 0; x < width; x++) {
        step->columns[x] = footprint_of(x, step->above.width, width);
    }
    return hx_band_init(&step->band, plan->context, part->held, part->channel_count, false, error);
}

static hexr_status set_up(hx_mipmap *mipmap, const hx_plan *plan, const hx_part_plan *part,
                          hexr_error *error)
{
    const uint32_t stages = hexr_header_level_count(part->output) - 1;
    mipmap->filters = hx_arena_alloc(mipmap, part->channel_count, sizeof *mipmap->filters, error);
    mipmap->stages = hx_arena_alloc(mipmap, stages, sizeof *mipmap->stages, error);
    if (mipmap->filters == NULL || mipmap->stages == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    for (size_t i = 0; i < part->channel_count; i++) {
        mipmap->filters[i] = choose_filter(part, hx_plan_input_channel(part, i));
    }
    while (mipmap->stage_count < stages) {
        HX_TRY(add_stage(mipmap, plan, part, error));
    }
    return HEXR_OK;
}

hexr_status hx_mipmap_new(const hx_plan *plan, const hx_part_plan *part, bool upward,
                          hx_mipmap **mipmap, hexr_error *error)
{
    hx_mipmap *made = hx_arena_new(plan->context, sizeof *made, error);
    if (made == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    *made = (hx_mipmap){
        .pool = hx_reader_pool(plan->reader), .transfer = part->transfer, .upward = upward};
    const hexr_status status = set_up(made, plan, part, error);
    if (status != HEXR_OK) {
        hx_mipmap_free(made);
        return status;
    }
    *mipmap = made;
    return HEXR_OK;
}

void hx_mipmap_free(hx_mipmap *mipmap)
{
    for (uint32_t i = 0; mipmap != NULL && i < mipmap->stage_count; i++) {
        hx_band_free(&mipmap->stages[i].band);
    }
    hx_arena_free(mipmap);
}
