/* Writing PNG files, read back by libpng. */
#include <math.h>
#include <png.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "formats/png/write_filter.h"
#include "hexr/png.h"
#include "support/scene.h"

/* libpng checks every CRC and the Adler-32, and aborts the test if one is wrong. */
static hexr_raster decode(FILE *file)
{
    require(file != NULL);
    png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png_create_info_struct(png);
    png_init_io(png, file);
    png_set_benign_errors(png, 0);
    png_read_png(png, info, PNG_TRANSFORM_SWAP_ENDIAN, NULL);
    const size_t row_size = png_get_rowbytes(png, info);
    hexr_raster raster = {.width = png_get_image_width(png, info),
                          .height = png_get_image_height(png, info),
                          .channels = png_get_channels(png, info),
                          .depth = png_get_bit_depth(png, info),
                          .row_stride = (ptrdiff_t)row_size};
    raster.pixels = zeroed(raster.height, row_size);
    for (uint32_t y = 0; y < raster.height; y++) {
        memcpy((uint8_t *)raster.pixels + y * row_size, png_get_rows(png, info)[y], row_size);
    }
    png_destroy_read_struct(&png, &info, NULL);
    fclose(file);
    return raster;
}

static void check_file(hexr_buffer file, const hexr_raster *wanted)
{
    hexr_raster got = decode(fmemopen(file.data, file.size, "rb"));
    assert_true(got.width == wanted->width && got.height == wanted->height);
    assert_true(got.channels == wanted->channels && got.depth == wanted->depth);
    for (ptrdiff_t y = 0; y < (ptrdiff_t)got.height; y++) {
        assert_memory_equal((uint8_t *)got.pixels + y * got.row_stride,
                            (uint8_t *)wanted->pixels + y * wanted->row_stride,
                            (size_t)got.row_stride);
    }
    free(got.pixels);
}

static void any_raster_reads_back_and_threads_change_no_byte(void **state)
{
    (void)state;
    const uint32_t sizes[][2] = {{1, 1}, {3, 700}, {40000, 3}, {517, 403}};
    uint64_t seed = 5;
    for (uint32_t i = 0; i < 16; i++) {
        hexr_raster raster = {sizes[i / 4][0], sizes[i / 4][1], 3 + i % 2,
                              .depth = 8U << (i / 2 % 2)};
        const size_t stride = raster.width * raster.channels * raster.depth / 8 + 2;
        uint8_t *bytes = zeroed(raster.height, stride);
        for (size_t at = 0; at < raster.height * stride; at++) {
            bytes[at] = (uint8_t)(at % stride / 7 + at / stride + random_below(&seed, 1 + i % 5));
        }
        raster.pixels = bytes + (raster.height - 1) * stride;
        raster.row_stride = -(ptrdiff_t)stride;
        hexr_buffer files[2];
        for (uint32_t run = 0; run < 2; run++) {
            const hexr_context context = {.threads = 1 + 2 * run};
            assert_ok(hexr_save_png(hexr_to_memory(&files[run]), &raster, &context, &test_error));
        }
        check_file(files[0], &raster);
        assert_int_equal(files[0].size, files[1].size);
        assert_memory_equal(files[0].data, files[1].data, files[0].size);
        free(files[0].data);
        free(files[1].data);
        free(bytes);
    }
}

/* As the PNG specification words it. */
static int prediction(int filter, int left, int up, int corner)
{
    const int estimate = left + up - corner;
    const int to_left = abs(estimate - left);
    const int to_up = abs(estimate - up);
    const int to_corner = abs(estimate - corner);
    const int nearest = to_left <= to_up && to_left <= to_corner ? left
                        : to_up <= to_corner                     ? up
                                                                 : corner;
    return (const int[]){0, left, up, (left + up) / 2, nearest}[filter];
}

static void filters_follow_the_specification(void **state)
{
    (void)state;
    enum { SIZE = 12000 };
    static uint8_t rows[3][SIZE];
    uint64_t seed = 9;
    for (int round = 0; round < 32; round++) {
        const int filter = 1 + round % 4;
        const size_t pixel = 3 + (size_t)round / 4 % 2;
        for (size_t i = 0; i < 2 * SIZE; i++) {
            rows[i % 2][i / 2] = (uint8_t)random_below(&seed, round < 16 ? 256 : 6);
        }
        hx_png_filter_row((hx_png_filter)filter, rows[0], rows[1], SIZE, pixel, rows[2]);
        for (size_t i = 0; i < SIZE; i++) {
            const int predicted = prediction(filter, i < pixel ? 0 : rows[0][i - pixel], rows[1][i],
                                             i < pixel ? 0 : rows[1][i - pixel]);
            assert_int_equal(rows[2][i], (uint8_t)(rows[0][i] - predicted));
        }
    }
}

static hexr_buffer png_of(scene_part part, hexr_tonemap_options options)
{
    scene opened = open_scene(part);
    hexr_buffer file;
    assert_ok(hexr_tonemap_png(opened.reader, hexr_to_memory(&file), &options, NULL, &test_error));
    close_scene(&opened);
    return file;
}

static void check_chunks(hexr_tonemap_options options, const char *color_space, const char *wanted)
{
    hexr_buffer file =
        png_of((scene_part){.channels = "R,G,B", .color_space = color_space}, options);
    char names[128] = "";
    for (size_t at = 8; at < file.size; at += 12 + png_get_uint_32(file.data + at)) {
        snprintf(names + strlen(names), sizeof names - strlen(names), "%.4s ", file.data + at + 4);
        if (memcmp(file.data + at + 4, "cICP", 4) == 0) {
            assert_memory_equal(file.data + at + 8, ((const uint8_t[]){9, 16, 0, 1}), 4);
        }
    }
    assert_string_equal(names, wanted);
    free(file.data);
}

static void files_are_tagged_as_what_they_are(void **state)
{
    (void)state;
    check_chunks((hexr_tonemap_options){0}, NULL, "IHDR gAMA sRGB cHRM IDAT IEND ");
    check_chunks((hexr_tonemap_options){.hdr = true}, NULL, "IHDR cICP IDAT IEND ");
    check_chunks((hexr_tonemap_options){0}, "data", "IHDR IDAT IEND ");
}

static uint32_t code_of(uint32_t index, int32_t x, int32_t y)
{
    return index == 3 ? (uint32_t)y : ((uint32_t)x + 85 * index) % 256;
}

static float decoded_code(const void *user, uint32_t index, int32_t x, int32_t y, uint32_t level)
{
    (void)user;
    (void)level;
    return (float)((index == 3 ? 1 : srgb_decoded(code_of(index, x, y) / 255.0)) * y / 255);
}

static void every_code_at_every_alpha_survives_half(void **state)
{
    (void)state;
    const scene_part part = {"R:h,G:h,B:h,A:h", .layout.data_window = {0, 1, 256, 255},
                             .paint = decoded_code};
    hexr_buffer file = png_of(part, (hexr_tonemap_options){.curve = HEXR_CURVE_CLAMP});
    hexr_raster wanted = {256, 255, 4, 8, .pixels = zeroed(256 * 255, 4), .row_stride = 1024};
    for (uint32_t i = 0; i < 256 * 255 * 4; i++) {
        ((uint8_t *)wanted.pixels)[i] =
            (uint8_t)code_of(i % 4, (int32_t)(i / 4 % 256), (int32_t)(i / 1024 + 1));
    }
    check_file(file, &wanted);
    free(wanted.pixels);
    free(file.data);
}

/* Fails the one allocation or write whose turn it is, and counts live blocks. */
typedef struct saboteur {
    atomic_long turn, live;
} saboteur;

static void *allocate(void *user, size_t size)
{
    saboteur *self = user;
    void *memory = atomic_fetch_sub(&self->turn, 1) == 0 ? NULL : malloc(size);
    self->live += memory != NULL;
    return memory;
}

static void release(void *user, void *memory)
{
    ((saboteur *)user)->live--;
    free(memory);
}

static bool write_nowhere(void *user, uint64_t offset, const void *bytes, size_t size)
{
    (void)offset;
    (void)bytes;
    (void)size;
    return atomic_fetch_sub(&((saboteur *)user)->turn, 1) != 0;
}

static void every_failed_allocation_or_write_is_an_error_without_a_leak(void **state)
{
    (void)state;
    const scene_part part = {"Y,RY:2,BY:2,A,Z,id:u", .layout.data_window = {0, 0, 8, 8},
                             .paint = decoded_code};
    const hexr_tonemap_options options[] = {{.size = 5, .auto_exposure = true},
                                            {.all_layers = true}};
    for (size_t i = 0; i < 2; i++) {
        bool struck = true;
        for (long turn = 0; struck; turn++) {
            saboteur faults = {-1, 0};
            const hexr_context context = {.allocator = {allocate, release, &faults}, .threads = 1};
            scene opened = open_parts(&part, 1, &context);
            faults.turn = turn;
            test_error.message[0] = '\0';
            const hexr_status status =
                hexr_tonemap_png(opened.reader, hexr_to_callback(write_nowhere, &faults, false),
                                 &options[i], NULL, &test_error);
            struck = faults.turn < 0;
            assert_true(struck ? status == HEXR_ERROR_MEMORY || status == HEXR_ERROR_IO
                               : status == HEXR_OK);
            assert_int_equal(test_error.message[0] != '\0', struck);
            close_scene(&opened);
            assert_int_equal(faults.live, 0);
        }
    }
}

static void impossible_rasters_are_refused(void **state)
{
    (void)state;
    uint8_t pixel[8] = {0};
    const hexr_raster rasters[] = {{1, 1, 3, .pixels = NULL},
                                   {0, 1, 3, .pixels = pixel},
                                   {1, 1, 2, .pixels = pixel},
                                   {1, 1, 3, 12, .pixels = pixel}};
    for (size_t i = 0; i < sizeof rasters / sizeof rasters[0]; i++) {
        hexr_buffer file = {0};
        assert_fails(hexr_save_png(hexr_to_memory(&file), &rasters[i], NULL, &test_error),
                     HEXR_ERROR_ARGUMENT, "raster");
        assert_null(file.data);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_raster_reads_back_and_threads_change_no_byte),
        cmocka_unit_test(filters_follow_the_specification),
        cmocka_unit_test(files_are_tagged_as_what_they_are),
        cmocka_unit_test(every_code_at_every_alpha_survives_half),
        cmocka_unit_test(every_failed_allocation_or_write_is_an_error_without_a_leak),
        cmocka_unit_test(impossible_rasters_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
