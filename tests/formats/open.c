/* Recognising formats, whatever a file is called and wherever it comes from. */
#include "support/images.h"

#include <stdio.h>
#include <unistd.h>

static void formats_that_hexr_lacks_are_named(void **state)
{
    (void)state;
    static const char cases[][2][48] = {{"RIFFxxxxWEBPVP8 ", "WebP"},
                                        {"GIF89a", "GIF"},
                                        {"\0\0\0 ftypavif", "AVIF"},
                                        {"\0\0\0 ftypheic", "HEIF"},
                                        {"\xff\x0a", "JPEG XL"},
                                        {"\0\0\0\x0cJXL \r\n", "JPEG XL"},

                                        {"\xabKTX 11", "KTX"},
                                        {"8BPS", "PSD"},
                                        {"SDPX", "DPX"},
                                        {"P6\n1 1\n", "PPM"},
                                        {"version https://git-lfs.", "Git LFS"},
                                        {"PFM is my favourite", "not in a known"},
                                        {"", "not in a known"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_fails(read_source(hexr_from_memory(cases[i][0], 48), NULL), HEXR_ERROR_FORMAT,
                     cases[i][1]);
    }
    assert_fails(read_source(hexr_from_memory(NULL, 0), NULL), HEXR_ERROR_FORMAT, "empty");
}

static void bad_arguments_are_named(void **state)
{
    (void)state;
    assert_fails(read_source(hexr_from_file("no such é.png"), NULL), HEXR_ERROR_IO,
                 "no such é.png");
    assert_fails(read_source(hexr_from_file(SAMPLES_DIR "/sunset.hdr"), "mauve"),
                 HEXR_ERROR_ARGUMENT, "mauve");
}

#ifndef _WIN32 /* which has its own test of named pipes */
static void read_through_pipe(const void *data, size_t size, const char *format)
{
    int ends[2];
    char path[32];
    require(pipe(ends) == 0 && write(ends[1], data, size) == (ssize_t)size && close(ends[1]) == 0);
    (void)snprintf(path, sizeof path, "/dev/fd/%d", ends[0]);
    assert_ok(read_source(hexr_from_file(path), NULL));
    assert_int_equal(close(ends[0]), 0);
    assert_string_equal(hexr_reader_format(seen.reader), format);
    assert_samples(2);
}

static void pipes_are_recognised_too(void **state)
{
    (void)state;
    float pixel = 2;
    hexr_buffer exr = {0};
    const hexr_image image = {.width = 1, .height = 1, .channels = 1, .pixels = &pixel};
    assert_ok(hexr_save(hexr_to_memory(&exr), &image, NULL, &test_error));
    read_through_pipe(exr.data, exr.size, "exr");
    hexr_free(NULL, exr.data);
    read_through_pipe("Pf 1 1 1 \x40\0\0\0", 13, "pfm");
}
#endif

static void extensions_are_known_in_any_case(void **state)
{
    (void)state;
    static const char *const images[] = {"a.exr", "b c/é.HDR", "x.y.JpEg",
                                         ".pfm",  "a.pic",     "a.TGA"};
    static const char *const others[] = {"exr", "a.exr.tmp", "a.png/b", "a.", "a.ex", "a.exrs"};
    for (size_t i = 0; i < 6; i++) {
        assert_true(hexr_has_image_extension(images[i]));
        assert_false(hexr_has_image_extension(others[i]));
    }
}

static void the_table_finds_each_format_by_its_extensions(void **state)
{
    (void)state;
    size_t count = 0;
    for (const hexr_format *format; (format = hexr_format_known(count)) != NULL; count++) {
        for (const char *const *extension = format->extensions; *extension != NULL; extension++) {
            char path[32];
            (void)snprintf(path, sizeof path, "a.b/c.%s", *extension);
            assert_ptr_equal(hexr_format_of_path(path), format);
        }
    }
    assert_true(count >= 7);
    assert_string_equal(hexr_format_of_path("sky.PIC")->name, "radiance");
}

static void a_conversion_is_in_the_format_that_was_named(void **state)
{
    (void)state;
    static const char pfm[] = "Pf 1 1 1 \x40\0\0\0";
    hexr_reader *reader = NULL;
    assert_ok(hexr_open(hexr_from_memory(pfm, sizeof pfm - 1), NULL, &reader, &test_error));
    for (size_t i = 0; hexr_format_known(i) != NULL; i++) {
        const hexr_format *format = hexr_format_known(i);
        hexr_buffer file = {0};
        const hexr_status status =
            hexr_convert_as(format->name, reader, hexr_to_memory(&file), NULL, NULL, &test_error);
        if (format->output == HEXR_OUTPUT_NONE || format->output == HEXR_OUTPUT_PREVIEW) {
            assert_fails(status, HEXR_ERROR_UNSUPPORTED, format->title);
            continue;
        }
        assert_ok(status);
        assert_ok(read_source(hexr_from_memory(file.data, file.size), NULL));
        assert_string_equal(hexr_reader_format(seen.reader), format->name);
        assert_samples(2);
        forget_image(NULL);
        hexr_free(NULL, file.data);
    }
    assert_fails(hexr_convert_as("gif", reader, hexr_to_file("a.gif"), NULL, NULL, &test_error),
                 HEXR_ERROR_ARGUMENT, "gif");
    hexr_reader_close(reader);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(formats_that_hexr_lacks_are_named),
        cmocka_unit_test(bad_arguments_are_named),
#ifndef _WIN32
        cmocka_unit_test(pipes_are_recognised_too),
#endif
        cmocka_unit_test(extensions_are_known_in_any_case),
        cmocka_unit_test(the_table_finds_each_format_by_its_extensions),
        cmocka_unit_test(a_conversion_is_in_the_format_that_was_named),
    };
    return cmocka_run_group_tests(tests, NULL, forget_image);
}
