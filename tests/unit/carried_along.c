/* What a conversion carries along with the pixels, and what it must leave behind. */
#include "support/specimen.h"

#include <stdio.h>
#include <stdlib.h>

static const hexr_header *first_of(const specimen *file)
{
    return hexr_reader_header(file->reader, 0);
}

/* Converts, and returns the names of the first part's attributes that hold `words`. */
static const char *attributes_after(const specimen *in, hexr_convert_options options,
                                    const char *words)
{
    static char names[512];
    names[0] = '\0';
    specimen *out = specimen_convert(in, &options);
    for (size_t i = 0; i < hexr_header_attribute_count(first_of(out)); i++) {
        const char *name = hexr_header_attribute(first_of(out), i)->name;
        if (strstr(name, words) != NULL) {
            snprintf(names + strlen(names), sizeof names - strlen(names), "%s;", name);
        }
    }
    specimen_free(out);
    return names;
}

static void summaries_go_when_the_pixels_change(void **state)
{
    (void)state;
    const specimen_part texture = {
        .layout.data_window = {0, 0, 8, 8},
        .channels = {FLOAT_CHANNEL("R"), FLOAT_CHANNEL("G")},
        .attributes = {TEXT_ATTRIBUTE("oiio:SHA-1", "FC51"),
                       TEXT_ATTRIBUTE("oiio:AverageColor", "1,2"),
                       TEXT_ATTRIBUTE("oiio:ConstantColor", "1,2"),
                       TEXT_ATTRIBUTE("comments", "a mask SHA-1=FC51 of oiio:ConstantColor=1,2"),
                       {.name = "preview",
                        .type = HEXR_ATTRIBUTE_PREVIEW,
                        .value.preview = {1, 1, (const uint8_t *)"abc"}}},
        .sample = specimen_ramp};
    specimen *in = specimen_make(&texture, 1);
    const hexr_convert_options same = {.types = HEXR_TYPES_KEEP, .tile_size = 4};
    const hexr_convert_options narrower = {0};
    const hexr_convert_options lossy = {HEXR_TYPES_KEEP, .compression = HEXR_COMPRESSION_PXR24};
    const hexr_convert_options fewer = {HEXR_TYPES_KEEP, .channels = (const char *[]){"R"},
                                        .channel_count = 1};
    assert_string_equal(attributes_after(in, same, "oiio"),
                        "oiio:AverageColor;oiio:ConstantColor;oiio:SHA-1;");
    assert_string_equal(attributes_after(in, narrower, "oiio"), "");
    assert_string_equal(attributes_after(in, lossy, "oiio"), "");
    assert_string_equal(attributes_after(in, fewer, "oiio"), "");
    assert_string_equal(attributes_after(in, narrower, "preview"), "preview;");
    assert_string_equal(attributes_after(in, fewer, "preview"), "");
    specimen *out = specimen_convert(in, &fewer);
    assert_string_equal(hexr_header_string(first_of(out), "comments"), "a mask of");
    specimen_free(out);
    specimen_free(in);
}

static specimen_part part_of(const char *name, const char *channel)
{
    return (specimen_part){.layout.data_window = {0, 0, 4, 4},
                           .channels = {FLOAT_CHANNEL(channel)},
                           .attributes = {TEXT_ATTRIBUTE("name", name)},
                           .sample = specimen_ramp};
}

static void a_mattes_attributes_follow_it_from_the_first_part(void **state)
{
    (void)state;
    specimen_part parts[] = {part_of("L.Combined", "L.Combined.R"),
                             part_of("L.CryptoObject00", "L.CryptoObject00.r"),
                             part_of("crypto_asset00", "R")};
    parts[0].attributes[1] = (hexr_attribute)TEXT_ATTRIBUTE("cryptomatte/1/name", "L.CryptoObject");
    parts[0].attributes[2] = (hexr_attribute)TEXT_ATTRIBUTE("cryptomatte/1/manifest", "{}");
    parts[0].attributes[3] = (hexr_attribute)TEXT_ATTRIBUTE("cryptomatte/2/name", "crypto_asset");
    specimen *in = specimen_make(parts, 3);
    assert_string_equal(
        attributes_after(in, (hexr_convert_options){.layer = "L.CryptoObject"}, "crypto"),
        "cryptomatte/1/manifest;cryptomatte/1/name;");
    assert_string_equal(attributes_after(in, (hexr_convert_options){.layer = "L"}, "crypto"),
                        "cryptomatte/1/manifest;cryptomatte/1/name;");
    assert_string_equal(attributes_after(in, (hexr_convert_options){.part = "2"}, "crypto"),
                        "cryptomatte/2/name;");
    assert_string_equal(attributes_after(in, (hexr_convert_options){.part = "0"}, "crypto"), "");
    specimen_free(in);
}

static void a_part_taken_alone_keeps_what_the_first_said_of_it(void **state)
{
    (void)state;
    static const char *const tags[][3] = {{"colorInteropID", "data", "data"},
                                          {"arnold/color_space", "ACEScg", "lin_ap1_scene"}};
    for (size_t i = 0; i < 2; i++) {
        specimen_part parts[] = {part_of("a", "R"), part_of("b", "R")};
        parts[0].attributes[1] = (hexr_attribute)TEXT_ATTRIBUTE(tags[i][0], tags[i][1]);
        specimen *in = specimen_make(parts, 2);
        specimen *out = specimen_convert(in, &(hexr_convert_options){.part = "b"});
        const hexr_color_space space = hexr_reader_color_space(out->reader, 0);
        assert_string_equal(hexr_color_space_id(&space), tags[i][2]);
        specimen_free(out);
        specimen_free(in);
    }
}

static uint32_t two_samples(int32_t x, int32_t y)
{
    (void)x;
    (void)y;
    return 2;
}

/* The outer alpha is opaque, so a layer that loses its own shows only the first sample. */
static uint32_t nested(const char *channel, int32_t x, int32_t y, uint32_t k)
{
    (void)x;
    (void)y;
    const bool own_alpha = strncmp(channel, "light.A", strlen("light.A")) == 0;
    const float depth = (float)(2 - k);
    return hx_float_bits(own_alpha ? 0.25F : strcmp(channel, "main.Z") == 0 ? depth : depth / 2);
}

static void a_deep_layer_keeps_the_alpha_and_depth_that_it_uses(void **state)
{
    (void)state;
    static const char *const alphas[] = {"light.A", "light.AR"};
    for (size_t i = 0; i < 2; i++) {
        const specimen_part deep = {
            .layout = {{0, 0, 1, 1}, .deep = true},
            .channels = {FLOAT_CHANNEL("A"), FLOAT_CHANNEL("main.Z"), FLOAT_CHANNEL(alphas[i]),
                         FLOAT_CHANNEL("light.spec.R"), FLOAT_CHANNEL("light.diffuse.R")},
            .sample = nested,
            .count = two_samples};
        specimen *in = specimen_make(&deep, 1);
        specimen *out = specimen_convert(in, &(hexr_convert_options){.layer = "light.spec"});
        assert_null(hexr_header_find_channel(first_of(out), "light.diffuse.R"));
        uint32_t *flat = specimen_plane(out, 0, 0, "light.spec.R");
        assert_true(hx_bits_float(flat[0]) == 0.5F + 0.75F * 1);
        free(flat);
        specimen_free(out);
        specimen_free(in);
    }
}

static void only_a_conforming_file_claims_to_be_an_aces_container(void **state)
{
    (void)state;
    const specimen_part container = {
        .layout = {{0, 0, 8, 8}, .compression = HEXR_COMPRESSION_NONE},
        .channels = {HALF_CHANNEL("R"), HALF_CHANNEL("G"), HALF_CHANNEL("B")},
        .attributes = {{"acesImageContainerFlag", HEXR_ATTRIBUTE_INT, .value.ints = {1}}},
        .sample = specimen_ramp};
    const hexr_convert_options cases[] = {
        {.keep_compression = true},
        {.compression = HEXR_COMPRESSION_ZIP},
        {.keep_compression = true, .types = HEXR_TYPES_FLOAT},
        {.keep_compression = true, .tile_size = 4},
        {.keep_compression = true, .channels = (const char *[]){"R"}, .channel_count = 1}};
    specimen *in = specimen_make(&container, 1);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        specimen *out = specimen_convert(in, &cases[i]);
        assert_int_equal(hexr_header_find(first_of(out), "acesImageContainerFlag") != NULL, i == 0);
        if (i > 0) {
            assert_string_equal(hexr_header_string(first_of(out), "colorInteropID"),
                                "lin_ap0_scene");
        }
        specimen_free(out);
    }
    specimen_free(in);
}

static void an_environment_map_is_repacked_as_it_is(void **state)
{
    (void)state;
    const specimen_part cube = {.layout.data_window = {0, 0, 4, 24},
                                .channels = {HALF_CHANNEL("R")},
                                .attributes = {{"envmap", HEXR_ATTRIBUTE_ENVMAP, .value.code = 1}},
                                .sample = specimen_ramp};
    specimen *in = specimen_make(&cube, 1);
    specimen *out = specimen_convert(in, NULL);
    assert_samples(out, 0, &cube);
    specimen_free(out);
    specimen_free(in);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(summaries_go_when_the_pixels_change),
        cmocka_unit_test(a_mattes_attributes_follow_it_from_the_first_part),
        cmocka_unit_test(a_part_taken_alone_keeps_what_the_first_said_of_it),
        cmocka_unit_test(a_deep_layer_keeps_the_alpha_and_depth_that_it_uses),
        cmocka_unit_test(an_environment_map_is_repacked_as_it_is),
        cmocka_unit_test(only_a_conforming_file_claims_to_be_an_aces_container),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
