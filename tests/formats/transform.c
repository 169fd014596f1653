/* A program's own display transform, and the ways in which opening a view can fail. */
#include "support/images.h"

#include <stdlib.h>
#include <string.h>

static hexr_status prepare(void *user, const hexr_display_input *input, const void **prepared,
                           hexr_error *error)
{
    static const float offset = 0.5F;
    *(hexr_display_input *)user = *input;
    *prepared = &offset;
    if (input->space.transfer != HEXR_TRANSFER_LINEAR) {
        strcpy(error->message, "only linear, please");
        return HEXR_ERROR_UNSUPPORTED;
    }
    return HEXR_OK;
}

static void apply(const void *prepared, float *red, float *green, float *blue, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        red[i] += *(const float *)prepared;
        green[i] += *(const float *)prepared;
        blue[i] += *(const float *)prepared;
    }
}

static void a_transform_gets_straight_light_in_the_files_primaries(void **state)
{
    (void)state;
    float pixel[] = {0.025F, -0.075F, 100, 0.5F};
    const hexr_image image = {.width = 1, .height = 1, .channels = 4, .pixels = pixel};
    hexr_buffer exr = {0};
    assert_ok(hexr_save(hexr_to_memory(&exr), &image, NULL, &test_error));
    hexr_display_input input = {0};
    const hexr_display_transform transform = {
        .prepare = prepare, .apply = apply, .user = &input, .encoding = HEXR_ENCODING_PQ};
    hexr_tonemap_options options = {.exposure = 1, .transform = &transform};
    hexr_raster raster;
    for (int tagged = 0; tagged < 2; tagged++) {
        assert_ok(read_source(hexr_from_memory(exr.data, exr.size), tagged ? "acescg" : NULL));
        assert_ok(hexr_tonemap(seen.reader, &options, &raster, NULL, &test_error));
        assert_memory_equal(raster.pixels, ((uint8_t[]){153, 51, 255, 128}), 4);
        assert_int_equal(raster.encoding, HEXR_ENCODING_PQ);
        assert_int_equal(input.stated, tagged);
        assert_near(input.space.chromaticities.red[0], tagged ? 0.713 : 0.64);
        free(raster.pixels);
    }
    assert_ok(read_source(hexr_from_memory(exr.data, exr.size), "srgb"));
    assert_fails(hexr_tonemap(seen.reader, &options, &raster, NULL, &test_error),
                 HEXR_ERROR_UNSUPPORTED, "only linear");
    options.curve = HEXR_CURVE_AGX;
    assert_fails(hexr_tonemap(seen.reader, &options, &raster, NULL, &test_error),
                 HEXR_ERROR_ARGUMENT, "takes the place of a curve");
    forget_image(NULL);
    free(exr.data);
}

static void a_view_needs_a_config_and_the_module(void **state)
{
    (void)state;
    hexr_display_transform transform;
    assert_fails(hexr_ocio_open(&(hexr_ocio_options){.config = ""}, &transform, &test_error),
                 HEXR_ERROR_ARGUMENT, "needs an OpenColorIO config");
    const hexr_ocio_options astray = {.config = "config.ocio", .module = "/absent/ocio.so"};
    assert_fails(hexr_ocio_open(&astray, &transform, &test_error), HEXR_ERROR_UNSUPPORTED,
                 "module cannot be loaded");
    assert_null(transform.close);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_transform_gets_straight_light_in_the_files_primaries),
        cmocka_unit_test(a_view_needs_a_config_and_the_module),
    };
    return cmocka_run_group_tests(tests, NULL, forget_image);
}
