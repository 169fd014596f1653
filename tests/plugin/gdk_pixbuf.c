/* The GdkPixbuf module, as programs reach it through GdkPixbuf. */
#include "support.h"

#include <gdk-pixbuf/gdk-pixbuf.h>
#include <string.h>

static GError *error;

static void assert_error(gint code, const char *words)
{
    require(error != NULL);
    if (!g_error_matches(error, GDK_PIXBUF_ERROR, code) || strstr(error->message, words) == NULL) {
        fail_msg("unexpected error %d: %s", error->code, error->message);
    }
    g_clear_error(&error);
}

/* Releases the pixbuf. */
static void assert_is_sample(GdkPixbuf *pixbuf, uint32_t width, uint32_t height)
{
    require(pixbuf != NULL && error == NULL);
    const hexr_raster wanted =
        tonemap_sample((hexr_tonemap_options){.width = width, .height = height});
    assert_int_equal(gdk_pixbuf_get_width(pixbuf), width);
    assert_int_equal(gdk_pixbuf_get_height(pixbuf), height);
    assert_false(gdk_pixbuf_get_has_alpha(pixbuf));
    for (size_t y = 0; y < height; y++) {
        assert_memory_equal(gdk_pixbuf_read_pixels(pixbuf) + y * gdk_pixbuf_get_rowstride(pixbuf),
                            (const uint8_t *)wanted.pixels + y * width * 3, (size_t)width * 3);
    }
    hexr_free(NULL, wanted.pixels);
    g_object_unref(pixbuf);
}

static void a_whole_file_loads(void **state)
{
    (void)state;
    assert_is_sample(gdk_pixbuf_new_from_file(SAMPLE, &error), 480, 270);

    GdkPixbuf *pixbuf = gdk_pixbuf_new_from_file(TRANSLUCENT, &error);
    require(pixbuf != NULL && gdk_pixbuf_get_has_alpha(pixbuf));
    assert_memory_equal(gdk_pixbuf_read_pixels(pixbuf), translucent_rgba, 8);
    g_object_unref(pixbuf);
}

static void light_is_shown_if_all_of_the_picture_is_transparent(void **state)
{
    (void)state;
    GdkPixbuf *pixbuf = gdk_pixbuf_new_from_file_at_size(NO_COVERAGE, 10, 10, &error);
    require(pixbuf != NULL);
    assert_memory_equal(gdk_pixbuf_read_pixels(pixbuf), translucent_rgba, 4);
    g_object_unref(pixbuf);

    pixbuf = gdk_pixbuf_new_from_file(LATE_COVERAGE, &error);
    require(pixbuf != NULL);
    assert_int_equal(gdk_pixbuf_read_pixels(pixbuf)[3], 0);
    g_object_unref(pixbuf);
}

static void a_smaller_size_is_made_by_the_loader(void **state)
{
    (void)state;
    assert_is_sample(gdk_pixbuf_new_from_file_at_scale(SAMPLE, 101, 33, FALSE, &error), 101, 33);

    GdkPixbuf *larger = gdk_pixbuf_new_from_file_at_scale(SAMPLE, 500, 100, FALSE, &error);
    require(larger != NULL);
    assert_true(gdk_pixbuf_get_width(larger) == 500 && gdk_pixbuf_get_height(larger) == 100);
    g_object_unref(larger);
}

static void the_size_needs_only_the_header(void **state)
{
    (void)state;
    gint width = 0;
    gint height = 0;
    GdkPixbufFormat *format = gdk_pixbuf_get_file_info(CUT, &width, &height);
    require(format != NULL);
    assert_true(width == 480 && height == 270);
}

static void note_size(GString *events)
{
    g_string_append(events, "size ");
}

static void note_prepared(GString *events)
{
    g_string_append(events, "prepared ");
}

static void note_updated(GString *events, gint x, gint y, gint width, gint height)
{
    g_string_append_printf(events, "updated %d %d %d %d", x, y, width, height);
}

static void pieces_load_with_the_signals_in_order(void **state)
{
    (void)state;
    gchar *file = NULL;
    gsize size = 0;
    require(g_file_get_contents(SAMPLE, &file, &size, NULL));
    GString *events = g_string_new("");
    GdkPixbufLoader *loader = gdk_pixbuf_loader_new_with_mime_type("image/x-exr", &error);
    g_signal_connect_swapped(loader, "size-prepared", G_CALLBACK(note_size), events);
    g_signal_connect_swapped(loader, "area-prepared", G_CALLBACK(note_prepared), events);
    g_signal_connect_swapped(loader, "area-updated", G_CALLBACK(note_updated), events);
    for (gsize at = 0, step = 0; at < size; at += step) {
        step = MIN(at < 4096 ? 1 : 7777, size - at);
        assert_true(gdk_pixbuf_loader_write(loader, (guchar *)file + at, step, &error));
        assert_true(at < 4096 || strcmp(events->str, "size ") == 0);
    }
    assert_true(gdk_pixbuf_loader_close(loader, &error));
    assert_string_equal(events->str, "size prepared updated 0 0 480 270");
    assert_is_sample(g_object_ref(gdk_pixbuf_loader_get_pixbuf(loader)), 480, 270);
    g_object_unref(loader);
    g_string_free(events, TRUE);
    g_free(file);
}

static void bad_files_give_an_error_both_ways(void **state)
{
    (void)state;
    static const struct {
        const char *path, *words;
        gint code;
    } cases[] = {{CUT, "OpenEXR", GDK_PIXBUF_ERROR_CORRUPT_IMAGE},
                 {TOO_WIDE, "limit", GDK_PIXBUF_ERROR_INSUFFICIENT_MEMORY},
                 {VAST_FRAME, "limit", GDK_PIXBUF_ERROR_INSUFFICIENT_MEMORY}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        assert_null(gdk_pixbuf_new_from_file(cases[i].path, &error));
        assert_error(cases[i].code, cases[i].words);
        assert_null(gdk_pixbuf_new_from_file_at_size(cases[i].path, -1, -1, &error));
        assert_error(cases[i].code, cases[i].words);
        assert_null(gdk_pixbuf_new_from_file(cases[i].path, NULL));
    }
}

/* One pixel to a row, so that rows without alpha have a gap. */
static GdkPixbuf *new_column(gboolean alpha)
{
    return gdk_pixbuf_new_from_data(saved_rgba, GDK_COLORSPACE_RGB, alpha, 8, 1, 2, 4, NULL, NULL);
}

static void saving_gives_linear_premultiplied_pixels(void **state)
{
    (void)state;
    GdkPixbuf *pixbuf = new_column(TRUE);
    assert_true(gdk_pixbuf_save(pixbuf, SAVED, "exr", &error, NULL));
    assert_saved(hexr_from_file(SAVED), 4, HEXR_COMPRESSION_ZIP);
    g_object_unref(pixbuf);

    gchar *file = NULL;
    gsize size = 0;
    pixbuf = new_column(FALSE);
    assert_true(
        gdk_pixbuf_save_to_buffer(pixbuf, &file, &size, "exr", &error, "compression", "piz", NULL));
    assert_saved(hexr_from_memory(file, size), 3, HEXR_COMPRESSION_PIZ);
    g_free(file);
    g_object_unref(pixbuf);
}

static gboolean refuse(const gchar *bytes, gsize size, GError **reason, gpointer user)
{
    (void)bytes, (void)size, (void)user;
    g_set_error_literal(reason, GDK_PIXBUF_ERROR, GDK_PIXBUF_ERROR_FAILED, "no room");
    return FALSE;
}

static void a_failed_save_says_why(void **state)
{
    (void)state;
    GdkPixbuf *pixbuf = new_column(TRUE);
    assert_false(gdk_pixbuf_save(pixbuf, SAVED, "exr", &error, "compression", "lzw", NULL));
    assert_error(GDK_PIXBUF_ERROR_BAD_OPTION, "compression");
    assert_false(gdk_pixbuf_save_to_callback(pixbuf, refuse, NULL, "exr", &error, NULL));
    assert_error(GDK_PIXBUF_ERROR_FAILED, "no room");
    g_object_unref(pixbuf);
}

int main(void)
{
    /* GdkPixbuf complains in its log of a module that breaks the contract. */
    g_log_set_always_fatal(G_LOG_LEVEL_WARNING | G_LOG_LEVEL_CRITICAL);
    g_setenv("GDK_PIXBUF_MODULE_FILE", MODULE_LIST, TRUE);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_whole_file_loads),
        cmocka_unit_test(light_is_shown_if_all_of_the_picture_is_transparent),
        cmocka_unit_test(a_smaller_size_is_made_by_the_loader),
        cmocka_unit_test(the_size_needs_only_the_header),
        cmocka_unit_test(pieces_load_with_the_signals_in_order),
        cmocka_unit_test(bad_files_give_an_error_both_ways),
        cmocka_unit_test(saving_gives_linear_premultiplied_pixels),
        cmocka_unit_test(a_failed_save_says_why),
    };
    return cmocka_run_group_tests(tests, enter_folder, leave_new_folder);
}
