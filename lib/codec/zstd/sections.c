/* Between a raw block and the byte planes of a ZSTD chunk. */
#include "codec/zstd/sections.h"

#include "base/bytes.h"

enum { LENGTH_BYTES = 8 };

static size_t sample_size(size_t kind)
{
    return (size_t)2 << kind;
}

static size_t kind_of(const hexr_channel *channel)
{
    return channel->type == HEXR_HALF ? 0 : 1;
}

static size_t run_length(const hx_block *block, uint32_t row, const hexr_channel *channel)
{
    if (block->sample_table != NULL) {
        return hx_load32(block->sample_table + (((size_t)row + 1) * block->box.width - 1) * 4);
    }
    return hx_has_line(channel, block->box.y + (int32_t)row) ? hx_columns(&block->box, channel) : 0;
}

bool hx_sections_plan(const hx_block *block, hx_sections *sections)
{
    uint64_t samples[HX_SECTION_KINDS] = {0};
    for (uint32_t row = 0; row < block->box.height; row++) {
        for (size_t c = 0; c < block->channel_count; c++) {
            const size_t kind = kind_of(&block->channels[c]);
            samples[kind] = hx_add(samples[kind], run_length(block, row, &block->channels[c]));
        }
    }
    if (hx_add(hx_mul(samples[0], 2), hx_mul(samples[1], 4)) != block->size) {
        return false;
    }
    *sections = (hx_sections){0};
    for (size_t kind = 0; kind < HX_SECTION_KINDS; kind++) {
        sections->samples[kind] = (size_t)samples[kind];
        sections->planes[kind] = sections->size + (samples[kind] > 0 ? LENGTH_BYTES : 0);
        sections->size = sections->planes[kind] + sections->samples[kind] * sample_size(kind);
    }
    return true;
}

size_t hx_sections_plane_ends(const hx_sections *sections, size_t ends[HX_MOST_PLANES])
{
    size_t count = 0;
    for (size_t kind = 0; kind < HX_SECTION_KINDS; kind++) {
        for (size_t byte = 1; sections->samples[kind] > 0 && byte <= sample_size(kind); byte++) {
            ends[count++] = sections->planes[kind] + byte * sections->samples[kind];
        }
    }
    return count;
}

/* In these four, a run has at least one sample, planes lie `stride` apart, and `mask` is all ones
 * for differences and else zero. They are plain enough for the compiler to vectorise. */

static void split16(uint8_t *restrict planes, size_t stride, const uint8_t *restrict run,
                    size_t count, uint32_t mask)
{
    planes[0] = run[0];
    planes[stride] = run[1];
    for (size_t i = 1; i < count; i++) {
        const uint16_t value =
            (uint16_t)(hx_load16(run + 2 * i) - (hx_load16(run + 2 * i - 2) & mask));
        planes[i] = (uint8_t)value;
        planes[stride + i] = (uint8_t)(value >> 8);
    }
}

static void split32(uint8_t *restrict planes, size_t stride, const uint8_t *restrict run,
                    size_t count, uint32_t mask)
{
    for (size_t byte = 0; byte < 4; byte++) {
        planes[byte * stride] = run[byte];
    }
    for (size_t i = 1; i < count; i++) {
        const uint32_t value = hx_load32(run + 4 * i) - (hx_load32(run + 4 * i - 4) & mask);
        planes[i] = (uint8_t)value;
        planes[stride + i] = (uint8_t)(value >> 8);
        planes[2 * stride + i] = (uint8_t)(value >> 16);
        planes[3 * stride + i] = (uint8_t)(value >> 24);
    }
}

static void join16(uint8_t *restrict run, const uint8_t *restrict planes, size_t stride,
                   size_t count, uint32_t mask)
{
    for (size_t i = 0; i < count; i++) {
        hx_store16(run + 2 * i, (uint16_t)(planes[i] | planes[stride + i] << 8));
    }
    uint16_t sum = 0;
    HX_UNROLLED_BY_8
    for (size_t i = 0; i < (count & mask); i++) {
        sum = (uint16_t)(sum + hx_load16(run + 2 * i));
        hx_store16(run + 2 * i, sum);
    }
}

static void join32(uint8_t *restrict run, const uint8_t *restrict planes, size_t stride,
                   size_t count, uint32_t mask)
{
    for (size_t i = 0; i < count; i++) {
        hx_store32(run + 4 * i, planes[i] | (uint32_t)planes[stride + i] << 8 |
                                    (uint32_t)planes[2 * stride + i] << 16 |
                                    (uint32_t)planes[3 * stride + i] << 24);
    }
    uint32_t sum = 0;
    HX_UNROLLED_BY_8
    for (size_t i = 0; i < (count & mask); i++) {
        sum += hx_load32(run + 4 * i);
        hx_store32(run + 4 * i, sum);
    }
}

/* Moves every run from a raw block to its planes or, unless `splitting`, the other way. */
static void move_runs(const hx_block *block, const hx_sections *sections, bool differences,
                      bool splitting, const uint8_t *from, uint8_t *to)
{
    const uint32_t mask = differences ? UINT32_MAX : 0;
    size_t in_planes[HX_SECTION_KINDS] = {sections->planes[0], sections->planes[1]};
    size_t in_raw = 0;
    for (uint32_t row = 0; row < block->box.height; row++) {
        for (size_t c = 0; c < block->channel_count; c++) {
            const size_t kind = kind_of(&block->channels[c]);
            const size_t count = run_length(block, row, &block->channels[c]);
            const size_t stride = sections->samples[kind];
            if (count > 0 && splitting) {
                (kind == 0 ? split16 : split32)(to + in_planes[kind], stride, from + in_raw, count,
                                                mask);
            } else if (count > 0) {
                (kind == 0 ? join16 : join32)(to + in_raw, from + in_planes[kind], stride, count,
                                              mask);
            }
            in_planes[kind] += count;
            in_raw += count * sample_size(kind);
        }
    }
}

void hx_sections_make(const hx_block *block, const hx_sections *sections, bool differences,
                      const uint8_t *raw, uint8_t *bytes)
{
    for (size_t kind = 0; kind < HX_SECTION_KINDS; kind++) {
        if (sections->samples[kind] > 0) {
            hx_store64(bytes + sections->planes[kind] - LENGTH_BYTES,
                       sections->samples[kind] * sample_size(kind));
        }
    }
    move_runs(block, sections, differences, true, raw, bytes);
}

bool hx_sections_undo(const hx_block *block, const hx_sections *sections, bool differences,
                      const uint8_t *bytes, uint8_t *raw)
{
    for (size_t kind = 0; kind < HX_SECTION_KINDS; kind++) {
        if (sections->samples[kind] > 0 &&
            hx_load64(bytes + sections->planes[kind] - LENGTH_BYTES) !=
                sections->samples[kind] * sample_size(kind)) {
            return false;
        }
    }
    move_runs(block, sections, differences, false, bytes, raw);
    return true;
}
