/* Files for the plugin tests. */
#include "support.h"

#include <stdlib.h>
#include <string.h>

/* sRGB encodes 0.5, 0.25 and 0.1 as 188, 137 and 89. */
const uint8_t translucent_rgba[8] = {188, 137, 89, 255, 89, 188, 137, 51};
const uint8_t saved_rgba[8] = {255, 128, 0, 255, 0, 255, 128, 51};

static void write_black(const char *path, hexr_layout layout)
{
    const hexr_channel channel = {.name = "Y", .type = HEXR_HALF};
    void *row = zeroed(layout.data_window.width, sizeof(hexr_half));
    const hexr_write_slice slice = {.channel = "Y", .type = HEXR_HALF, .data = row};
    hexr_header *header = NULL;
    hexr_writer *writer = NULL;
    assert_ok(hexr_header_new(&layout, NULL, &header, &test_error));
    assert_ok(hexr_header_set_channels(header, &channel, 1, &test_error));
    assert_ok(hexr_writer_open(hexr_to_file(path), header, NULL, &writer, &test_error));
    assert_ok(hexr_writer_write(writer, NULL, &slice, 1, &test_error));
    assert_ok(hexr_writer_finish(writer, &test_error));
    hexr_writer_close(writer);
    hexr_header_free(header);
    free(row);
}

int enter_folder(void **state)
{
    require(enter_new_folder(state) == 0);
    const float pixels[] = {0.5425F, 0.29F, 0.14F, 1, 0.14F / 5, 0.5425F / 5, 0.29F / 5, 0.2F};
    assert_ok(hexr_save_float(TRANSLUCENT, 2, 1, 4, pixels, &test_error));
    float column[TALL][4] = {{0}};
    for (size_t y = 0; y < TALL; y++) {
        memcpy(column[y], pixels, 3 * sizeof *pixels);
    }
    assert_ok(hexr_save_float(NO_COVERAGE, 1, TALL, 4, (const float *)column, &test_error));
    column[TALL - 1][3] = 1;
    assert_ok(hexr_save_float(LATE_COVERAGE, 1, TALL, 4, (const float *)column, &test_error));
    write_black(VAST_FRAME,
                (hexr_layout){.data_window = {0, 0, 1, 1}, .display_window = {0, 0, 16000, 16000}});
    write_black(TOO_WIDE, (hexr_layout){.data_window = {0, 0, 70000, 1}});
    const hexr_buffer sample = read_file(SAMPLE);
    write_file(CUT, sample.data, 50000);
    free(sample.data);
    return 0;
}

hexr_raster tonemap_sample(hexr_tonemap_options options)
{
    hexr_reader *reader = NULL;
    hexr_raster raster;
    assert_ok(hexr_reader_open(hexr_from_file(SAMPLE), NULL, &reader, &test_error));
    assert_ok(hexr_tonemap(reader, &options, &raster, NULL, &test_error));
    hexr_reader_close(reader);
    return raster;
}

void assert_saved(hexr_source source, uint32_t channels, hexr_compression compression)
{
    static const float middle = 0.21586F; /* what sRGB's 128 stands for */
    const float alpha = channels == 4 ? 0.2F : 1;
    const float wanted[2][4] = {{1, middle, 0, 1}, {0, alpha, middle * alpha, alpha}};
    hexr_reader *reader = NULL;
    hexr_image image;
    assert_ok(hexr_reader_open(source, NULL, &reader, &test_error));
    assert_int_equal(hexr_header_layout(hexr_reader_header(reader, 0))->compression, compression);
    assert_ok(hexr_load_reader(reader, NULL, &image, &test_error));
    assert_true(image.width == 1 && image.height == 2 && image.channels == channels);
    for (size_t i = 0; i < (size_t)2 * channels; i++) {
        assert_float_equal(((float *)image.pixels)[i], wanted[i / channels][i % channels], 1e-4);
    }
    hexr_free(NULL, image.pixels);
    hexr_reader_close(reader);
}
