/* The range and the mean of each channel, and how many of its samples are not finite. */
#include "hexr/compare.h"
#include "stream/stream.h"

#include <math.h>

typedef struct measuring {
    hexr_stats *stats;
    hexr_channel_stats *channels;
    double *sums; /* of each channel's finite samples */
    hx_stream *stream;
    const hx_band *band;
} measuring;

/* Samples are summed one by one in the image's order, so bands and threads change nothing. */
static hexr_status measure_channel(void *argument, size_t channel, hx_scratch *scratch,
                                   hexr_error *error)
{
    (void)scratch;
    (void)error;
    const measuring *work = argument;
    hexr_channel_stats stats = work->channels[channel];
    double sum = work->sums[channel];
    const size_t count = hx_band_sample_count(work->band, channel);
    for (size_t first = 0; first < count; first += HX_BAND_SPAN) {
        const size_t length = HX_MIN(count - first, HX_BAND_SPAN);
        double values[HX_BAND_SPAN];
        hx_band_values(work->band, channel, first, length, values);
        for (size_t i = 0; i < length; i++) {
            if (isfinite(values[i])) {
                stats.min = HX_MIN(stats.min, values[i]);
                stats.max = HX_MAX(stats.max, values[i]);
                sum += values[i];
            } else if (isnan(values[i])) {
                stats.nans++;
            } else {
                stats.infinities++;
            }
        }
    }
    work->sums[channel] = sum;
    stats.samples += count;
    work->channels[channel] = stats;
    return HEXR_OK;
}

static hexr_status start_channels(measuring *work, hexr_channel_list list, hexr_error *error)
{
    work->channels = hx_arena_alloc(work->stats, list.count, sizeof *work->channels, error);
    work->sums = hx_arena_alloc(work->stream->arena, list.count, sizeof *work->sums, error);
    if (work->channels == NULL || work->sums == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    *work->stats = (hexr_stats){.channels = work->channels, .channel_count = list.count};
    for (size_t i = 0; i < list.count; i++) {
        work->channels[i] = (hexr_channel_stats){.min = HUGE_VAL, .max = -HUGE_VAL};
        HX_TRY(hx_arena_text(work->stats, list.items[i].name, &work->channels[i].name, error));
    }
    return HEXR_OK;
}

static void finish_channel(hexr_channel_stats *stats, double sum)
{
    const uint64_t finite = stats->samples - stats->nans - stats->infinities;
    if (finite > 0) {
        stats->mean = sum / (double)finite;
    } else {
        stats->min = stats->max = stats->mean = (double)NAN;
    }
}

static hexr_status measure_part(measuring *work, hexr_reader *reader, uint32_t part,
                                hexr_error *error)
{
    const hexr_channel_list list = hexr_header_channels(hexr_reader_header(reader, part));
    HX_TRY(hx_stream_open(reader, part, list.items, list.count, &work->stream, error));
    hx_stream_is_last(work->stream);
    HX_TRY(start_channels(work, list, error));
    hexr_region region = hx_stream_level(work->stream, 0);
    for (hx_walk walk = hx_walk_start(work->stream, &region, NULL); hx_walk_next(&walk, &region);) {
        HX_TRY(hx_stream_read(work->stream, &region, &work->band, error));
        const hx_band *band = work->band;
        HX_TRY(hx_spread(work->stream, list.count, hx_band_sample_count(band, 0) * sizeof(double),
                         measure_channel, work, error));
        const size_t pixels = band->deep ? (size_t)region.box.width * region.box.height : 0;
        for (size_t i = 0; i < pixels; i++) {
            work->stats->most_samples = HX_MAX(work->stats->most_samples, band->counts[i]);
        }
    }
    for (size_t i = 0; i < list.count; i++) {
        finish_channel(&work->channels[i], work->sums[i]);
    }
    return HEXR_OK;
}

hexr_status hexr_measure(hexr_reader *reader, uint32_t part, hexr_stats **stats, hexr_error *error)
{
    if (reader == NULL || stats == NULL) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT,
                       "the reader or the place for the result is NULL");
    }
    *stats = NULL;
    HX_TRY(hexr_reader_check(reader, part, error));
    measuring work = {.stats =
                          hx_arena_new(hexr_reader_context(reader), sizeof *work.stats, error)};
    if (work.stats == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    const hexr_status status = measure_part(&work, reader, part, error);
    hx_stream_finish(work.stream);
    if (status != HEXR_OK) {
        hexr_stats_free(work.stats);
        return status;
    }
    *stats = work.stats;
    return HEXR_OK;
}

void hexr_stats_free(hexr_stats *stats)
{
    hx_arena_free(stats);
}
