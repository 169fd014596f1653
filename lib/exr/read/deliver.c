/* Handing the lines of a flat chunk to the caller's slices.
 *
 * The byte filter is undone in the pass that converts and interleaves, where its work hides in
 * the wait for the caller's memory. That pass takes several channels' rows side by side, so the
 * word before each row is found first, by adding up the rows before it. */
#include "exr/read/deliver.h"

#include "codec/filter.h"

/* In a narrower chunk, adding up each row costs more than undoing the filter on the whole line. */
enum { LEAST_WIDTH_BY_ROWS = 512 };

/* The lines of a raw block, one after another. */
typedef struct line_source {
    const hexr_header *header;
    const uint8_t *raw;
    size_t high;       /* 0 if the block is plain; else the distance to its high bytes */
    size_t size;       /* of the current line */
    size_t *offsets;   /* of each channel's row within it */
    uint16_t *befores; /* for lines that stay filtered: the word before each row; else NULL */
    uint8_t *room;     /* for the others of a filtered block, to undo the filter in */
} line_source;

hx_line_cursor hx_first_line(const hx_block *block, const uint8_t *raw, bool filtered)
{
    return (hx_line_cursor){block->box.y, 0, filtered ? hx_unfilter_seed(raw, block->size) : 0};
}

/* Returns the line's samples or, if it stays filtered, the differences of its low bytes. */
static const uint8_t *take_line(const line_source *source, hx_line_cursor *cursor)
{
    const size_t offset = cursor->offset;
    cursor->offset += source->size;
    cursor->y++;
    if (source->high == 0) {
        return source->raw + offset;
    }
    const uint8_t *low = source->raw + offset / 2;
    if (source->befores == NULL) {
        cursor->before = hx_unfilter_words(source->room, low, low + source->high, source->size / 2,
                                           cursor->before);
        return source->room;
    }
    hx_skip_fn *const skip = hx_filter_best()->skip_words;
    const size_t count = source->header->channel_count;
    for (size_t c = 0; c < count; c++) {
        const uint8_t *row = low + source->offsets[c] / 2;
        const size_t end = c + 1 < count ? source->offsets[c + 1] : source->size;
        source->befores[c] = cursor->before;
        cursor->before =
            skip(row, row + source->high, (end - source->offsets[c]) / 2, cursor->before);
    }
    return low;
}

/* A channel's row in a line that stays filtered, without its first `skipped` bytes of samples. */
static hx_filtered_row filtered_row(const line_source *source, const uint8_t *line, size_t channel,
                                    size_t skipped)
{
    const uint8_t *low = line + source->offsets[channel] / 2;
    const uint8_t *high = low + source->high;
    const uint16_t before = source->befores[channel];
    const size_t words = skipped / 2;
    return (hx_filtered_row){low + words, high + words,
                             words > 0 ? hx_filter_best()->skip_words(low, high, words, before)
                                       : before};
}

/* `wanted` is the part of the chunk that lies in the region. */
static void deliver_line(const hx_binding *binding, const hx_fill_rows *fills,
                         const hexr_box *chunk, const hexr_box *wanted, int32_t y,
                         const line_source *source, const uint8_t *line)
{
    const hexr_box left = {chunk->x, y, (uint32_t)(wanted->x - chunk->x), 1};
    const hx_rows_kernels *kernels = hx_rows_best();
    for (size_t i = 0; i < binding->count; i++) {
        const hx_bundle *bundle = &binding->bundles[i];
        if (!hx_has_line(&bundle->sampling, y)) {
            continue;
        }
        const hx_row_format *format = &bundle->format;
        const size_t skipped =
            hx_columns(&left, &bundle->sampling) * hexr_type_size(format->file_type);
        const size_t count = hx_columns(wanted, &bundle->sampling);
        uint8_t *pixels = bundle->to + hx_bundle_offset(binding, bundle, wanted->x, y);
        if (source->befores != NULL) {
            hx_filtered_row rows[HX_MOST_COMPONENTS];
            for (size_t c = 0; c < format->components; c++) {
                const size_t channel = bundle->channels[c];
                rows[c] = channel != HX_NO_CHANNEL ? filtered_row(source, line, channel, skipped)
                                                   : fills[i].filtered[c];
            }
            kernels->unpack_filtered(format, rows, count, pixels);
        } else {
            const uint8_t *rows[HX_MOST_COMPONENTS];
            for (size_t c = 0; c < format->components; c++) {
                const size_t channel = bundle->channels[c];
                rows[c] = channel != HX_NO_CHANNEL ? line + source->offsets[channel] + skipped
                                                   : fills[i].plain[c];
            }
            kernels->unpack(format, rows, count, pixels);
        }
    }
}

static hexr_status open_lines(line_source *source, const hexr_header *header, const hx_block *block,
                              const uint8_t *raw, bool filtered, hx_scratch *scratch,
                              hexr_error *error)
{
    const size_t channels = header->channel_count;
    *source = (line_source){.header = header, .raw = raw, .high = filtered ? block->size / 2 : 0};
    source->offsets = hx_scratch_take(scratch, channels, sizeof *source->offsets, error);
    if (source->offsets == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    if (!filtered) {
        return HEXR_OK;
    }
    if (block->box.width >= LEAST_WIDTH_BY_ROWS) {
        source->befores = hx_scratch_take(scratch, channels, sizeof *source->befores, error);
        return source->befores != NULL ? HEXR_OK : HEXR_ERROR_MEMORY;
    }
    const uint64_t longest = HX_MIN(block->box.width * header->pixel_bytes, block->size);
    source->room = hx_scratch_take(scratch, longest, 1, error);
    return source->room != NULL ? HEXR_OK : HEXR_ERROR_MEMORY;
}

hexr_status hx_deliver(const hx_reading *reading, const hx_fill_rows *fills, const hx_block *block,
                       const uint8_t *raw, bool filtered, hx_line_cursor *cursor,
                       hx_scratch *scratch, hexr_error *error)
{
    const hexr_header *header = reading->part->id.header;
    const hexr_box wanted = hx_intersect(&block->box, &reading->span.box);
    const size_t mark = hx_scratch_mark(scratch);
    line_source source;
    HX_TRY(open_lines(&source, header, block, raw, filtered, scratch, error));
    hx_line_cursor at =
        cursor != NULL && cursor->y <= wanted.y ? *cursor : hx_first_line(block, raw, filtered);
    for (int32_t y = at.y; y < wanted.y + (int32_t)wanted.height; y++) {
        if (source.size == 0 || header->subsampled) {
            source.size = hx_line_offsets(header, &block->box, y, source.offsets);
        }
        const uint8_t *line = take_line(&source, &at);
        if (y >= wanted.y) {
            deliver_line(&reading->binding, fills, &block->box, &wanted, y, &source, line);
        }
    }
    if (cursor != NULL) {
        *cursor = at;
    }
    hx_scratch_rewind(scratch, mark);
    return HEXR_OK;
}

void hx_deliver_zeros(const hx_reading *reading, const hexr_box *chunk)
{
    const hx_binding *binding = &reading->binding;
    const hexr_box wanted = hx_intersect(chunk, &reading->span.box);
    for (size_t i = 0; i < binding->count; i++) {
        const hx_bundle *bundle = &binding->bundles[i];
        const ptrdiff_t first = hx_bundle_offset(binding, bundle, wanted.x, wanted.y);
        for (ptrdiff_t row = 0; row < (ptrdiff_t)hx_rows(&wanted, &bundle->sampling); row++) {
            for (size_t c = 0; c < bundle->format.components; c++) {
                hx_fill_component(bundle, c, first + row * bundle->y_stride,
                                  hx_columns(&wanted, &bundle->sampling),
                                  bundle->channels[c] == HX_NO_CHANNEL ? bundle->fills[c] : 0);
            }
        }
    }
}

/* `room` is for two rows of `width` floats. */
static void make_fill_row(const hx_bundle *bundle, size_t component, size_t width, uint8_t *room,
                          hx_fill_rows *fills)
{
    const hexr_type type = bundle->format.file_type;
    const size_t size = width * hexr_type_size(type);
    hx_copy_samples((hx_samples_out){room, type, (ptrdiff_t)hexr_type_size(type)},
                    (hx_samples_in){(const uint8_t *)&bundle->fills[component], HEXR_FLOAT, 0},
                    width, bundle->format.how, NULL);
    fills->plain[component] = room;
    uint8_t *low = room + size;
    (void)hx_filter_words(low, low + size / 2, room, size / 2, 0);
    fills->filtered[component] = (hx_filtered_row){low, low + size / 2, 0};
}

hexr_status hx_make_fill_rows(const hx_reading *reading, hx_fill_rows **made, hexr_error *error)
{
    const hx_binding *binding = &reading->binding;
    const size_t width = HX_MIN(reading->span.box.width, reading->span.level.chunk_width);
    const uint64_t room_each = (uint64_t)width * 2 * sizeof(float);
    size_t count = 0;
    for (size_t i = 0; i < binding->count; i++) {
        for (size_t c = 0; c < binding->bundles[i].format.components; c++) {
            count += binding->bundles[i].channels[c] == HX_NO_CHANNEL;
        }
    }
    hx_scratch *scratch = &reading->reader->scratch;
    hx_fill_rows *fills = hx_scratch_take(scratch, binding->count, sizeof *fills, error);
    uint8_t *room = hx_scratch_take(scratch, count, room_each, error);
    if (fills == NULL || room == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    for (size_t i = 0; i < binding->count; i++) {
        const hx_bundle *bundle = &binding->bundles[i];
        for (size_t c = 0; c < bundle->format.components; c++) {
            if (bundle->channels[c] == HX_NO_CHANNEL) {
                make_fill_row(bundle, c, width, room, &fills[i]);
                room += room_each;
            }
        }
    }
    *made = fills;
    return HEXR_OK;
}
