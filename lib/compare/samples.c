/* Comparing the samples of two parts, a band at a time. */
#include "compare/comparison.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

/* What is known of one channel. Sums run in the image's order, so bands and threads change
 * nothing. */
typedef struct findings {
    hexr_channel_diff diff; /* but for its RMSE and PSNR */
    double sum_of_squares;  /* of the finite errors */
    uint64_t infinite_errors;
} findings;

typedef struct matching {
    hx_comparison *self;
    const hx_pair *pair;
    findings *channels;
    hx_heat_map *heat_map; /* NULL past the first level */
    const hx_band *bands[2];
    uint64_t uneven_pixels; /* deep, with different numbers of samples */
} matching;

/* Samples that follow each other in both bands: a row, or a deep pixel. */
typedef struct run {
    size_t channel;
    size_t first[2], count;
    int32_t x, y;    /* of the first, in the first image */
    uint32_t x_step; /* 0 within a deep pixel */
} run;

static double distance_between(double a, double b)
{
    if (a == b || (isnan(a) && isnan(b))) {
        return 0;
    }
    return isfinite(a) && isfinite(b) ? fabs(a - b) : HUGE_VAL;
}

static bool same_bits(const matching *work, const run *samples)
{
    const hexr_read_slice *a = &work->bands[0]->slices[samples->channel];
    const hexr_read_slice *b = &work->bands[1]->slices[samples->channel];
    const size_t size = hexr_type_size(a->type);
    return a->type == b->type &&
           memcmp((const uint8_t *)a->data + samples->first[0] * size,
                  (const uint8_t *)b->data + samples->first[1] * size, samples->count * size) == 0;
}

/* A subsampled sample heats all the pixels that it stands for. */
static void heat(const matching *work, size_t channel, int32_t x, int32_t y, double distance)
{
    const hexr_channel *sampled = &work->pair->channels[0][channel];
    const uint32_t left = (uint32_t)(x - work->pair->boxes[0].x);
    const uint32_t top = (uint32_t)(y - work->pair->boxes[0].y);
    for (uint32_t i = 0; i < HX_MIN(sampled->y_sampling, work->heat_map->height - top); i++) {
        for (uint32_t j = 0; j < HX_MIN(sampled->x_sampling, work->heat_map->width - left); j++) {
            hx_heat_map_mark(work->heat_map, left + j, top + i, distance);
        }
    }
}

static void compare_run(const matching *work, const run *samples, findings *found)
{
    hexr_channel_diff *result = &found->diff;
    result->samples += samples->count;
    if (same_bits(work, samples)) {
        return;
    }
    const double tolerance = work->self->options.tolerance;
    for (size_t done = 0; done < samples->count; done += HX_BAND_SPAN) {
        const size_t length = HX_MIN(samples->count - done, HX_BAND_SPAN);
        double a[HX_BAND_SPAN];
        double b[HX_BAND_SPAN];
        hx_band_values(work->bands[0], samples->channel, samples->first[0] + done, length, a);
        hx_band_values(work->bands[1], samples->channel, samples->first[1] + done, length, b);
        for (size_t i = 0; i < length; i++) {
            const double distance = distance_between(a[i], b[i]);
            const int32_t x = samples->x + (int32_t)((done + i) * samples->x_step);
            result->differing += distance > tolerance;
            found->sum_of_squares += distance < HUGE_VAL ? distance * distance : 0;
            found->infinite_errors += distance == HUGE_VAL;
            if (distance > result->max_error) {
                result->max_error = distance;
                result->worst_x = x;
                result->worst_y = samples->y;
                result->worst_level_x = work->bands[0]->region.level_x;
                result->worst_level_y = work->bands[0]->region.level_y;
                result->worst_a = a[i];
                result->worst_b = b[i];
            }
            if (work->heat_map != NULL && distance > tolerance) {
                heat(work, samples->channel, x, samples->y, distance);
            }
        }
    }
}

static int32_t first_multiple(int32_t from, uint32_t sampling)
{
    return (int32_t)((hx_floor_div((int64_t)from - 1, sampling) + 1) * sampling);
}

static void compare_rows(const matching *work, size_t index, findings *found)
{
    const hexr_channel *channel = &work->pair->channels[0][index];
    const hexr_box *box = &work->bands[0]->region.box;
    run samples = {.channel = index,
                   .count = hx_columns(box, channel),
                   .x = first_multiple(box->x, channel->x_sampling),
                   .y = first_multiple(box->y, channel->y_sampling),
                   .x_step = channel->x_sampling};
    for (uint32_t row = 0; row < hx_rows(box, channel); row++) {
        compare_run(work, &samples, found);
        samples.first[0] = samples.first[1] += samples.count;
        samples.y += (int32_t)channel->y_sampling;
    }
}

static void compare_deep_pixels(const matching *work, size_t index, findings *found)
{
    const hexr_box *box = &work->bands[0]->region.box;
    const uint32_t *a = work->bands[0]->counts;
    const uint32_t *b = work->bands[1]->counts;
    run samples = {.channel = index};
    for (uint32_t y = 0; y < box->height; y++) {
        for (uint32_t x = 0; x < box->width; x++) {
            if (*a == *b && *a > 0) {
                samples.count = *a;
                samples.x = box->x + (int32_t)x;
                samples.y = box->y + (int32_t)y;
                compare_run(work, &samples, found);
            }
            samples.first[0] += *a++;
            samples.first[1] += *b++;
        }
    }
}

static hexr_status compare_channel(void *argument, size_t index, hx_scratch *scratch,
                                   hexr_error *error)
{
    (void)scratch;
    (void)error;
    const matching *work = argument;
    findings found = work->channels[index];
    (work->pair->deep ? compare_deep_pixels : compare_rows)(work, index, &found);
    work->channels[index] = found;
    return HEXR_OK;
}

static void count_uneven_pixels(matching *work)
{
    const hexr_box *box = &work->bands[0]->region.box;
    for (size_t i = 0; i < (size_t)box->width * box->height; i++) {
        if (work->bands[0]->counts[i] != work->bands[1]->counts[i]) {
            work->uneven_pixels++;
            if (work->heat_map != NULL) {
                heat(work, 0, box->x + (int32_t)(i % box->width),
                     box->y + (int32_t)(i / box->width), HUGE_VAL);
            }
        }
    }
}

static hexr_status compare_bands(matching *work, hexr_error *error)
{
    if (work->pair->deep) {
        count_uneven_pixels(work);
    }
    if (work->heat_map == NULL) {
        return hx_spread(work->pair->streams[0], work->pair->channel_count,
                         hx_band_sample_count(work->bands[0], 0) * sizeof(double), compare_channel,
                         work, error);
    }
    /* All channels mark the same pixels, so they take turns. */
    for (size_t i = 0; i < work->pair->channel_count; i++) {
        HX_TRY(compare_channel(work, i, NULL, error));
    }
    return HEXR_OK;
}

/* `region` is in the first image. */
static hexr_status compare_level(matching *work, hexr_region region, hexr_error *error)
{
    const hx_pair *pair = work->pair;
    const hx_pace other = hx_stream_pace(pair->streams[1], &region);
    for (hx_walk walk = hx_walk_start(pair->streams[0], &region, &other);
         hx_walk_next(&walk, &region);) {
        for (size_t side = 0; side < 2; side++) {
            hexr_region own = region;
            own.box.x += pair->boxes[side].x - pair->boxes[0].x;
            own.box.y += pair->boxes[side].y - pair->boxes[0].y;
            HX_TRY(hx_blame_side(
                side, hx_stream_read(pair->streams[side], &own, &work->bands[side], error), error));
        }
        HX_TRY(compare_bands(work, error));
    }
    return HEXR_OK;
}

static bool has_level(const hexr_header *header, const hexr_region *level)
{
    for (uint32_t i = 0; i < hexr_header_level_count(header); i++) {
        const hexr_region own = hexr_header_level(header, i);
        if (own.level_x == level->level_x && own.level_y == level->level_y) {
            return memcmp(&own.box, &level->box, sizeof own.box) == 0;
        }
    }
    return false;
}

static hexr_status compare_levels(matching *work, hexr_error *error)
{
    const hx_pair *pair = work->pair;
    HX_TRY(compare_level(work, (hexr_region){.box = pair->boxes[0]}, error));
    work->heat_map = NULL;
    for (uint32_t i = 1; pair->pictures[0] == NULL && i < hexr_header_level_count(pair->headers[0]);
         i++) {
        const hexr_region level = hexr_header_level(pair->headers[0], i);
        if (has_level(pair->headers[1], &level)) {
            HX_TRY(compare_level(work, level, error));
        }
    }
    if (work->uneven_pixels == 0) {
        return HEXR_OK;
    }
    return hx_note(work->self, pair, "deep", true, error,
                   "the number of samples differs in %" PRIu64 " pixel%s, left uncompared",
                   work->uneven_pixels, work->uneven_pixels == 1 ? "" : "s");
}

hexr_status hx_compare_samples(hx_comparison *self, const hx_pair *pair, hexr_channel_diff *results,
                               hx_heat_map *heat_map, hexr_error *error)
{
    matching work = {.self = self, .pair = pair, .heat_map = heat_map};
    work.channels =
        hx_arena_alloc(pair->streams[0]->arena, pair->channel_count, sizeof *work.channels, error);
    if (work.channels == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    for (size_t i = 0; i < pair->channel_count; i++) {
        work.channels[i].diff = results[i];
    }
    hx_stream_is_last(pair->streams[0]);
    hx_stream_is_last(pair->streams[1]);
    HX_TRY(compare_levels(&work, error));
    for (size_t i = 0; i < pair->channel_count; i++) {
        const findings *found = &work.channels[i];
        const uint64_t finite = found->diff.samples - found->infinite_errors;
        results[i] = found->diff;
        results[i].rmse = finite > 0 ? sqrt(found->sum_of_squares / (double)finite) : 0;
        results[i].psnr = results[i].rmse > 0 ? -20 * log10(results[i].rmse) : HUGE_VAL;
    }
    return HEXR_OK;
}
