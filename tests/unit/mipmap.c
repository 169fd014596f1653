/* Generated mipmap levels. */
#include "support/specimen.h"

#include <math.h>
#include <stdlib.h>

static const hexr_convert_options mipmapped = {.types = HEXR_TYPES_FLOAT, .mipmap = true};

static double shared_length(double start, double end, uint32_t pixel)
{
    return fmax(0, fmin(end, pixel + 1.0) - fmax(start, pixel));
}

/* The definition: the mean over the rectangle that the pixel covers. */
static double area_mean(const uint32_t *above, hexr_box from, hexr_box to, uint32_t x, uint32_t y)
{
    const double width = (double)from.width / to.width;
    const double height = (double)from.height / to.height;
    double sum = 0;
    for (uint32_t j = (uint32_t)(y * height); j < from.height && j < (y + 1) * height; j++) {
        for (uint32_t i = (uint32_t)(x * width); i < from.width && i < (x + 1) * width; i++) {
            sum += shared_length(x * width, (x + 1) * width, i) *
                   shared_length(y * height, (y + 1) * height, j) *
                   (double)hx_bits_float(above[j * from.width + i]);
        }
    }
    return sum / (width * height);
}

static void assert_area_means(const specimen *file)
{
    const hexr_header *header = hexr_reader_header(file->reader, 0);
    const uint32_t levels = hexr_header_level_count(header);
    const hexr_box last = hexr_header_level(header, levels - 1).box;
    assert_true(last.width == 1 && last.height == 1);
    for (uint32_t level = 1; level < levels; level++) {
        const hexr_box from = hexr_header_level(header, level - 1).box;
        const hexr_box to = hexr_header_level(header, level).box;
        uint32_t *above = specimen_plane(file, 0, level - 1, "Y");
        uint32_t *got = specimen_plane(file, 0, level, "Y");
        for (uint32_t i = 0; i < to.width * to.height; i++) {
            const double want = area_mean(above, from, to, i % to.width, i / to.width);
            require(fabs((double)hx_bits_float(got[i]) - want) < 1e-6);
        }
        free(got);
        free(above);
    }
}

static void each_pixel_is_the_mean_of_its_area(void **state)
{
    (void)state;
    static const hexr_box boxes[] = {{0, 0, 1, 1}, {0, 0, 5, 3}, {-7, -9, 1, 23}, {4, 2, 97, 64}};
    for (uint32_t i = 0; i < 16; i++) {
        const specimen_part part = {
            .layout = {boxes[i / 4], .line_order = (hexr_line_order)(i % 2)},
            .channels = {HALF_CHANNEL("Y")},
            .sample = specimen_ramp};
        hexr_convert_options options = mipmapped;
        options.mipmap_round_up = i / 2 % 2;
        specimen *in = specimen_make(&part, 1);
        specimen *out = specimen_convert(in, &options);
        const hexr_header *header = hexr_reader_header(out->reader, 0);
        assert_int_equal(hexr_header_layout(header)->tiling.round_up, options.mipmap_round_up);
        assert_samples(out, 0, &part);
        assert_area_means(out);
        specimen_free(out);
        specimen_free(in);
    }
}

static void bands_and_threads_change_no_byte(void **state)
{
    (void)state;
    for (uint32_t order = 0; order < 3; order++) {
        /* One thread takes this in two bands, and three in one. Only tiles come at random. */
        const specimen_part part = {.layout = {{0, -3, 1001, 555},
                                               .compression = HEXR_COMPRESSION_NONE,
                                               .line_order = (hexr_line_order)order,
                                               .tiling = {order / 2 * 32, order / 2 * 32}},
                                    .channels = {HALF_CHANNEL("Y")},
                                    .sample = specimen_ramp};
        hexr_convert_options options = mipmapped;
        options.compression = HEXR_COMPRESSION_NONE;
        options.mipmap_round_up = order == 1;
        specimen *in = specimen_make(&part, 1);
        specimen *outs[2];
        for (uint32_t i = 0; i < 2; i++) {
            hexr_buffer copy = {zeroed(in->file.size, 1), in->file.size};
            memcpy(copy.data, in->file.data, copy.size);
            specimen *again = specimen_open(copy, 1 + 2 * i);
            outs[i] = specimen_convert(again, &options);
            specimen_free(again);
        }
        assert_area_means(outs[0]);
        assert_int_equal(outs[0]->file.size, outs[1]->file.size);
        assert_true(memcmp(outs[0]->file.data, outs[1]->file.data, outs[0]->file.size) == 0);
        specimen_free(outs[0]);
        specimen_free(outs[1]);
        specimen_free(in);
    }
}

static uint32_t chequered(const char *channel, int32_t x, int32_t y, uint32_t k)
{
    (void)k;
    const uint32_t odd = (uint32_t)(x + y) % 2;
    switch (channel[0]) {
    case 'i':
        return 0xFFFFFF01U + 100 * odd;
    case 'B':
        return hx_float_bits(x == 1 ? NAN : y == 2 ? INFINITY : 1);
    default:
        return hx_float_bits((float)odd);
    }
}

static void ids_are_picked_and_nan_stays_put(void **state)
{
    (void)state;
    const specimen_part part = {
        .layout.data_window = {0, 0, 7, 7},
        .channels = {UINT_CHANNEL("id"), FLOAT_CHANNEL("CryptoObject00.r"), FLOAT_CHANNEL("B")},
        .sample = chequered};
    specimen *in = specimen_make(&part, 1);
    specimen *out = specimen_convert(in, &mipmapped);
    uint32_t *ids = specimen_plane(out, 0, 1, "id");
    uint32_t *mattes = specimen_plane(out, 0, 1, "CryptoObject00.r");
    uint32_t *blues = specimen_plane(out, 0, 1, "B");
    for (size_t i = 0; i < 9; i++) {
        assert_int_equal(ids[i], 0xFFFFFF01U);
        assert_int_equal(mattes[i], 0);
        assert_int_equal(blues[i], hx_float_bits(1));
    }
    free(ids);
    free(mattes);
    free(blues);
    specimen_free(out);
    specimen_free(in);
}

static void encoded_colour_is_filtered_as_light(void **state)
{
    (void)state;
    const specimen_part part = {
        .layout.data_window = {0, 0, 2, 2},
        .channels = {HALF_CHANNEL("R"), HALF_CHANNEL("A")},
        .attributes = {TEXT_ATTRIBUTE("colorInteropID", "srgb_rec709_scene")},
        .sample = chequered};
    specimen *in = specimen_make(&part, 1);
    specimen *out = specimen_convert(in, &mipmapped);
    uint32_t *red = specimen_plane(out, 0, 1, "R");
    uint32_t *alpha = specimen_plane(out, 0, 1, "A");
    assert_float_equal(hx_bits_float(red[0]), 0.735357F, 1e-5F);
    assert_int_equal(alpha[0], hx_float_bits(0.5F));
    free(red);
    free(alpha);
    specimen_free(out);
    specimen_free(in);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_pixel_is_the_mean_of_its_area),
        cmocka_unit_test(bands_and_threads_change_no_byte),
        cmocka_unit_test(ids_are_picked_and_nan_stays_put),
        cmocka_unit_test(encoded_colour_is_filtered_as_light),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
