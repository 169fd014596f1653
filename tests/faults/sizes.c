/* The default limits admit real work, and files may be larger than 4 GB. */
#include "support/files.h"
#include "support/test.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { PANORAMA_WIDTH = 32768, PANORAMA_HEIGHT = 16384 };

/* Leaves holes where the middle rows would be, so that the file takes little disk. */
static bool write_sparsely(void *user, uint64_t offset, const void *bytes, size_t size)
{
    const uint64_t end = (uint64_t)PANORAMA_WIDTH * PANORAMA_HEIGHT * 3 * sizeof(float);
    const bool kept = offset < 1 << 20 || offset + size > end;
    return !kept || pwrite(*(const int *)user, bytes, size, (off_t)offset) == (ssize_t)size;
}

static void a_float_panorama_of_six_gigabytes_is_written_and_read(void **state)
{
    (void)state;
    static float row[PANORAMA_WIDTH];
    const hexr_layout layout = {.data_window = {0, 0, PANORAMA_WIDTH, PANORAMA_HEIGHT},
                                .compression = HEXR_COMPRESSION_NONE};
    const hexr_channel channels[] = {{.name = "R", .type = HEXR_FLOAT},
                                     {.name = "G", .type = HEXR_FLOAT},
                                     {.name = "B", .type = HEXR_FLOAT}};
    const hexr_write_slice slices[] = {{.channel = "R", .type = HEXR_FLOAT, .data = row},
                                       {.channel = "G", .type = HEXR_FLOAT, .data = row},
                                       {.channel = "B", .type = HEXR_FLOAT, .data = row}};
    int descriptor = open("large.exr", O_WRONLY | O_CREAT, 0600);
    hexr_header *header = NULL;
    hexr_writer *writer = NULL;
    assert_ok(hexr_header_new(&layout, NULL, &header, &test_error));
    assert_ok(hexr_header_set_channels(header, channels, 3, &test_error));
    assert_ok(hexr_writer_open(hexr_to_callback(write_sparsely, &descriptor, true), header, NULL,
                               &writer, &test_error));
    for (int32_t y = 0; y < PANORAMA_HEIGHT; y++) {
        row[PANORAMA_WIDTH - 1] = (float)y;
        assert_ok(
            hexr_writer_write(writer, &(hexr_region){.box = {0, y, 0, 1}}, slices, 3, &test_error));
    }
    assert_ok(hexr_writer_finish(writer, &test_error));
    assert_true(hexr_writer_size(writer) > UINT64_C(6) << 30);
    hexr_writer_close(writer);
    hexr_header_free(header);
    assert_int_equal(close(descriptor), 0);

    hexr_reader *reader = NULL;
    float corner = 0;
    const hexr_region last = {.box = {PANORAMA_WIDTH - 1, PANORAMA_HEIGHT - 1, 1, 1}};
    assert_ok(hexr_reader_open(hexr_from_file("large.exr"), NULL, &reader, &test_error));
    assert_ok(hexr_reader_check(reader, 0, &test_error));
    assert_ok(hexr_reader_read(
        reader, &last, &(hexr_read_slice){.channel = "R", .type = HEXR_FLOAT, .data = &corner}, 1,
        &test_error));
    assert_true(corner == PANORAMA_HEIGHT - 1);
    hexr_reader_close(reader);
}

enum { CHANNELS = 16000, ATTRIBUTES = 50000, MANIFEST = 20 << 20 };

static hexr_buffer write_crowded_file(void)
{
    static char names[CHANNELS][24];
    static hexr_channel channels[CHANNELS];
    static hexr_write_slice slices[CHANNELS];
    static float values[CHANNELS];
    for (size_t i = 0; i < CHANNELS; i++) {
        snprintf(names[i], sizeof names[i], "light%zu.%c", i / 4, "RGBA"[i % 4]);
        values[i] = (float)(i % 2000);
        channels[i] = (hexr_channel){.name = names[i], .type = HEXR_FLOAT};
        slices[i] = (hexr_write_slice){.channel = names[i], .type = HEXR_FLOAT, .data = &values[i]};
    }
    hexr_header *header = NULL;
    assert_ok(
        hexr_header_new(&(hexr_layout){.data_window = {0, 0, 1, 1}}, NULL, &header, &test_error));
    assert_ok(hexr_header_set_channels(header, channels, CHANNELS, &test_error));
    for (size_t i = 0; i < ATTRIBUTES; i++) {
        char name[24];
        snprintf(name, sizeof name, "note%06zu", i);
        assert_ok(hexr_header_set_string(header, name, name, &test_error));
    }
    char *manifest = memset(zeroed(MANIFEST + 1, 1), 'x', MANIFEST);
    assert_ok(
        hexr_header_set_string(header, "cryptomatte/0000000/manifest", manifest, &test_error));
    free(manifest);

    hexr_buffer bytes = {0};
    hexr_writer *writer = NULL;
    assert_ok(hexr_writer_open(hexr_to_memory(&bytes), header, NULL, &writer, &test_error));
    assert_ok(hexr_writer_write(writer, NULL, slices, CHANNELS, &test_error));
    assert_ok(hexr_writer_finish(writer, &test_error));
    hexr_writer_close(writer);
    hexr_header_free(header);
    return bytes;
}

static void thousands_of_channels_and_attributes_and_a_large_manifest_convert(void **state)
{
    (void)state;
    const hexr_buffer original = write_crowded_file();
    hexr_buffer packed = {0};
    hexr_reader *reader = NULL;
    assert_ok(hexr_reader_open(hexr_from_memory(original.data, original.size), NULL, &reader,
                               &test_error));
    assert_ok(hexr_convert(reader, hexr_to_memory(&packed), &(hexr_convert_options){.verify = true},
                           NULL, &test_error));
    hexr_reader_close(reader);

    hexr_image image;
    assert_ok(
        hexr_reader_open(hexr_from_memory(packed.data, packed.size), NULL, &reader, &test_error));
    const hexr_header *header = hexr_reader_header(reader, 0);
    assert_int_equal(hexr_header_find(header, "cryptomatte/0000000/manifest")->value.string.length,
                     MANIFEST);
    assert_string_equal(hexr_header_string(header, "note049999"), "note049999");
    assert_ok(
        hexr_load_reader(reader, &(hexr_load_options){.layer = "light3999"}, &image, &test_error));
    assert_memory_equal(image.pixels, ((float[]){1996, 1997, 1998, 1999}), 4 * sizeof(float));
    hexr_free(NULL, image.pixels);
    hexr_reader_close(reader);
    free(original.data);
    free(packed.data);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(a_float_panorama_of_six_gigabytes_is_written_and_read,
                                        enter_new_folder, leave_new_folder),
        cmocka_unit_test(thousands_of_channels_and_attributes_and_a_large_manifest_convert),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
