/* Writes the inputs of the command's tests into the current folder. */
#include <hexr/hexr.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

enum { SIDE = 64, PIXELS = SIDE * SIDE, MOST_CHANNELS = 5 };

static hexr_error error;

/* The channels, in the order that they are named. */
static float planes[MOST_CHANNELS][PIXELS];

static void check(hexr_status status)
{
    if (status != HEXR_OK) {
        (void)fprintf(stderr, "make_images: %s\n", error.message);
        exit(1);
    }
}

/* x / 64, y / 64, 0.5, 1 and 1000.1: all but the last are exact in half. */
static void reset_planes(void)
{
    for (size_t i = 0; i < PIXELS; i++) {
        const size_t row = i / SIDE;
        const float values[] = {(float)(i % SIDE) / SIDE, (float)row / SIDE, 0.5F, 1, 1000.1F};
        for (size_t k = 0; k < MOST_CHANNELS; k++) {
            planes[k][i] = values[k];
        }
    }
}

static hexr_header *new_header(const char *const *names, size_t count, bool deep)
{
    const hexr_layout layout = {.data_window = {.width = SIDE, .height = SIDE},
                                .compression = HEXR_COMPRESSION_NONE,
                                .deep = deep};
    hexr_channel channels[MOST_CHANNELS];
    for (size_t i = 0; i < count; i++) {
        channels[i] = (hexr_channel){.name = names[i], .type = HEXR_FLOAT};
    }
    hexr_header *header = NULL;
    check(hexr_header_new(&layout, NULL, &header, &error));
    check(hexr_header_set_channels(header, channels, count, &error));
    return header;
}

/* Every part gets the same channels and pixels. Frees the headers. */
static void write_parts(const char *path, hexr_header **headers, uint32_t parts,
                        const char *const *names, size_t count)
{
    static uint32_t ones[PIXELS];
    for (size_t i = 0; i < PIXELS; i++) {
        ones[i] = 1;
    }
    hexr_write_slice slices[MOST_CHANNELS];
    for (size_t i = 0; i < count; i++) {
        slices[i] = (hexr_write_slice){.channel = names[i], .type = HEXR_FLOAT, .data = planes[i]};
    }
    hexr_writer *writer = NULL;
    check(hexr_writer_open_parts(hexr_to_file(path), (const hexr_header *const *)headers, parts,
                                 NULL, &writer, &error));
    for (uint32_t part = 0; part < parts; part++) {
        const hexr_region region = {.part = part};
        check(hexr_header_layout(headers[part])->deep
                  ? hexr_writer_write_deep(writer, &region, ones, slices, count, &error)
                  : hexr_writer_write(writer, &region, slices, count, &error));
        hexr_header_free(headers[part]);
    }
    check(hexr_writer_finish(writer, &error));
    hexr_writer_close(writer);
    reset_planes();
}

static void write_image(const char *path, const char *const *names, size_t count,
                        const hexr_attribute *attributes, size_t attribute_count)
{
    hexr_header *header = new_header(names, count, false);
    for (size_t i = 0; i < attribute_count; i++) {
        check(hexr_header_set(header, &attributes[i], &error));
    }
    write_parts(path, &header, 1, names, count);
}

static const char *const rgbaz[] = {"R", "G", "B", "A", "Z"};

/* Only the first part gets the attribute, which may be NULL. */
static void write_two_parts(const char *path, const char *first, const char *second,
                            const hexr_attribute *attribute)
{
    hexr_header *parts[] = {new_header(rgbaz, 3, false), new_header(rgbaz, 3, false)};
    check(hexr_header_set_string(parts[0], "name", first, &error));
    check(hexr_header_set_string(parts[1], "name", second, &error));
    check(attribute != NULL ? hexr_header_set(parts[0], attribute, &error) : HEXR_OK);
    write_parts(path, parts, 2, rgbaz, 3);
}

static void write_attributes(void)
{
    static const uint8_t bytes[8] = {0};
    static const hexr_channel channel = {.name = "Q", .type = HEXR_UINT};
    const hexr_attribute attributes[] = {
        {"samples", HEXR_ATTRIBUTE_INT, {.ints = {128}}},
        {"gain", HEXR_ATTRIBUTE_DOUBLE, {.doubles = {0.1}}},
        {"take", HEXR_ATTRIBUTE_STRING, {.string = {"first"}}},
        {"odd", HEXR_ATTRIBUTE_V3F, {.floats = {NAN, INFINITY, -INFINITY}}},
        {"blob", HEXR_ATTRIBUTE_OPAQUE, {.opaque = {"studio", bytes, 5}}},
        {"data", HEXR_ATTRIBUTE_BYTES, {.bytes = {{"icc"}, bytes, 3}}},
        {"preview", HEXR_ATTRIBUTE_PREVIEW, {.preview = {2, 1, bytes}}},
        {"was", HEXR_ATTRIBUTE_COMPRESSION, {.code = 4}},
        {"order", HEXR_ATTRIBUTE_LINE_ORDER, {.code = 1}},
        {"grid", HEXR_ATTRIBUTE_TILE_DESCRIPTION, {.tiling = {8, 4, HEXR_LEVELS_RIPMAP, true}}},
        {"extra", HEXR_ATTRIBUTE_CHANNEL_LIST, {.channel_list = {&channel, 1}}},
    };
    write_image("attributes.exr", rgbaz, 3, attributes, COUNT(attributes));
}

static void write_hostile(void)
{
    static const char *const names[] = {"../../up.R", "\x1b[31mred", "\xff\"\\"};
    static const char comment[] = "a\nb\0c\xc2\x9b\xed\xa0\x80\xc3\xa9";
    const hexr_attribute attributes[] = {
        {"name", HEXR_ATTRIBUTE_STRING, {.string = {"../escaped"}}},
        {"comments", HEXR_ATTRIBUTE_STRING, {.string = {comment, sizeof comment - 1}}},
        {"bell\a", HEXR_ATTRIBUTE_OPAQUE, {.opaque = {"type\x1b", (const uint8_t *)comment, 1}}},
    };
    write_image("hostile.exr", names, COUNT(names), attributes, COUNT(attributes));
}

/* A picture whose alpha was left at zero, and heights in a channel called R. */
static void write_misleading(void)
{
    reset_planes();
    memset(planes[3], 0, sizeof planes[3]);
    write_image("uncovered.exr", rgbaz, 4, NULL, 0);
    for (size_t i = 0; i < PIXELS; i++) {
        planes[0][i] = 2100.25F + (float)(i % SIDE);
    }
    write_image("terrain.exr", rgbaz, 1, NULL, 0);
}

int main(void)
{
    reset_planes();
    write_image("plain.exr", rgbaz, 3, NULL, 0);

    planes[1][7 * SIDE + 5] += 0.25F;
    write_image("changed.exr", rgbaz, 3, NULL, 0);

    planes[0][0] = 100000;
    planes[1][1] = NAN;
    planes[1][2] = INFINITY;
    planes[2][3] = planes[2][4] = planes[2][5] = 1e-10F;
    planes[2][6] = 1 + 0.75F / 1024; /* three quarters of the way to the next half */
    write_image("special.exr", rgbaz, 3, NULL, 0);

    memset(planes[3], 0, SIDE * sizeof(float));
    write_image("flame.exr", rgbaz, 4, NULL, 0);

    static const char *const passes[] = {"View.Combined.R", "View.Combined.G", "View.Combined.B",
                                         "View.Combined.A", "View.Depth.Z"};
    write_image("layers.exr", passes, COUNT(passes), NULL, 0);

    static const hexr_attribute aces = {
        "acesImageContainerFlag", HEXR_ATTRIBUTE_INT, {.ints = {1}}};
    write_two_parts("parts.exr", "left", "right", NULL);
    write_two_parts("aces_parts.exr", "left", "right", &aces);
    write_two_parts("late_beauty.exr", "diffuse", "beauty", NULL);

    hexr_header *deep = new_header(rgbaz, COUNT(rgbaz), true);
    write_parts("deep.exr", &deep, 1, rgbaz, COUNT(rgbaz));

    hexr_header *outside = new_header(rgbaz, 3, false);
    hexr_layout layout = *hexr_header_layout(outside);
    layout.display_window = (hexr_box){SIDE, 0, SIDE, SIDE};
    check(hexr_header_set_layout(outside, &layout, &error));
    write_parts("outside.exr", &outside, 1, rgbaz, 3);

    write_misleading();
    write_attributes();
    write_hostile();
    return 0;
}
