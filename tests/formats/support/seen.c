/* Reading an image, and assertions about it. */
#include "images.h"

#include "support/ledger.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

seen_image seen;

int forget_image(void **state)
{
    (void)state;
    hexr_reader_close(seen.reader);
    free(seen.pixels);
    seen = (seen_image){0};
    return 0;
}

hexr_status read_rows(hexr_reader *reader, uint32_t y, uint32_t rows, float *pixels)
{
    static const char *const names[] = {"Y", "R", "G", "B", "A"};
    const hexr_header *header = hexr_reader_header(reader, 0);
    const size_t pixel_size = hexr_header_channels(header).count * sizeof *pixels;
    hexr_read_slice slices[5];
    size_t count = 0;
    for (size_t i = 0; i < 5; i++) {
        if (hexr_header_find_channel(header, names[i]) != NULL) {
            float *first = pixels + count;
            slices[count++] = (hexr_read_slice){.channel = names[i],
                                                .type = HEXR_FLOAT,
                                                .data = first,
                                                .x_stride = (ptrdiff_t)pixel_size};
        }
    }
    const hexr_region region = {
        .box = {.y = hexr_header_layout(header)->data_window.y + (int32_t)y, .height = rows}};
    return hexr_reader_read(reader, &region, slices, count, &test_error);
}

hexr_status read_source(hexr_source source, const char *color_space)
{
    forget_image(NULL);
    const hexr_context context = warning_context(&seen.warnings);
    const hexr_open_options options = {.read.context = &context, .color_space = color_space};
    const hexr_status status = hexr_open(source, &options, &seen.reader, &test_error);
    if (status != HEXR_OK) {
        return status;
    }
    seen.header = hexr_reader_header(seen.reader, 0);
    seen.width = hexr_header_layout(seen.header)->data_window.width;
    seen.height = hexr_header_layout(seen.header)->data_window.height;
    seen.channels = (uint32_t)hexr_header_channels(seen.header).count;
    seen.pixels = zeroed((size_t)seen.width * seen.height, seen.channels * sizeof(float));
    return read_rows(seen.reader, 0, seen.height, seen.pixels);
}

hexr_status read_image(const bytes *file)
{
    return read_source(hexr_from_memory(file->data, file->size), NULL);
}

static bool is_near(double got, double wanted, double slack)
{
    return got == wanted || fabs(got - wanted) <= fmax(fabs(wanted) * 1e-4, slack);
}

void check_samples(const double *wanted, size_t count, double slack, const char *file, int line)
{
    require(count <= (size_t)seen.width * seen.height * seen.channels);
    for (size_t i = 0; i < count; i++) {
        if (!is_near(seen.pixels[i], wanted[i], slack)) {
            print_error("sample %zu is %.9g, not %.9g\n", i, seen.pixels[i], wanted[i]);
            stop_test("wrong sample", file, line);
        }
    }
}

void assert_near(double got, double wanted)
{
    if (!is_near(got, wanted, 1e-9)) {
        fail_msg("%.9g is not %.9g", got, wanted);
    }
}

void assert_warned(const char *words)
{
    if (strstr(seen.warnings.text, words) == NULL) {
        fail_msg("no \"%s\" among the warnings: %s", words, seen.warnings.text);
    }
}

void assert_space(const char *id)
{
    const char *stated = hexr_header_string(seen.header, "colorInteropID");
    require(stated != NULL);
    assert_string_equal(stated, id);
}

double srgb(double code)
{
    const double value = code / 255;
    return value <= 0.04045 ? value / 12.92 : pow((value + 0.055) / 1.055, 2.4);
}

bool write_to_ledger(void *book, uint64_t offset, const void *data, size_t size)
{
    (void)offset, (void)data, (void)size;
    ledger *self = book;
    return ++self->calls != self->failing;
}
