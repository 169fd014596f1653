/* Writing KTX2 and DDS textures. Files are taken apart here as their specifications say. */
#include "support/ledger.h"
#include "support/textures.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char *const formats[] = {"ktx2", "dds"};

/* An OpenEXR image in memory, and what was made of it. */
static struct {
    hexr_buffer exr, texture;
    hexr_reader *reader;
    warning_log warnings;
} made;

static int forget(void **state)
{
    forget_image(state);
    hexr_reader_close(made.reader);
    free(made.exr.data);
    free(made.texture.data);
    memset(&made, 0, sizeof made);
    return 0;
}

static void open_input(hexr_image image, const hexr_attribute *attribute,
                       const hexr_context *context)
{
    forget(NULL);
    /* A cube that says so is not resampled. */
    const hexr_attribute attributes[] = {
        attribute != NULL ? *attribute : (hexr_attribute){0},
        {.name = "envmapTexelCenters", .type = HEXR_ATTRIBUTE_INT, .value.ints = {1}}};
    const hexr_save_options saving = {
        .type = HEXR_FLOAT, .attributes = attributes, .attribute_count = attribute != NULL ? 2 : 0};
    assert_ok(hexr_save(hexr_to_memory(&made.exr), &image, &saving, &test_error));
    const hexr_context logging = warning_context(&made.warnings);
    const hexr_read_options reading = {.context = context != NULL ? context : &logging};
    assert_ok(hexr_reader_open(hexr_from_memory(made.exr.data, made.exr.size), &reading,
                               &made.reader, &test_error));
}

static hexr_status convert(const char *format, hexr_convert_options options)
{
    forget_image(NULL);
    free(made.texture.data);
    made.warnings = (warning_log){0};
    hexr_report *report = NULL;
    const hexr_status status = hexr_convert_as(format, made.reader, hexr_to_memory(&made.texture),
                                               &options, &report, &test_error);
    if (status == HEXR_OK) {
        assert_true(report->passed && report->verified == options.verify);
        assert_int_equal(report->file_bytes, made.texture.size);
        assert_ok(read_source(hexr_from_memory(made.texture.data, made.texture.size), NULL));
    }
    hexr_report_free(report);
    return status;
}

static uint32_t word_at(size_t offset)
{
    uint32_t word = 0;
    require(offset + sizeof word <= made.texture.size);
    memcpy(&word, made.texture.data + offset, sizeof word);
    return word;
}

static float half_at(size_t offset)
{
    return hexr_half_to_float((hexr_half)(word_at(offset & ~(size_t)3) >> 8 * (offset & 2)));
}

static const hexr_attribute cube = {
    .name = "envmap", .type = HEXR_ATTRIBUTE_ENVMAP, .value.code = 1};

static void open_cube_of_directions(uint32_t side, const hexr_context *context)
{
    float *pixels = zeroed((size_t)side * side * 6, 3 * sizeof *pixels);
    for (uint32_t i = 0; i < side * side * 6; i++) {
        stack_direction(i % side, i / side, side, pixels + (size_t)3 * i);
    }
    open_input((hexr_image){.width = side, .height = 6 * side, .channels = 3, .pixels = pixels},
               &cube, context);
    free(pixels);
}

/* A smaller level's texels are means, which lie inside the cube and on either side of its edges. */
static void assert_face(size_t offset, uint32_t face, uint32_t side, double slack)
{
    for (uint32_t i = 0; i < side * side; i++) {
        float wanted[4] = {0, 0, 0, 1};
        gpu_direction(face, i % side, i / side, side, wanted);
        for (size_t c = 0; c < 4; c++) {
            require(fabsf(half_at(offset + 8 * (size_t)i + 2 * c) - wanted[c]) <= slack);
        }
    }
}

static void faces_and_levels_lie_where_a_gpu_expects_them(void **state)
{
    (void)state;
    static const uint32_t sides[][2] = {{1, 1}, {16, 5}, {256, 9}};
    for (size_t i = 0; i < sizeof sides / sizeof *sides; i++) {
        const uint32_t side = sides[i][0];
        const uint32_t levels = sides[i][1];
        open_cube_of_directions(side, NULL);
        assert_ok(convert("ktx2", (hexr_convert_options){.mipmap = true, .verify = true}));
        const uint32_t header[] = {97, 2, side, side, 0, 0, 6, levels, 0};
        assert_memory_equal(made.texture.data + 12, header, sizeof header);
        size_t end = made.texture.size;
        for (uint32_t level = 0; level < levels; level++) {
            const size_t size = (size_t)8 * (side >> level) * (side >> level);
            end -= 6 * size;
            assert_true(word_at(80 + 24 * level) == end && end % 8 == 0);
            for (uint32_t face = 0; face < 6; face++) {
                assert_face(end + face * size, face, side >> level,
                            level == 0 ? 0.0005 : 1.2 / (side >> level));
            }
        }

        assert_ok(convert("dds", (hexr_convert_options){.mipmap = true, .verify = true}));
        assert_true(word_at(12) == side && word_at(16) == side && word_at(28) == levels);
        assert_true(word_at(112) == 0xFE00 && word_at(128) == 10 && word_at(136) == 4);
        end = 148;
        for (uint32_t k = 0; k < 6 * levels; k++) {
            const uint32_t small = side >> k % levels;
            assert_face(end, k / levels, small, small == side ? 0.0005 : 1.2 / small);
            end += (size_t)8 * small * small;
        }
        assert_int_equal(end, made.texture.size);
        assert_int_equal(made.warnings.count, 0);
    }
}

static void a_cube_of_any_size_has_only_whole_faces(void **state)
{
    (void)state;
    open_cube_of_directions(100, NULL);
    assert_ok(convert("dds", (hexr_convert_options){.mipmap = true, .verify = true}));
    assert_int_equal(word_at(28), 7);
    assert_int_equal(made.texture.size, 148 + 6 * 8 * (10000 + 2500 + 625 + 144 + 36 + 9 + 1));
}

static void zstandard_changes_no_texel_and_does_not_depend_on_threads(void **state)
{
    (void)state;
    const hexr_convert_options zstd = {
        .compression = HEXR_COMPRESSION_ZSTD, .mipmap = true, .verify = true};
    open_cube_of_directions(300, &(hexr_context){.threads = 1});
    if (!HAVE_ZSTD) {
        assert_fails(convert("ktx2", zstd), HEXR_ERROR_UNSUPPORTED, "libzstd");
        return;
    }
    assert_ok(convert("ktx2", (hexr_convert_options){.mipmap = true}));
    const size_t plain_size = made.texture.size;
    float *plain[9];
    for (uint32_t level = 0; level < 9; level++) {
        plain[level] = read_level(seen.reader, level);
    }
    assert_ok(convert("ktx2", zstd));
    assert_true(word_at(44) == 2 && made.texture.size < plain_size / 2);
    for (uint32_t level = 0; level < 9; level++) {
        float *rgb = read_level(seen.reader, level);
        assert_memory_equal(rgb, plain[level],
                            sizeof(float) * 18 * (300 >> level) * (300 >> level));
        free(rgb);
        free(plain[level]);
    }
    const hexr_buffer first = made.texture;
    made.texture.data = NULL;
    open_cube_of_directions(300, &(hexr_context){.threads = 5});
    assert_ok(convert("ktx2", zstd));
    assert_int_equal(made.texture.size, first.size);
    assert_memory_equal(made.texture.data, first.data, first.size);
    free(first.data);
}

static void the_channels_come_back_as_they_went_in(void **state)
{
    (void)state;
    float pixels[3 * 5 * 4];
    for (size_t i = 0; i < sizeof pixels / sizeof *pixels; i++) {
        pixels[i] = (float)i / 64;
    }
    for (uint32_t i = 0; i < 16; i++) {
        const uint32_t channels = 1 + i % 4;
        const bool wide = i / 4 % 2;
        open_input((hexr_image){.width = 3, .height = 5, .channels = channels, .pixels = pixels},
                   NULL, NULL);
        assert_ok(convert(formats[i / 8],
                          (hexr_convert_options){.types = wide ? HEXR_TYPES_FLOAT : HEXR_TYPES_AUTO,
                                                 .mipmap = true,
                                                 .verify = true}));
        static const uint32_t numbers[2][2][2] = {{{76, 97}, {100, 109}}, {{54, 10}, {41, 2}}};
        assert_int_equal(word_at(i < 8 ? 12 : 128), numbers[i / 8][wide][channels > 1]);
        assert_int_equal(seen.channels, channels);
        assert_int_equal(hexr_header_level_count(seen.header), 3);
        assert_memory_equal(seen.pixels, pixels, sizeof(float) * 15 * channels);
    }
}

static void open_red(const char *id)
{
    const hexr_attribute tag = {
        .name = "colorInteropID", .type = HEXR_ATTRIBUTE_STRING, .value.string = {id, strlen(id)}};
    open_input(
        (hexr_image){.width = 1, .height = 1, .channels = 3, .pixels = (float[]){0.5F, 0, 0}}, &tag,
        NULL);
}

static void colours_are_tagged_or_else_become_linear_rec709(void **state)
{
    (void)state;
    const hexr_convert_options plainly = {.verify = true};
    open_red("lin_ap1_scene");
    assert_ok(convert("ktx2", plainly));
    assert_samples(0.5, 0, 0);
    assert_space("lin_ap1_scene");
    assert_int_equal(made.warnings.count, 0);
    assert_ok(convert("dds", plainly));
    assert_samples_within(0.001, 0.5 * 1.7051, 0.5 * -0.1303, 0.5 * -0.0240);
    assert_non_null(strstr(made.warnings.text, "became linear Rec.709"));
    const hexr_edit_options as_it_is = {.color_space = "acescg"};
    assert_ok(convert("dds", (hexr_convert_options){.edit = &as_it_is}));
    assert_samples(0.5, 0, 0);
    assert_non_null(strstr(made.warnings.text, "must know it"));

    open_red("srgb_rec709_scene");
    assert_ok(convert("ktx2", plainly));
    assert_true(fabs(half_at(made.texture.size - 8) - srgb(127.5)) < 1e-4);
    const hexr_edit_options encoded = {.color_space = "srgb"};
    assert_ok(convert("ktx2", (hexr_convert_options){.edit = &encoded, .verify = true}));
    assert_true(half_at(made.texture.size - 8) == 0.5);
    assert_samples(srgb(127.5), 0, 0);

    open_red("data");
    assert_ok(convert("ktx2", plainly));
    assert_space("data");
}

static void what_a_texture_cannot_be_is_refused(void **state)
{
    (void)state;
    open_input((hexr_image){.width = 1, .height = 5, .channels = 1, .pixels = (float[5]){0}}, &cube,
               NULL);
    assert_fails(convert("ktx2", (hexr_convert_options){0}), HEXR_ERROR_UNSUPPORTED,
                 "not six square faces");
    assert_fails(convert("ktx2", (hexr_convert_options){.compression = HEXR_COMPRESSION_PIZ}),
                 HEXR_ERROR_ARGUMENT, "no compression but zstd");
    assert_fails(convert("dds", (hexr_convert_options){.compression = HEXR_COMPRESSION_ZSTD}),
                 HEXR_ERROR_ARGUMENT, "DDS takes no compression");
    assert_fails(convert("dds", (hexr_convert_options){.tile_size = 8}), HEXR_ERROR_ARGUMENT,
                 "no tiles");
    const hexr_attribute owner = {.name = "owner", .type = HEXR_ATTRIBUTE_STRING};
    assert_fails(convert("dds", (hexr_convert_options){.attributes = &owner, .attribute_count = 1}),
                 HEXR_ERROR_ARGUMENT, "attribute owner");
    assert_null(made.texture.data);
}

static void every_failure_is_reported_without_a_leak(void **state)
{
    (void)state;
    open_cube_of_directions(4, NULL);
    /* The levels are made beforehand, since failing to make them is tested elsewhere. */
    assert_ok(convert("dds", (hexr_convert_options){.mipmap = true}));
    for (uint32_t i = 0; i < 4 + 2 * HAVE_ZSTD; i++) {
        const hexr_convert_options options = {
            .compression = i >= 4 ? HEXR_COMPRESSION_ZSTD : HEXR_COMPRESSION_NONE, .verify = i % 2};
        for (size_t doomed = 1, calls = 1; doomed <= calls + 1; doomed++) {
            ledger book = {.failing = doomed};
            const hexr_context context = ledger_context(&book);
            hexr_reader *reader = NULL;
            hexr_status status =
                hexr_open(hexr_from_memory(made.texture.data, made.texture.size),
                          &(hexr_open_options){.read.context = &context}, &reader, &test_error);
            if (status == HEXR_OK) {
                status = hexr_convert_as(formats[i / 2 % 2], reader,
                                         hexr_to_callback(write_to_ledger, &book, true), &options,
                                         NULL, &test_error);
            }
            hexr_reader_close(reader);
            calls = book.calls;
            assert_int_equal(book.live, 0);
            /* Room for the whole file is asked for beforehand, but can be done without. */
            const bool excused = status == HEXR_OK && (doomed > calls || options.verify);
            assert_true(excused || status == HEXR_ERROR_MEMORY || status == HEXR_ERROR_IO);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(faces_and_levels_lie_where_a_gpu_expects_them),
        cmocka_unit_test(a_cube_of_any_size_has_only_whole_faces),
        cmocka_unit_test(zstandard_changes_no_texel_and_does_not_depend_on_threads),
        cmocka_unit_test(the_channels_come_back_as_they_went_in),
        cmocka_unit_test(colours_are_tagged_or_else_become_linear_rec709),
        cmocka_unit_test(what_a_texture_cannot_be_is_refused),
        cmocka_unit_test(every_failure_is_reported_without_a_leak),
    };
    return cmocka_run_group_tests(tests, NULL, forget);
}
