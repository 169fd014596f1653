/* Small OpenEXR files in memory, made from a description and a function. */
#include "support/specimen.h"

#include "half/tables.h"

#include <stdlib.h>

enum { MOST_PARTS = 4, MOST_CHANNELS = HX_COUNT((specimen_part){0}.channels) };

uint32_t specimen_noise(const char *channel, int32_t x, int32_t y, uint32_t k)
{
    uint64_t seed = ((uint64_t)(uint32_t)x << 32 | (uint32_t)y) * 1021 + (uint64_t)k * 127 +
                    (uint8_t)channel[0];
    const uint32_t bits = random_bits(&seed);
    return channel[0] == 'h' ? hx_widen_bits((hexr_half)bits) : bits;
}

uint32_t specimen_ramp(const char *channel, int32_t x, int32_t y, uint32_t k)
{
    return hx_float_bits((float)(((uint32_t)(x + 3 * y + channel[0]) + 5 * k) % 64) / 8);
}

uint32_t specimen_few(int32_t x, int32_t y)
{
    return (uint32_t)(x * 7 + y * 5) % 4;
}

static hexr_type wide_type(const hexr_channel *channel)
{
    return channel->type == HEXR_UINT ? HEXR_UINT : HEXR_FLOAT;
}

static hexr_header *make_header(const specimen_part *part)
{
    hexr_header *header = NULL;
    assert_ok(hexr_header_new(&part->layout, NULL, &header, &test_error));
    size_t count = 0;
    while (count < MOST_CHANNELS && part->channels[count].name != NULL) {
        count++;
    }
    assert_ok(hexr_header_set_channels(header, part->channels, count, &test_error));
    for (size_t i = 0; i < HX_COUNT(part->attributes) && part->attributes[i].name != NULL; i++) {
        assert_ok(hexr_header_set(header, &part->attributes[i], &test_error));
    }
    return header;
}

static uint32_t *make_counts(const specimen_part *part, const hexr_box *box)
{
    uint32_t *counts = zeroed((size_t)box->width * box->height, sizeof *counts);
    for (uint32_t i = 0; part->layout.deep && i < box->width * box->height; i++) {
        counts[i] =
            part->count(box->x + (int32_t)(i % box->width), box->y + (int32_t)(i / box->width));
    }
    return counts;
}

/* Stores the samples unless `out` is NULL, and returns how many there are. */
static size_t generate(const specimen_part *part, const hexr_channel *channel, const hexr_box *box,
                       uint32_t level, uint32_t *out)
{
    size_t total = 0;
    for (int32_t y = box->y; y < box->y + (int32_t)box->height; y += (int32_t)channel->y_sampling) {
        for (int32_t x = box->x; x < box->x + (int32_t)box->width;
             x += (int32_t)channel->x_sampling) {
            const uint32_t count = part->layout.deep ? part->count(x, y) : 1;
            for (uint32_t k = 0; out != NULL && k < count; k++) {
                out[total + k] = part->sample(channel->name, x, y, part->layout.deep ? k : level);
            }
            total += count;
        }
    }
    return total;
}

static uint32_t *make_plane(const specimen_part *part, const hexr_channel *channel,
                            const hexr_box *box, uint32_t level)
{
    uint32_t *plane = zeroed(generate(part, channel, box, level, NULL) + 1, sizeof *plane);
    (void)generate(part, channel, box, level, plane);
    return plane;
}

static void write_level(hexr_writer *writer, const specimen_part *part, const hexr_header *header,
                        uint32_t index, uint32_t level)
{
    hexr_region region = hexr_header_level(header, level);
    region.part = index;
    const hexr_channel_list list = hexr_header_channels(header);
    hexr_write_slice slices[MOST_CHANNELS];
    uint32_t *planes[MOST_CHANNELS];
    for (size_t i = 0; i < list.count; i++) {
        planes[i] = make_plane(part, &list.items[i], &region.box, level);
        slices[i] = (hexr_write_slice){
            .channel = list.items[i].name, .type = wide_type(&list.items[i]), .data = planes[i]};
    }
    uint32_t *counts = make_counts(part, &region.box);
    assert_ok(part->layout.deep
                  ? hexr_writer_write_deep(writer, &region, counts, slices, list.count, &test_error)
                  : hexr_writer_write(writer, &region, slices, list.count, &test_error));
    free(counts);
    for (size_t i = 0; i < list.count; i++) {
        free(planes[i]);
    }
}

specimen *specimen_make(const specimen_part *parts, uint32_t count)
{
    require(count <= MOST_PARTS);
    hexr_header *headers[MOST_PARTS];
    for (uint32_t i = 0; i < count; i++) {
        headers[i] = make_header(&parts[i]);
    }
    hexr_buffer file = {0};
    hexr_writer *writer = NULL;
    assert_ok(hexr_writer_open_parts(hexr_to_memory(&file), (const hexr_header *const *)headers,
                                     count, NULL, &writer, &test_error));
    for (uint32_t i = 0; i < count; i++) {
        for (uint32_t level = 0; level < hexr_header_level_count(headers[i]); level++) {
            write_level(writer, &parts[i], headers[i], i, level);
        }
        hexr_header_free(headers[i]);
    }
    assert_ok(hexr_writer_finish(writer, &test_error));
    hexr_writer_close(writer);
    return specimen_open(file, 2);
}

specimen *specimen_open(hexr_buffer file, uint32_t threads)
{
    specimen *self = zeroed(1, sizeof *self);
    self->file = file;
    hexr_context context = warning_context(&self->log);
    context.threads = threads;
    assert_ok(hexr_reader_open(hexr_from_memory(file.data, file.size),
                               &(hexr_read_options){.context = &context}, &self->reader,
                               &test_error));
    return self;
}

specimen *specimen_convert(const specimen *input, const hexr_convert_options *options)
{
    hexr_buffer file = {0};
    assert_ok(hexr_convert(input->reader, hexr_to_memory(&file), options, NULL, &test_error));
    return specimen_open(file, 2);
}

void specimen_free(specimen *self)
{
    hexr_reader_close(self->reader);
    hexr_free(NULL, self->file.data);
    free(self);
}

uint32_t *specimen_plane(const specimen *self, uint32_t part, uint32_t level, const char *channel)
{
    const hexr_header *header = hexr_reader_header(self->reader, part);
    const hexr_channel *found = hexr_header_find_channel(header, channel);
    require(found != NULL);
    hexr_region region = hexr_header_level(header, level);
    region.part = part;
    uint32_t *plane = zeroed((size_t)region.box.width * region.box.height, sizeof *plane);
    const hexr_read_slice slice = {.channel = channel, .type = wide_type(found), .data = plane};
    assert_ok(hexr_reader_read_flat(self->reader, &region, &slice, 1, &test_error));
    return plane;
}

static uint32_t *read_deep_plane(const specimen *self, const hexr_region *region,
                                 const specimen_part *wanted, const hexr_channel *channel)
{
    uint32_t *counts = make_counts(wanted, &region->box);
    uint32_t *plane = zeroed(generate(wanted, channel, &region->box, 0, NULL) + 1, sizeof *plane);
    const hexr_read_slice slice = {
        .channel = channel->name, .type = wide_type(channel), .data = plane};
    assert_ok(hexr_reader_read_deep(self->reader, region, counts, &slice, 1, &test_error));
    free(counts);
    return plane;
}

void assert_samples(const specimen *self, uint32_t part, const specimen_part *wanted)
{
    hexr_header *header = make_header(wanted);
    const hexr_channel_list list = hexr_header_channels(header);
    for (uint32_t level = 0; level < hexr_header_level_count(header); level++) {
        hexr_region region = hexr_header_level(header, level);
        region.part = part;
        for (const hexr_channel *channel = list.items; channel < list.items + list.count;
             channel++) {
            uint32_t *want = make_plane(wanted, channel, &region.box, level);
            uint32_t *got = wanted->layout.deep ? read_deep_plane(self, &region, wanted, channel)
                                                : specimen_plane(self, part, level, channel->name);
            assert_memory_equal(got, want,
                                generate(wanted, channel, &region.box, level, NULL) * sizeof *got);
            free(got);
            free(want);
        }
    }
    hexr_header_free(header);
}

void assert_warned(const specimen *self, const char *words)
{
    if (strstr(self->log.text, words) == NULL) {
        fail_msg("no warning holds \"%s\" among:\n%s", words, self->log.text);
    }
}
