/* Writing and opening the files that scene.h describes. */
#include "support/scene.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_CHANNELS = 32, MOST_PARTS = 8 };

typedef struct channel_set {
    char text[1024];
    hexr_channel items[MOST_CHANNELS];
    uint32_t count;
} channel_set;

static void parse_channels(const char *list, channel_set *set)
{
    snprintf(set->text, sizeof set->text, "%s", list);
    set->count = 0;
    for (char *name = set->text, *next = NULL; name != NULL; name = next) {
        next = strchr(name, ',');
        if (next != NULL) {
            *next++ = '\0';
        }
        char *colon = strchr(name, ':');
        const int mark = colon != NULL ? colon[1] : 'f';
        if (colon != NULL) {
            *colon = '\0';
        }
        const hexr_type type = mark == 'h' ? HEXR_HALF : mark == 'u' ? HEXR_UINT : HEXR_FLOAT;
        const uint32_t sampling = mark == '2' ? 2 : 1;
        require(set->count < MOST_CHANNELS);
        set->items[set->count++] = (hexr_channel){name, type, sampling, sampling, false};
    }
}

static hexr_header *header_of(const scene_part *part)
{
    hexr_layout layout = part->layout;
    if (layout.data_window.width == 0) {
        layout.data_window = (hexr_box){0, 0, 4, 3};
    }
    channel_set set;
    parse_channels(part->channels, &set);
    hexr_header *header = NULL;
    assert_ok(hexr_header_new(&layout, NULL, &header, &test_error));
    assert_ok(hexr_header_set_channels(header, set.items, set.count, &test_error));
    const hexr_attribute all[] = {text_attribute(part->name != NULL ? "name" : NULL, part->name),
                                  text_attribute(part->view != NULL ? "view" : NULL, part->view),
                                  part->attributes[0], part->attributes[1], part->attributes[2]};
    for (size_t i = 0; i < sizeof all / sizeof all[0]; i++) {
        if (all[i].name != NULL) {
            assert_ok(hexr_header_set(header, &all[i], &test_error));
        }
    }
    return header;
}

static float value_of(const scene_part *part, uint32_t index, int32_t x, int32_t y, uint32_t level)
{
    if (part->paint != NULL) {
        return part->paint(part->user, index, x, y, level);
    }
    return part->user != NULL ? ((const float *)part->user)[index] : 0;
}

static void write_level(hexr_writer *writer, const scene_part *part, hexr_region region)
{
    channel_set set;
    parse_channels(part->channels, &set);
    const hexr_box box = region.box;
    float *values = zeroed((size_t)box.width * box.height * set.count, sizeof *values);
    float *out = values;
    hexr_write_slice slices[MOST_CHANNELS];
    for (uint32_t i = 0; i < set.count; i++) {
        slices[i] =
            (hexr_write_slice){.channel = set.items[i].name, .type = HEXR_FLOAT, .data = out};
        for (uint32_t y = 0; y < box.height; y += set.items[i].y_sampling) {
            for (uint32_t x = 0; x < box.width; x += set.items[i].x_sampling) {
                *out++ = value_of(part, i, box.x + (int32_t)x, box.y + (int32_t)y, region.level_x);
            }
        }
    }
    assert_ok(hexr_writer_write(writer, &region, slices, set.count, &test_error));
    free(values);
}

scene open_parts(const scene_part *parts, uint32_t count, const hexr_context *context)
{
    require(count <= MOST_PARTS);
    hexr_header *headers[MOST_PARTS] = {0};
    for (uint32_t i = 0; i < count; i++) {
        headers[i] = header_of(&parts[i]);
    }
    scene result = {0};
    hexr_writer *writer = NULL;
    assert_ok(hexr_writer_open_parts(hexr_to_memory(&result.file),
                                     (const hexr_header *const *)headers, count, NULL, &writer,
                                     &test_error));
    for (uint32_t i = 0; i < count; i++) {
        for (uint32_t level = 0; level < hexr_header_level_count(headers[i]); level++) {
            hexr_region region = hexr_header_level(headers[i], level);
            region.part = i;
            write_level(writer, &parts[i], region);
        }
        hexr_header_free(headers[i]);
    }
    assert_ok(hexr_writer_finish(writer, &test_error));
    hexr_writer_close(writer);
    const hexr_read_options options = {.context = context};
    assert_ok(hexr_reader_open(hexr_from_memory(result.file.data, result.file.size), &options,
                               &result.reader, &test_error));
    if (parts[0].color_space != NULL) {
        assert_ok(hexr_reader_set_color_space(result.reader, parts[0].color_space, &test_error));
    }
    return result;
}

scene open_scene(scene_part part)
{
    return open_parts(&part, 1, NULL);
}

void close_scene(scene *opened)
{
    hexr_reader_close(opened->reader);
    hexr_free(NULL, opened->file.data);
}

hexr_attribute text_attribute(const char *name, const char *text)
{
    return (hexr_attribute){.name = name, .type = HEXR_ATTRIBUTE_STRING, .value.string.text = text};
}

hexr_attribute primaries_attribute(const char *color_space)
{
    hexr_color_space space;
    assert_ok(hexr_color_space_find(color_space, &space, &test_error));
    return (hexr_attribute){.name = "chromaticities",
                            .type = HEXR_ATTRIBUTE_CHROMATICITIES,
                            .value.chromaticities = space.chromaticities};
}

hexr_raster preview_of(scene_part part, hexr_tonemap_options options, hexr_tonemap_report *report)
{
    scene opened = open_scene(part);
    hexr_raster raster;
    assert_ok(hexr_tonemap(opened.reader, &options, &raster, report, &test_error));
    close_scene(&opened);
    return raster;
}

uint32_t code_at(const hexr_raster *raster, uint32_t x, uint32_t y, uint32_t channel)
{
    require(x < raster->width && y < raster->height && channel < raster->channels);
    const size_t at = ((size_t)y * raster->width + x) * raster->channels + channel;
    return raster->depth == 16 ? ((const uint16_t *)raster->pixels)[at]
                               : ((const uint8_t *)raster->pixels)[at];
}

double srgb_encoded(double linear)
{
    const double v = fmin(fmax(linear, 0), 1);
    return v <= 0.0031308 ? 12.92 * v : 1.055 * pow(v, 1 / 2.4) - 0.055;
}

double srgb_decoded(double encoded)
{
    return encoded <= 0.04045 ? encoded / 12.92 : pow((encoded + 0.055) / 1.055, 2.4);
}

void check_near(double got, double wanted, double tolerance, const char *file, int line)
{
    if (!(fabs(got - wanted) <= tolerance)) {
        char reason[128];
        snprintf(reason, sizeof reason, "%.9g is not within %g of %.9g", got, tolerance, wanted);
        stop_test(reason, file, line);
    }
}
