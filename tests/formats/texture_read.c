/* Reading KTX2 and DDS textures. */
#include "support/textures.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SIDE = 6, LEVELS = 3, RGB_FLOAT = 106, DXGI_RGB_FLOAT = 6 };

static void put_face(bytes *file, uint32_t face, uint32_t side)
{
    for (uint32_t i = 0; i < side * side; i++) {
        float direction[3];
        gpu_direction(face, i % side, i / side, side, direction);
        put(file, direction, sizeof direction);
    }
}

static void assert_cube_of_directions(const bytes *file)
{
    assert_ok(read_image(file));
    assert_int_equal(hexr_header_find(seen.header, "envmap")->value.code, 1);
    assert_int_equal(hexr_header_level_count(seen.header), 6); /* from 6 x 36 down */
    static const uint32_t order[] = {1, 0, 2, 5, 3, 0};
    for (size_t k = 0; k < sizeof order / sizeof *order; k++) {
        const hexr_box box = hexr_header_level(seen.header, order[k]).box;
        float *rgb = read_level(seen.reader, order[k]);
        for (uint32_t i = 0; i < box.width * box.height; i++) {
            float wanted[3] = {0};
            if (order[k] < LEVELS && i < 6 * box.width * box.width) {
                stack_direction(i % box.width, i / box.width, box.width, wanted);
            }
            for (size_t c = 0; c < 3; c++) {
                require(fabsf(rgb[(size_t)3 * i + c] - wanted[c]) < 1e-6F);
            }
        }
        free(rgb);
    }
}

static void each_texel_of_a_cube_keeps_its_direction(void **state)
{
    (void)state;
    static bytes levels[LEVELS];
    bytes dds = start_dds((dds_spec){SIDE, SIDE, LEVELS, true, DXGI_RGB_FLOAT});
    for (uint32_t face = 0; face < 6; face++) {
        for (uint32_t level = 0; level < LEVELS; level++) {
            put_face(&dds, face, SIDE >> level);
            put_face(&levels[level], face, SIDE >> level);
        }
    }
    assert_cube_of_directions(&dds);
    assert_string_equal(hexr_reader_format(seen.reader), "dds");
    static const uint32_t schemes[] = {0, 3, 2};
    for (size_t i = 0; i < 2 + HAVE_ZSTD; i++) {
        const bytes file = make_ktx2(
            (ktx2_spec){RGB_FLOAT, SIDE, SIDE, 6, LEVELS, schemes[i], 1, 1, .levels = levels});
        assert_cube_of_directions(&file);
        assert_string_equal(hexr_reader_format(seen.reader), "ktx2");
        /* And from the bottom up, which a compressed level does not allow by itself. */
        for (uint32_t y = 6 * SIDE; y-- > 0;) {
            float row[SIDE * 3];
            assert_ok(read_rows(seen.reader, y, 1, row));
            assert_memory_equal(row, seen.pixels + (size_t)y * SIDE * 3, sizeof row);
        }
    }
}

static hexr_status read_ktx2(ktx2_spec spec, const void *texels, size_t size)
{
    static bytes file;
    bytes level = {0};
    put(&level, texels, size);
    spec.width += spec.width == 0;
    spec.faces = spec.level_count = 1;
    spec.levels = &level;
    file = make_ktx2(spec);
    return read_image(&file);
}

static hexr_status read_dds(dds_spec spec, const void *texel, size_t size)
{
    static bytes file;
    spec.width = spec.height = 1;
    file = start_dds(spec);
    put(&file, texel, size);
    return read_image(&file);
}

static void assert_channels(const char *letters, hexr_type type)
{
    assert_int_equal(seen.channels, strlen(letters));
    for (; *letters != '\0'; letters++) {
        const hexr_channel *channel = hexr_header_find_channel(seen.header, (char[]){*letters, 0});
        require(channel != NULL && channel->type == type);
    }
}

static void floats_of_every_kind_are_read(void **state)
{
    (void)state;
    static const uint16_t halves[] = {0x4000, 0xC400, 0x3400, 0x3800};
    assert_ok(read_ktx2((ktx2_spec){97, .primaries = 7, .transfer = 1, .flags = 1}, halves, 8));
    assert_samples(2, -4, 0.25, 0.5);
    assert_channels("RGBA", HEXR_HALF);
    assert_space("lin_ap1_scene");
    assert_ok(read_ktx2((ktx2_spec){97, .primaries = 1, .transfer = 1}, halves, 8));
    assert_samples(1, -2, 0.125, 0.5);
    assert_ok(read_ktx2((ktx2_spec){83, .transfer = 1}, halves, 4));
    assert_samples(2, -4);
    assert_channels("RG", HEXR_HALF);
    assert_space("data");
    assert_ok(read_dds((dds_spec){.four_cc = 113}, halves, 8));
    assert_samples(2, -4, 0.25, 0.5);
    assert_ok(read_dds((dds_spec){.dxgi = 10, .alpha_mode = 3}, halves, 8));
    assert_channels("RGB", HEXR_HALF);
    assert_ok(read_dds((dds_spec){.dxgi = 41}, &(float){1e30F}, 4));
    assert_samples(1e30);
    assert_channels("Y", HEXR_FLOAT);

    const uint32_t small = (15U << 6 | 32) | 16U << 17 | (13U << 5 | 8) << 22;
    assert_ok(read_dds((dds_spec){.dxgi = 26}, &small, 4));
    assert_samples(1.5, 2, 0.3125);
    const uint32_t shared = 511 | 1U << 9 | 256U << 18 | 31U << 27;
    assert_ok(read_ktx2((ktx2_spec){123, .primaries = 1}, &shared, 4));
    assert_samples(65408, 128, 32768);
}

static void integers_are_decoded_as_a_gpu_would(void **state)
{
    (void)state;
    static const uint8_t texel[] = {10, 100, 255, 51};
    assert_ok(read_ktx2((ktx2_spec){43, .primaries = 1, .transfer = 2}, texel, 4));
    assert_samples(srgb(10) / 5, srgb(100) / 5, 0.2, 0.2);
    assert_ok(read_ktx2((ktx2_spec){44, .transfer = 1}, texel, 4));
    assert_samples(1, 100 / 255.0, 10 / 255.0, 0.2);
    assert_ok(read_dds((dds_spec){.dxgi = 93}, texel, 4));
    assert_samples(1, srgb(100), srgb(10));
    assert_ok(read_dds((dds_spec){.dxgi = 56}, texel, 2));
    assert_samples((100 * 256 + 10) / 65535.0);

    assert_ok(
        read_dds((dds_spec){.flags = 0x41, 32, {0xFF0000, 0xFF00, 0xFF, 0xFF000000}}, texel, 4));
    assert_samples(0.2, srgb(100) / 5, srgb(10) / 5, 0.2);
    assert_ok(read_dds((dds_spec){.flags = 0x40, 24, {0xFF, 0xFF00, 0xFF0000}}, texel, 3));
    assert_samples(srgb(10), srgb(100), 1);
    assert_ok(read_dds((dds_spec){.flags = 0x20001, 16, {0xFF, 0, 0, 0xFF00}}, texel + 2, 2));
    assert_samples(0.2, 0.2);
    assert_channels("YA", HEXR_FLOAT);
}

static void swizzles_and_orientations_are_followed(void **state)
{
    (void)state;
    static const float values[] = {1, 2, 3, 4};
    assert_ok(read_ktx2((ktx2_spec){109, .key = "KTXswizzle", "a0r1"}, values, 16));
    assert_samples(4, 0, 1);
    assert_channels("RGB", HEXR_FLOAT);
    assert_ok(read_ktx2((ktx2_spec){103, .key = "KTXswizzle", "rrrg"}, values, 8));
    assert_channels("YA", HEXR_FLOAT);
    assert_ok(read_ktx2((ktx2_spec){100, 2, 2, .key = "KTXorientation", "ru"}, values, 16));
    assert_samples(3, 4, 1, 2);
    assert_ok(
        read_ktx2((ktx2_spec){100, 2, 2, .scheme = 3, .key = "KTXorientation", "lu"}, values, 16));
    assert_samples(4, 3, 2, 1);
}

static void an_unfinished_mipmap_gives_its_first_level(void **state)
{
    (void)state;
    bytes file = start_dds((dds_spec){4, 1, 2, .dxgi = 41});
    put(&file, (float[]){1, 2, 3, 4, 5, 6}, 24);
    assert_ok(read_image(&file));
    assert_samples(1, 2, 3, 4);
    assert_int_equal(hexr_header_level_count(seen.header), 1);
    assert_warned("only 2 of its 3 levels");
}

static void what_cannot_be_read_is_named(void **state)
{
    (void)state;
    static const uint8_t block[16] = {0};
    const hexr_status refused = HEXR_ERROR_UNSUPPORTED;
    assert_fails(read_ktx2((ktx2_spec){143}, block, 16), refused, "block-compressed as BC6H");
    assert_fails(read_ktx2((ktx2_spec){158}, block, 16), refused, "ASTC");
    assert_fails(read_ktx2((ktx2_spec){0, .scheme = 1}, block, 16), refused, "Basis Universal");
    assert_fails(read_ktx2((ktx2_spec){98}, block, 4), refused, "Vulkan format 98");
    assert_fails(read_dds((dds_spec){.dxgi = 98}, block, 16), refused, "block-compressed as BC7");
    assert_fails(read_dds((dds_spec){.four_cc = 0x35545844}, block, 16), refused, "BC3 (DXT5)");
    assert_fails(read_dds((dds_spec){.flags = 0x40, 16, {0xF800, 0x7E0, 0x1F}}, block, 2), refused,
                 "whole bytes");
    assert_fails(read_dds((dds_spec){.level_count = 2, .dxgi = 41}, block, 8), HEXR_ERROR_CORRUPT,
                 "claims 2 levels");
    assert_fails(read_ktx2((ktx2_spec){100}, block, 8), HEXR_ERROR_CORRUPT, "wrong size");

    const bytes level = {.size = 4};
    const bytes sound = make_ktx2((ktx2_spec){100, 1, 1, 1, 1, 3, .levels = &level});
    static const struct {
        size_t offset;
        hexr_status status;
        const char *words;
    } changes[] = {{28, HEXR_ERROR_UNSUPPORTED, "volume"},
                   {32, HEXR_ERROR_UNSUPPORTED, "array"},
                   {36, HEXR_ERROR_CORRUPT, "cube"},
                   {88, HEXR_ERROR_CORRUPT, "ends early"},
                   {143, HEXR_ERROR_CORRUPT, "incorrect data check"}};
    for (size_t i = 0; i < sizeof changes / sizeof *changes; i++) {
        bytes file = sound;
        file.data[changes[i].offset] = 2;
        assert_fails(read_image(&file), changes[i].status, changes[i].words);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_texel_of_a_cube_keeps_its_direction),
        cmocka_unit_test(floats_of_every_kind_are_read),
        cmocka_unit_test(integers_are_decoded_as_a_gpu_would),
        cmocka_unit_test(swizzles_and_orientations_are_followed),
        cmocka_unit_test(an_unfinished_mipmap_gives_its_first_level),
        cmocka_unit_test(what_cannot_be_read_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, forget_image);
}
