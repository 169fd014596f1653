/* Reading TIFF files, which libtiff writes here from samples that the tests choose. */
#include "support/files.h"
#include "support/images.h"
#include "support/ledger.h"
#include "support/saboteur.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <tiffio.h>

typedef struct tiff_spec {
    uint32_t width, height;
    uint16_t samples, bits, format, photometric, compression;
    uint32_t strip_rows, tile_size;
    bool planar, big_endian, big_tiff;
} tiff_spec;

static TIFF *begin(tiff_spec spec)
{
    const char mode[] = {'w', spec.big_endian ? 'b' : 'l', spec.big_tiff ? '8' : '\0', '\0'};
    TIFF *tiff = TIFFOpen("image", mode);
    require(tiff != NULL);
    TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, spec.width);
    TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, spec.height);
    TIFFSetField(tiff, TIFFTAG_SAMPLESPERPIXEL, spec.samples);
    TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, spec.bits);
    TIFFSetField(tiff, TIFFTAG_SAMPLEFORMAT, spec.format != 0 ? spec.format : SAMPLEFORMAT_UINT);
    TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, spec.photometric);
    TIFFSetField(tiff, TIFFTAG_COMPRESSION, spec.compression != 0 ? spec.compression : 1);
    TIFFSetField(tiff, TIFFTAG_PLANARCONFIG, spec.planar ? 2 : 1);
    if (spec.tile_size > 0) {
        TIFFSetField(tiff, TIFFTAG_TILEWIDTH, spec.tile_size);
        TIFFSetField(tiff, TIFFTAG_TILELENGTH, spec.tile_size);
    } else {
        TIFFSetField(tiff, TIFFTAG_ROWSPERSTRIP,
                     spec.strip_rows > 0 ? spec.strip_rows : spec.height);
    }
    return tiff;
}

/* Writes the only strip. libtiff may swap the bytes that it is given, so it gets a copy. */
static void put_strip(TIFF *tiff, const void *samples, size_t size)
{
    void *copy = memcpy(zeroed(size, 1), samples, size);
    require(TIFFWriteEncodedStrip(tiff, 0, copy, (tmsize_t)size) > 0);
    free(copy);
}

static hexr_status finish(TIFF *tiff, const void *samples, size_t size)
{
    put_strip(tiff, samples, size);
    TIFFClose(tiff);
    return read_source(hexr_from_file("image"), NULL);
}

#define FINISH(tiff, type, ...)                                                                    \
    finish((tiff), (const type[]){__VA_ARGS__}, sizeof((const type[]){__VA_ARGS__}))

static TIFF *begin_row(uint32_t width, uint16_t samples, uint16_t bits, uint16_t format,
                       uint16_t photometric)
{
    return begin((tiff_spec){width, 1, samples, bits, format, photometric});
}

/* From 0 to 255, and different for near neighbours. */
static uint32_t pattern(uint32_t x, uint32_t y, uint32_t sample)
{
    return (x * 7 + y * 31 + sample * 83) % 256;
}

static void put_sample(const tiff_spec *spec, uint32_t code, uint8_t *to)
{
    uint32_t bits = code * 257;
    if (spec->format == SAMPLEFORMAT_IEEEFP) {
        const float value = (float)code / 4;
        memcpy(&bits, &value, sizeof bits);
        bits = spec->bits == 16 ? hexr_float_to_half(value) : bits;
    }
    memcpy(to, &bits, spec->bits / 8U);
}

static void put_block(TIFF *tiff, const tiff_spec *spec, hexr_box box, uint16_t plane)
{
    const uint32_t samples = spec->planar ? 1 : spec->samples;
    const size_t count = (size_t)box.width * box.height * samples;
    uint8_t *block = zeroed(count, spec->bits / 8U);
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t code =
            pattern((uint32_t)box.x + i / samples % box.width,
                    (uint32_t)box.y + i / samples / box.width, plane + i % samples);
        put_sample(spec, code, block + (size_t)i * (spec->bits / 8U));
    }
    const tmsize_t size = (tmsize_t)(count * spec->bits / 8);
    const uint32_t x = (uint32_t)box.x;
    const uint32_t y = (uint32_t)box.y;
    require((spec->tile_size > 0
                 ? TIFFWriteEncodedTile(tiff, TIFFComputeTile(tiff, x, y, 0, plane), block, size)
                 : TIFFWriteEncodedStrip(tiff, TIFFComputeStrip(tiff, y, plane), block, size)) > 0);
    free(block);
}

static void write_pattern(tiff_spec spec)
{
    TIFF *tiff = begin(spec);
    if (spec.compression == COMPRESSION_ADOBE_DEFLATE) {
        TIFFSetField(tiff, TIFFTAG_PREDICTOR,
                     spec.format == SAMPLEFORMAT_IEEEFP && !spec.big_endian ? 3 : 2);
    }
    const uint32_t width = spec.tile_size > 0 ? spec.tile_size : spec.width;
    const uint32_t height = spec.tile_size > 0 ? spec.tile_size : spec.strip_rows;
    const uint16_t planes = spec.planar ? spec.samples : 1;
    for (uint16_t plane = 0; plane < planes; plane++) {
        for (uint32_t y = 0; y < spec.height; y += height) {
            const uint32_t rows =
                spec.tile_size == 0 && y + height > spec.height ? spec.height - y : height;
            for (uint32_t x = 0; x < spec.width; x += width) {
                put_block(tiff, &spec, (hexr_box){(int32_t)x, (int32_t)y, width, rows}, plane);
            }
        }
    }
    TIFFClose(tiff);
}

static void assert_pattern(const tiff_spec *spec, uint32_t y, const float *row)
{
    for (uint32_t i = 0; i < spec->width * spec->samples; i++) {
        const double code = pattern(i / spec->samples, y, i % spec->samples);
        assert_near(row[i], code / (spec->format == SAMPLEFORMAT_IEEEFP ? 4 : 255));
    }
}

static void every_layout_of_every_sample_gives_the_same_pixels(void **state)
{
    (void)state;
    static const uint16_t kinds[][2] = {{8, 1}, {16, 1}, {16, 3}, {32, 3}};
    static const uint16_t compressions[] = {COMPRESSION_NONE, COMPRESSION_LZW, COMPRESSION_PACKBITS,
                                            COMPRESSION_ADOBE_DEFLATE};
    for (uint32_t i = 0; i < 256; i++) {
        const uint16_t samples = (uint16_t)(1 + (i >> 2 & 3));
        const tiff_spec spec = {37,
                                21,
                                samples,
                                kinds[i & 3][0],
                                kinds[i & 3][1],
                                samples < 3 ? PHOTOMETRIC_MINISBLACK : PHOTOMETRIC_RGB,
                                compressions[i >> 4 & 3],
                                .strip_rows = 8,
                                .tile_size = i >> 2 & 16,
                                .planar = i >> 7,
                                .big_endian = i % 3 == 0,
                                .big_tiff = i % 5 == 0};
        write_pattern(spec);
        assert_ok(read_source(hexr_from_file("image"), "data"));
        assert_string_equal(hexr_reader_format(seen.reader), "tiff");
        assert_true(seen.width == 37 && seen.height == 21 && seen.channels == samples);
        assert_int_equal(hexr_header_channels(seen.header).items[0].type,
                         (i & 3) == 2 ? HEXR_HALF : HEXR_FLOAT);
        for (uint32_t y = 0; y < 21; y++) {
            assert_pattern(&spec, y, seen.pixels + (size_t)y * 37 * samples);
        }
        assert_int_equal(seen.warnings.count, 0);
    }
}

static void large_strips_stream_and_can_be_read_in_any_order(void **state)
{
    (void)state;
    static float row[1024 * 2];
    for (uint32_t i = 0; i < 2; i++) {
        const tiff_spec spec = {1024,
                                700,
                                2,
                                32,
                                SAMPLEFORMAT_IEEEFP,
                                PHOTOMETRIC_MINISBLACK,
                                COMPRESSION_LZW,
                                .strip_rows = 600,
                                .planar = i};
        write_pattern(spec);
        ledger book = {0};
        const hexr_context context = ledger_context(&book);
        const hexr_open_options options = {.read.context = &context};
        hexr_reader *reader = NULL;
        assert_ok(hexr_open(hexr_from_file("image"), &options, &reader, &test_error));
        static const uint32_t order[] = {5, 6, 300, 650, 0, 599, 600, 699, 17};
        for (size_t k = 0; k < sizeof order / sizeof *order; k++) {
            assert_in_range(book.largest, 1, 100000); /* until the last, which goes back */
            assert_ok(read_rows(reader, order[k], 1, row));
            assert_pattern(&spec, order[k], row);
        }
        hexr_reader_close(reader);
    }
}

static void other_sizes_of_sample_are_scaled(void **state)
{
    (void)state;
    assert_ok(FINISH(begin_row(3, 1, 1, 1, PHOTOMETRIC_MINISWHITE), uint8_t, 0xA0));
    assert_samples(0, 1, 0);
    assert_ok(FINISH(begin_row(3, 1, 4, 1, PHOTOMETRIC_MINISBLACK), uint8_t, 0x38, 0xF0));
    assert_samples(srgb(51), srgb(136), 1);
    assert_ok(
        FINISH(begin_row(1, 3, 12, 1, PHOTOMETRIC_RGB), uint8_t, 0x33, 0x38, 0x88, 0xFF, 0xF0));
    assert_samples(srgb(51), srgb(136), 1);
    assert_ok(FINISH(begin_row(2, 1, 32, 1, PHOTOMETRIC_MINISBLACK), uint32_t, 0x33333333, ~0U));
    assert_samples(srgb(51), 1);
    assert_ok(FINISH(begin_row(2, 1, 16, 2, PHOTOMETRIC_MINISBLACK), int16_t, -32767, 8848));
    assert_samples(-1, 8848.0 / 32767);
    assert_ok(FINISH(begin_row(2, 1, 64, 3, PHOTOMETRIC_MINISBLACK), double, -0.1, 1e20));
    assert_samples(-0.1, 1e20);
    assert_ok(
        FINISH(begin_row(2, 1, 24, 3, PHOTOMETRIC_MINISBLACK), uint8_t, 0, 0x80, 0x3F, 0, 0, 0xC1));
    assert_samples(1.5, -4);
}

static TIFF *begin_with_extras(uint16_t bits, uint16_t format, uint16_t count,
                               const uint16_t *kinds)
{
    TIFF *tiff = begin_row(2, (uint16_t)(3 + count), bits, format, PHOTOMETRIC_RGB);
    TIFFSetField(tiff, TIFFTAG_EXTRASAMPLES, count, kinds);
    return tiff;
}

static void both_kinds_of_alpha_come_premultiplied_in_linear_light(void **state)
{
    (void)state;
    static const uint16_t straight[] = {EXTRASAMPLE_UNASSALPHA};
    static const uint16_t multiplied[] = {EXTRASAMPLE_ASSOCALPHA};
    assert_ok(FINISH(begin_with_extras(8, 1, 1, straight), uint8_t, 255, 100, 0, 51, 9, 9, 9, 0));
    assert_samples(0.2, srgb(100) * 0.2, 0, 0.2, 0, 0, 0, 0);
    /* Light without cover is kept. */
    assert_ok(FINISH(begin_with_extras(8, 1, 1, multiplied), uint8_t, 51, 20, 0, 51, 99, 0, 0, 0));
    assert_samples(0.2, srgb(100) * 0.2, 0, 0.2, srgb(99), 0, 0, 0);
    assert_ok(FINISH(begin_with_extras(32, 3, 1, straight), float, 8, 4, 2, 0.25F, 1, 1, 1, 0));
    assert_samples(2, 1, 0.5, 0.25, 0, 0, 0, 0);
    assert_ok(FINISH(begin_with_extras(32, 3, 1, multiplied), float, 8, 4, 2, 0.25F, 1, 1, 1, 0));
    assert_samples(8, 4, 2, 0.25, 1, 1, 1, 0);
}

static void unnamed_extras_leave_the_colours_alone(void **state)
{
    (void)state;
    static const uint16_t kinds[] = {0, 0, EXTRASAMPLE_UNASSALPHA};
    assert_ok(FINISH(begin_with_extras(8, 1, 1, kinds), uint8_t, 255, 100, 0, 51, 9, 9, 9, 0));
    assert_samples(1, srgb(100), 0, 0.2, srgb(9));
    assert_ok(
        FINISH(begin_with_extras(32, 3, 2, kinds + 1), float, 2, 4, 6, 9, 0.5F, 1, 1, 1, 9, 1));
    assert_samples(1, 2, 3, 0.5, 1, 1, 1, 1);
    assert_warned("only 4 of the TIFF's 5 samples");

    TIFF *tiff = begin_row(1, 3, 32, 3, PHOTOMETRIC_MINISBLACK);
    TIFFSetField(tiff, TIFFTAG_EXTRASAMPLES, 2, kinds);
    assert_ok(FINISH(tiff, float, 1, 2, 3));
    assert_samples(1, 2, 3);
}

static void all_eight_orientations_come_upright(void **state)
{
    (void)state;
    /* Upright, the image is 1 2 3 over 4 5 6, and its pixels are twice as wide as high. */
    static const float stored[8][6] = {{1, 2, 3, 4, 5, 6}, {3, 2, 1, 6, 5, 4}, {6, 5, 4, 3, 2, 1},
                                       {4, 5, 6, 1, 2, 3}, {1, 4, 2, 5, 3, 6}, {3, 6, 2, 5, 1, 4},
                                       {6, 3, 5, 2, 4, 1}, {4, 1, 5, 2, 6, 3}};
    for (int i = 0; i < 8; i++) {
        TIFF *tiff =
            begin((tiff_spec){i < 4 ? 3 : 2, i < 4 ? 2 : 3, 1, 32, 3, PHOTOMETRIC_MINISBLACK});
        TIFFSetField(tiff, TIFFTAG_ORIENTATION, i + 1);
        TIFFSetField(tiff, TIFFTAG_XRESOLUTION, i < 4 ? 72.0 : 144.0);
        TIFFSetField(tiff, TIFFTAG_YRESOLUTION, i < 4 ? 144.0 : 72.0);
        assert_ok(finish(tiff, stored[i], sizeof stored[i]));
        assert_int_equal(seen.width, 3);
        assert_samples(1, 2, 3, 4, 5, 6);
        assert_near(hexr_header_find(seen.header, "pixelAspectRatio")->value.floats[0], 2);
    }
}

static TIFF *begin_with_profile(uint16_t bits, uint16_t format, const bytes *profile)
{
    TIFF *tiff = begin_row(1, 3, bits, format, PHOTOMETRIC_RGB);
    TIFFSetField(tiff, TIFFTAG_ICCPROFILE, (uint32_t)profile->size, profile->data);
    return tiff;
}

static void profiles_and_primaries_are_followed(void **state)
{
    (void)state;
    const bytes square = make_curve(0, (const double[]){2}, 1);
    bytes profile = make_matrix_profile(p3_colorants, &square);
    assert_ok(FINISH(begin_with_profile(8, 1, &profile), uint8_t, 51, 0, 0));
    assert_samples_within(1e-4, 0.04 * 1.2249, 0.04 * -0.0421, 0.04 * -0.0196);

    /* A straight line as a table of two points must not clip floats. */
    bytes line = {0};
    PUT(&line, "curv\0\0\0\0\0\0\0\2\0\0\xff\xff");
    profile = make_matrix_profile(srgb_colorants, &line);
    assert_ok(FINISH(begin_with_profile(32, 3, &profile), float, 500, 0.5F, -1));
    assert_samples(500, 0.5, -1);

    TIFF *tiff = begin_row(1, 3, 32, 3, PHOTOMETRIC_RGB);
    TIFFSetField(tiff, TIFFTAG_PRIMARYCHROMATICITIES,
                 (float[]){.708F, .292F, .17F, .797F, .131F, .046F});
    TIFFSetField(tiff, TIFFTAG_WHITEPOINT, (float[]){.3127F, .329F});
    assert_ok(FINISH(tiff, float, 1, 2, 3));
    assert_samples(1, 2, 3);
    assert_space("lin_rec2020_scene");
}

static void palettes_inks_and_logluv_become_rgb(void **state)
{
    (void)state;
    for (uint16_t scale = 1; scale <= 257; scale += 256) {
        TIFF *tiff = begin_row(2, 1, 2, 1, PHOTOMETRIC_PALETTE);
        TIFFSetField(tiff, TIFFTAG_COLORMAP, (uint16_t[]){0, 10 * scale, 0, 40 * scale},
                     (uint16_t[]){0, 20 * scale, 0, 0}, (uint16_t[]){0, 30 * scale, 0, 0});
        assert_ok(FINISH(tiff, uint8_t, 0x70));
        assert_samples(srgb(10), srgb(20), srgb(30), srgb(40), 0, 0);
    }
    assert_ok(FINISH(begin_row(1, 4, 8, 1, PHOTOMETRIC_SEPARATED), uint8_t, 255, 0, 51, 51));
    assert_samples(0, srgb(204), srgb(163.2));
    assert_warned("CMYK");

    TIFF *tiff = begin((tiff_spec){1, 1, 3, 32, 3, PHOTOMETRIC_LOGLUV, COMPRESSION_SGILOG});
    TIFFSetField(tiff, TIFFTAG_SGILOGDATAFMT, SGILOGDATAFMT_FLOAT);
    TIFFSetField(tiff, TIFFTAG_SGILOGENCODE, SGILOGENCODE_NODITHER);
    assert_ok(FINISH(tiff, float, 1000, 1000, 1000));
    assert_samples_within(20, 1000, 1000, 1000);
}

static void ycbcr_becomes_rgb_with_and_without_jpeg(void **state)
{
    (void)state;
    TIFF *tiff = begin((tiff_spec){2, 2, 3, 8, 1, PHOTOMETRIC_YCBCR});
    TIFFSetField(tiff, TIFFTAG_YCBCRSUBSAMPLING, 2, 2);
    TIFFSetField(tiff, TIFFTAG_ORIENTATION, ORIENTATION_BOTLEFT);
    assert_ok(FINISH(tiff, uint8_t, 50, 50, 100, 100, 128, 178));
    assert_samples_within(0.003, srgb(170), srgb(64), srgb(100));

    uint8_t orange[16 * 16 * 3];
    for (size_t i = 0; i < sizeof orange; i++) {
        orange[i] = (uint8_t)(200 - i % 3 * 80);
    }
    tiff = begin((tiff_spec){16, 16, 3, 8, 1, PHOTOMETRIC_YCBCR, COMPRESSION_JPEG});
    TIFFSetField(tiff, TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB);
    assert_ok(finish(tiff, orange, sizeof orange));
    assert_samples_within(0.01, srgb(200), srgb(120), srgb(40));
    assert_int_equal(seen.warnings.count, 0);
}

static void a_thumbnail_is_passed_over_and_other_pages_are_mentioned(void **state)
{
    (void)state;
    TIFF *tiff = begin_row(1, 1, 32, 3, PHOTOMETRIC_MINISBLACK);
    TIFFSetField(tiff, TIFFTAG_SUBFILETYPE, FILETYPE_REDUCEDIMAGE);
    for (int page = 0; page < 3; page++) {
        put_strip(tiff, &(float){(float)page}, sizeof(float));
        require(TIFFWriteDirectory(tiff));
        TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, 1);
        TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, 1);
        TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, 32);
        TIFFSetField(tiff, TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_IEEEFP);
        TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
    }
    assert_ok(FINISH(tiff, float, 3));
    assert_samples(1);
    assert_warned("further pages");
}

static void what_cannot_be_read_is_named(void **state)
{
    (void)state;
    TIFF *tiff = begin_row(1, 3, 8, 1, PHOTOMETRIC_RGB);
    TIFFSetField(tiff, TIFFTAG_DNGVERSION, "\1\4\0\0");
    assert_fails(FINISH(tiff, uint8_t, 1, 2, 3), HEXR_ERROR_UNSUPPORTED, "raw photograph");
    assert_fails(FINISH(begin_row(1, 3, 8, 1, PHOTOMETRIC_CIELAB), uint8_t, 1, 2, 3),
                 HEXR_ERROR_UNSUPPORTED, "L*a*b*");
    assert_fails(FINISH(begin_row(1, 1, 64, SAMPLEFORMAT_COMPLEXIEEEFP, 1), float, 1, 2),
                 HEXR_ERROR_UNSUPPORTED, "complex");
    bytes file = make_tiff(2, 2, 34712);
    assert_fails(read_image(&file), HEXR_ERROR_UNSUPPORTED, "compression 34712");
    file = make_tiff(2, 2, COMPRESSION_ADOBE_DEFLATE);
    assert_fails(read_image(&file), HEXR_ERROR_CORRUPT, "the TIFF is damaged");
}

static hexr_status copy_as_pfm(const sabotage *plan, hexr_source source,
                               const hexr_context *context, hexr_sink sink)
{
    (void)plan;
    hexr_reader *reader = NULL;
    hexr_status status =
        hexr_open(source, &(hexr_open_options){.read.context = context}, &reader, &test_error);
    if (status == HEXR_OK) {
        status = hexr_export_pfm(reader, sink, NULL, &test_error);
    }
    hexr_reader_close(reader);
    return status;
}

static void every_failure_is_reported_in_each_layout(void **state)
{
    (void)state;
    const tiff_spec specs[] = {
        {5, 7, 3, 8, 0, PHOTOMETRIC_RGB, COMPRESSION_LZW, .strip_rows = 2, .big_endian = true},
        {5, 7, 3, 16, 0, PHOTOMETRIC_RGB, COMPRESSION_PACKBITS, .strip_rows = 3, .planar = true},
        {18, 17, 1, 32, SAMPLEFORMAT_IEEEFP, PHOTOMETRIC_MINISBLACK, COMPRESSION_ADOBE_DEFLATE,
         .tile_size = 16, .big_tiff = true}};
    for (size_t i = 0; i < sizeof specs / sizeof *specs; i++) {
        write_pattern(specs[i]);
        const hexr_buffer file = read_file("image");
        assert_every_failure_is_reported(&(sabotage){"a TIFF file", file, false, copy_as_pfm});
        assert_every_failure_is_reported(&(sabotage){"a TIFF pipe", file, true, copy_as_pfm});
        for (size_t size = 0; size < file.size; size++) {
            const hexr_status status = read_source(hexr_from_memory(file.data, size), NULL);
            if (status != HEXR_ERROR_CORRUPT && status != HEXR_ERROR_FORMAT) {
                fail_msg("layout %zu, %zu of %zu bytes: %s", i, size, file.size,
                         hexr_status_name(status));
            }
        }
        free(file.data);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_layout_of_every_sample_gives_the_same_pixels),
        cmocka_unit_test(large_strips_stream_and_can_be_read_in_any_order),
        cmocka_unit_test(other_sizes_of_sample_are_scaled),
        cmocka_unit_test(both_kinds_of_alpha_come_premultiplied_in_linear_light),
        cmocka_unit_test(unnamed_extras_leave_the_colours_alone),
        cmocka_unit_test(all_eight_orientations_come_upright),
        cmocka_unit_test(profiles_and_primaries_are_followed),
        cmocka_unit_test(palettes_inks_and_logluv_become_rgb),
        cmocka_unit_test(ycbcr_becomes_rgb_with_and_without_jpeg),
        cmocka_unit_test(a_thumbnail_is_passed_over_and_other_pages_are_mentioned),
        cmocka_unit_test(what_cannot_be_read_is_named),
        cmocka_unit_test(every_failure_is_reported_in_each_layout),
    };
    const int failures = cmocka_run_group_tests(tests, enter_new_folder, leave_new_folder);
    return forget_image(NULL) + failures;
}
