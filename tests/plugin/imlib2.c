/* The Imlib2 loader, as programs reach it through Imlib2. */
#include "support.h"

#define X_DISPLAY_MISSING
#include <Imlib2.h>

#include <errno.h>
#include <stdlib.h>

static uint32_t to_argb(const uint8_t *rgba)
{
    return (uint32_t)rgba[3] << 24 | (uint32_t)rgba[0] << 16 | (uint32_t)rgba[1] << 8 | rgba[2];
}

/* Makes it the current image. */
static const uint32_t *load(const char *path)
{
    Imlib_Image image = imlib_load_image(path);
    require(image != NULL);
    imlib_context_set_image(image);
    const uint32_t *pixels = imlib_image_get_data_for_reading_only();
    require(pixels != NULL);
    return pixels;
}

static void a_file_loads_as_the_library_shows_it(void **state)
{
    (void)state;
    const hexr_raster wanted = tonemap_sample((hexr_tonemap_options){.channels = 4});
    const uint32_t *pixels = load(SAMPLE);
    assert_true(imlib_image_get_width() == 480 && imlib_image_get_height() == 270);
    assert_false(imlib_image_has_alpha());
    assert_string_equal(imlib_image_format(), "exr");
    for (size_t i = 0; i < (size_t)480 * 270; i++) {
        require(pixels[i] == to_argb((const uint8_t *)wanted.pixels + 4 * i));
    }
    imlib_free_image_and_decache();
    hexr_free(NULL, wanted.pixels);

    pixels = load(TRANSLUCENT);
    assert_true(imlib_image_has_alpha());
    assert_int_equal(pixels[0], to_argb(translucent_rgba));
    assert_int_equal(pixels[1], to_argb(translucent_rgba + 4));
    imlib_free_image_and_decache();
}

static void light_is_shown_if_all_of_the_picture_is_transparent(void **state)
{
    (void)state;
    const uint32_t *pixels = load(NO_COVERAGE);
    assert_int_equal(pixels[0], to_argb(translucent_rgba));
    assert_int_equal(pixels[TALL - 1], to_argb(translucent_rgba));
    imlib_free_image_and_decache();

    pixels = load(LATE_COVERAGE);
    assert_int_equal(pixels[0] >> 24, 0);
    assert_int_equal(pixels[TALL - 1], to_argb(translucent_rgba));
    imlib_free_image_and_decache();
}

static int rows_told, rows_wanted;

static int on_progress(Imlib_Image image, char percent, int x, int y, int width, int height)
{
    (void)image, (void)percent;
    assert_true(x == 0 && y == rows_told && width == 480);
    rows_told += height;
    return rows_told < rows_wanted;
}

static void progress_is_told_and_can_stop_the_load(void **state)
{
    (void)state;
    imlib_context_set_progress_function(on_progress);
    imlib_context_set_progress_granularity(1);
    for (rows_wanted = 1; rows_wanted < 2000; rows_wanted += 1000) {
        rows_told = 0;
        const uint32_t last = load(SAMPLE)[480 * 270 - 1];
        assert_true(rows_wanted == 1 ? rows_told < 270 && last == 0
                                     : rows_told == 270 && last != 0);
        imlib_free_image_and_decache();
    }
    imlib_context_set_progress_function(NULL);
}

static void bad_files_are_told_from_foreign_ones(void **state)
{
    (void)state;
    static const char *const bad[] = {CUT, TOO_WIDE, VAST_FRAME};
    int reason = 0;
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++) {
        assert_null(imlib_load_image_with_errno_return(bad[i], &reason));
        assert_int_equal(reason, IMLIB_ERR_BAD_IMAGE);
    }
    assert_null(imlib_load_image_with_errno_return(SAMPLES_DIR "/sunset.hdr", &reason));
    assert_int_equal(reason, IMLIB_ERR_NO_LOADER);
}

static void saving_gives_linear_premultiplied_pixels(void **state)
{
    (void)state;
    uint32_t pixels[] = {to_argb(saved_rgba), to_argb(saved_rgba + 4)};
    int reason = 0;
    imlib_context_set_image(imlib_create_image_using_copied_data(1, 2, pixels));
    for (char alpha = 0; alpha < 2; alpha++) {
        imlib_image_set_has_alpha(alpha);
        imlib_save_image_with_errno_return(SAVED, &reason);
        assert_int_equal(reason, 0);
        assert_saved(hexr_from_file(SAVED), 3 + alpha, HEXR_COMPRESSION_ZIP);
    }
    imlib_save_image_with_errno_return("no such folder/" SAVED, &reason);
    assert_int_equal(reason, ENOENT);
    imlib_free_image();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_file_loads_as_the_library_shows_it),
        cmocka_unit_test(light_is_shown_if_all_of_the_picture_is_transparent),
        cmocka_unit_test(progress_is_told_and_can_stop_the_load),
        cmocka_unit_test(bad_files_are_told_from_foreign_ones),
        cmocka_unit_test(saving_gives_linear_premultiplied_pixels),
    };
    return setenv("IMLIB2_LOADER_PATH", LOADER_FOLDER, 1) != 0 ||
           cmocka_run_group_tests(tests, enter_folder, leave_new_folder) != 0;
}
