/* A band: some rows of some channels in memory. */
#include "stream/band.h"

#include "codec/codec.h"
#include "half/arrays.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum { CACHE_LINE = 64 };

hx_band *hx_band_new(void *arena, const hexr_channel *channels, size_t channel_count, bool deep,
                     hexr_error *error)
{
    hx_band *band = hx_arena_alloc(arena, 1, sizeof *band, error);
    if (band == NULL) {
        return NULL;
    }
    *band = (hx_band){.context = hx_arena_context(arena),
                      .channels = channels,
                      .channel_count = channel_count,
                      .deep = deep,
                      .slices = hx_arena_alloc(arena, channel_count, sizeof *band->slices, error),
                      .sample_memory = hx_arena_buffer(arena, error),
                      .count_memory = hx_arena_buffer(arena, error)};
    return band->slices && band->sample_memory && band->count_memory ? band : NULL;
}

static uint64_t sample_count(const hx_band *band, const hexr_channel *channel)
{
    const hexr_box *box = &band->region.box;
    return band->deep ? band->deep_samples
                      : (uint64_t)hx_columns(box, channel) * hx_rows(box, channel);
}

size_t hx_band_sample_count(const hx_band *band, size_t channel)
{
    return (size_t)sample_count(band, &band->channels[channel]);
}

/* The spare line keeps planes whose size is a power of two off each other's cache sets. */
static uint64_t plane_bytes(const hx_band *band, const hexr_channel *channel)
{
    const uint64_t bytes = hx_mul(sample_count(band, channel), hexr_type_size(channel->type));
    return hx_mul(hx_ceil_div(bytes, CACHE_LINE) + 1, CACHE_LINE);
}

hexr_status hx_band_place(hx_band *band, const hexr_region *region, hexr_error *error)
{
    band->region = *region;
    uint64_t total = CACHE_LINE;
    for (size_t i = 0; i < band->channel_count; i++) {
        total = hx_add(total, plane_bytes(band, &band->channels[i]));
    }
    /* The next band may be a little taller, as when it has a margin above it too. */
    const uint64_t roomy = HX_MIN(hx_add(total, total / 8), band->context->limits.memory);
    if (total > band->sample_memory->capacity) {
        HX_TRY(hx_buffer_renew(band->sample_memory, band->context, HX_MAX(total, roomy), error));
    }
    uint8_t *plane = band->sample_memory->data;
    plane += -(uintptr_t)plane & (CACHE_LINE - 1);
    for (size_t i = 0; i < band->channel_count; i++) {
        const hexr_channel *channel = &band->channels[i];
        band->slices[i] =
            (hexr_read_slice){.channel = channel->name,
                              .type = channel->type,
                              .data = plane,
                              .y_stride = (ptrdiff_t)hx_row_bytes(&region->box, channel)};
        plane += plane_bytes(band, channel);
    }
    return HEXR_OK;
}

static hexr_status read_counts(hx_band *band, hexr_reader *reader, const hexr_region *region,
                               hexr_error *error)
{
    const uint64_t pixels = (uint64_t)region->box.width * region->box.height;
    HX_TRY(hx_buffer_renew(band->count_memory, band->context, hx_mul(pixels, sizeof *band->counts),
                           error));
    band->counts = (void *)band->count_memory->data;
    HX_TRY(hexr_reader_read_counts(reader, region, band->counts, error));
    band->deep_samples = 0;
    for (uint64_t i = 0; i < pixels; i++) {
        band->deep_samples = hx_add(band->deep_samples, band->counts[i]);
    }
    return HEXR_OK;
}

hexr_status hx_band_read(hx_band *band, hexr_reader *reader, const hexr_region *region,
                         hexr_error *error)
{
    HX_TRY(band->deep ? read_counts(band, reader, region, error) : HEXR_OK);
    HX_TRY(hx_band_place(band, region, error));
    return band->deep ? hexr_reader_read_deep(reader, region, band->counts, band->slices,
                                              band->channel_count, error)
                      : hexr_reader_read(reader, region, band->slices, band->channel_count, error);
}

/* How many samples lie from one coordinate up to another; negative if that is before it. */
static ptrdiff_t samples_between(int32_t from, int32_t to, uint32_t sampling)
{
    return (ptrdiff_t)(hx_floor_div((int64_t)to - 1, sampling) -
                       hx_floor_div((int64_t)from - 1, sampling));
}

void hx_band_reframe(hx_band *band, const hexr_box *box)
{
    const hexr_box *old = &band->region.box;
    for (size_t i = 0; i < band->channel_count; i++) {
        const hexr_channel *channel = &band->channels[i];
        hexr_read_slice *slice = &band->slices[i];
        slice->data = (uint8_t *)slice->data +
                      (samples_between(old->y, box->y, channel->y_sampling) * slice->y_stride +
                       samples_between(old->x, box->x, channel->x_sampling) *
                           (ptrdiff_t)hexr_type_size(channel->type));
    }
    band->region.box = *box;
}

void hx_band_copy(const hx_band *to, const hx_band *from)
{
    const hexr_box *a = &to->region.box;
    const hexr_box *b = &from->region.box;
    const int32_t top = HX_MAX(a->y, b->y);
    const int32_t bottom = HX_MIN(a->y + (int32_t)a->height, b->y + (int32_t)b->height);
    for (size_t i = 0; i < to->channel_count; i++) {
        const uint32_t step = to->channels[i].y_sampling;
        for (ptrdiff_t row = 0; row < samples_between(top, bottom, step); row++) {
            memcpy(hx_band_row(to, i, (size_t)(samples_between(a->y, top, step) + row)),
                   hx_band_row(from, i, (size_t)(samples_between(b->y, top, step) + row)),
                   hx_row_bytes(a, &to->channels[i]));
        }
    }
}

void hx_band_clear(const hx_band *band)
{
    const hexr_box *box = &band->region.box;
    for (size_t i = 0; i < band->channel_count; i++) {
        for (size_t row = 0; row < hx_rows(box, &band->channels[i]); row++) {
            memset(hx_band_row(band, i, row), 0, hx_row_bytes(box, &band->channels[i]));
        }
    }
}

bool hx_all_finite(const float *values, size_t count)
{
    uint32_t wild = 0;
    for (size_t i = 0; i < count; i++) {
        wild |= fabsf(values[i]) <= FLT_MAX ? 0U : 1U;
    }
    return wild == 0;
}

void hx_band_values(const hx_band *band, size_t channel, size_t first, size_t count, double *values)
{
    const hexr_read_slice *slice = &band->slices[channel];
    if (slice->type == HEXR_UINT) {
        const uint32_t *samples = (const uint32_t *)slice->data + first;
        for (size_t i = 0; i < count; i++) {
            values[i] = samples[i];
        }
        return;
    }
    float widened[HX_BAND_SPAN];
    const float *samples = widened;
    if (slice->type == HEXR_HALF) {
        hx_widen_array(widened, (const hexr_half *)slice->data + first, count);
    } else {
        samples = (const float *)slice->data + first;
    }
    for (size_t i = 0; i < count; i++) {
        values[i] = (double)samples[i];
    }
}
