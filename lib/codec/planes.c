/* Finding each channel's rows in a raw block. */
#include "codec/planes.h"

#include "base/bytes.h"

const hx_raw_plane *hx_find_planes(hx_scratch *scratch, const hx_block *block, hexr_error *error)
{
    hx_raw_plane *planes = hx_scratch_take(scratch, block->channel_count, sizeof *planes, error);
    if (planes == NULL) {
        return NULL;
    }
    uint64_t row_count = 0;
    for (size_t c = 0; c < block->channel_count; c++) {
        const hexr_channel *channel = &block->channels[c];
        const uint32_t width = hx_columns(&block->box, channel);
        const uint32_t height = hx_rows(&block->box, channel);
        planes[c] = (hx_raw_plane){.width = height > 0 ? width : 0,
                                   .height = width > 0 ? height : 0,
                                   .sample_size = (uint32_t)hexr_type_size(channel->type)};
        row_count += planes[c].height;
    }
    uint32_t *rows = hx_scratch_take(scratch, row_count, sizeof *rows, error);
    if (rows == NULL) {
        return NULL;
    }
    /* Rows are filled in from the last, which leaves each pointer at its first. */
    for (size_t c = 0; c < block->channel_count; c++) {
        rows += planes[c].height;
        planes[c].rows = rows;
    }
    size_t offset = block->size;
    for (uint32_t line = block->box.height; line-- > 0;) {
        const int32_t y = (int32_t)(block->box.y + (int64_t)line);
        for (size_t c = block->channel_count; c-- > 0;) {
            if (planes[c].height > 0 && hx_has_line(&block->channels[c], y)) {
                offset -= hx_plane_row_bytes(&planes[c]);
                *--planes[c].rows = (uint32_t)offset;
            }
        }
    }
    return planes;
}

void hx_map_words(void *to, const void *from, size_t count, const uint16_t *table)
{
    /* One wide store for eight look-ups: narrow stores would be the bottleneck. */
    enum { GROUP = 8 };
    uint8_t *out = to;
    const uint8_t *in = from;
    for (; count >= GROUP; count -= GROUP, in += 2 * GROUP, out += 2 * GROUP) {
        uint16_t mapped[GROUP];
        for (size_t i = 0; i < GROUP; i++) {
            mapped[i] = table[hx_load16(in + 2 * i)];
        }
        memcpy(out, mapped, sizeof mapped);
    }
    for (size_t i = 0; i < count; i++) {
        hx_store16(out + 2 * i, table[hx_load16(in + 2 * i)]);
    }
}
