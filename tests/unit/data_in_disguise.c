/* Data that passes for colour: the warnings before half, and DWA's rules around it. */
#include "support/specimen.h"

#include <stdlib.h>

/* From 2100.25 in steps of a half, where half's own step is 2: off by at most 0.75. */
static uint32_t terrain(const char *channel, int32_t x, int32_t y, uint32_t k)
{
    (void)channel, (void)y, (void)k;
    return hx_float_bits(2100.25F + (float)x / 2);
}

static uint32_t grey(const char *channel, int32_t x, int32_t y, uint32_t k)
{
    (void)channel, (void)k;
    return hx_float_bits(x + y == 0 ? 5000.1F : (float)x / 17);
}

static uint32_t depth_with_misses(const char *channel, int32_t x, int32_t y, uint32_t k)
{
    return x + y == 0 ? hx_float_bits(1e10F) : grey(channel, x, y, k);
}

static uint32_t bright_colour(const char *channel, int32_t x, int32_t y, uint32_t k)
{
    return terrain(channel, x + (channel[0] == 'B' && y == 15), y, k);
}

static specimen *named(const specimen_part *part, const char *name)
{
    specimen *made = specimen_make(part, 1);
    const hexr_context context = *hexr_reader_context(made->reader);
    hexr_reader_close(made->reader);
    assert_ok(hexr_reader_open(hexr_from_memory(made->file.data, made->file.size),
                               &(hexr_read_options){.context = &context, .name = name},
                               &made->reader, &test_error));
    return made;
}

static void signs_of_data_bring_a_warning_and_pictures_none(void **state)
{
    (void)state;
    static const struct {
        size_t channel_count;
        specimen_sample_fn *sample;
        const char *name, *words;
    } cases[] = {{1, terrain, "a.exr", "R by up to 0.75, though a lone channel"},
                 {3, terrain, "a.exr", "R, G, B by up to 0.75, though equal"},
                 {4, depth_with_misses, "a.exr", "equal, huge"},
                 {3, bright_colour, "plates/lens_STMap.1001.exr", "the file's name"},
                 {3, bright_colour, "rock_height_4k.exr", "the file's name"},
                 {3, bright_colour, "shot_ObjectID.exr", "the file's name"},
                 {3, bright_colour, "MotionVectors_01.exr", "the file's name"},
                 {1, specimen_ramp, "height.exr", NULL},
                 {3, grey, "clay.exr", NULL},
                 {3, bright_colour, "depth/beach.exr", NULL},
                 {3, bright_colour, "id_card.exr", NULL},
                 {3, bright_colour, "depth_of_field.exr", NULL}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        specimen_part part = {.layout.data_window = {0, 0, 16, 16},
                              .channels = {FLOAT_CHANNEL("R"), FLOAT_CHANNEL("G"),
                                           FLOAT_CHANNEL("B"), FLOAT_CHANNEL("A")},
                              .sample = cases[i].sample};
        part.channels[cases[i].channel_count].name = NULL;
        specimen *in = named(&part, cases[i].name);
        specimen_free(specimen_convert(in, &(hexr_convert_options){.types = HEXR_TYPES_KEEP}));
        assert_int_equal(in->log.count, 0);
        specimen *out = specimen_convert(in, NULL);
        assert_int_equal(hexr_header_find_channel(hexr_reader_header(out->reader, 0), "R")->type,
                         HEXR_HALF);
        if (cases[i].words != NULL) {
            assert_warned(in, cases[i].words);
            assert_warned(in, "--type keep");
        } else {
            assert_string_equal(in->log.text, "");
        }
        specimen_free(out);
        specimen_free(in);
    }
}

static uint32_t matte(const char *channel, int32_t x, int32_t y, uint32_t k)
{
    return channel[1] == '\0' ? specimen_ramp(channel, x, y, k)
                              : specimen_noise(channel, x / 8, y / 8, k);
}

static bool is_intact(const specimen *in, const specimen *out, const char *channel)
{
    uint32_t *before = specimen_plane(in, 0, 0, channel);
    uint32_t *after = specimen_plane(out, 0, 0, channel);
    const bool same = memcmp(before, after, sizeof *before * 64 * 64) == 0;
    free(before);
    free(after);
    return same;
}

static void dwa_spares_data_that_its_rules_can_tell_from_colour(void **state)
{
    (void)state;
    const specimen_part render = {
        .layout.data_window = {0, 0, 64, 64},
        .channels = {FLOAT_CHANNEL("R"), FLOAT_CHANNEL("G"), FLOAT_CHANNEL("B"),
                     FLOAT_CHANNEL("crypto00.R"), FLOAT_CHANNEL("crypto00.G"),
                     FLOAT_CHANNEL("crypto00.B"), FLOAT_CHANNEL("crypto00.A"), FLOAT_CHANNEL("P.X"),
                     FLOAT_CHANNEL("P.Y")},
        .sample = matte};
    specimen *in = specimen_make(&render, 1);
    hexr_convert_options options = {.compression = HEXR_COMPRESSION_DWAA, .verify = true};
    specimen *out = specimen_convert(in, &options);
    for (size_t i = 0; render.channels[i].name != NULL; i++) {
        assert_int_equal(is_intact(in, out, render.channels[i].name), i >= 3);
    }
    assert_string_equal(in->log.text, "");
    specimen_free(out);

    /* Float colour has the matte's suffixes and type, but none is called Y. */
    options = (hexr_convert_options){HEXR_TYPES_KEEP, .compression = HEXR_COMPRESSION_DWAB};
    out = specimen_convert(in, &options);
    assert_true(is_intact(in, out, "P.Y") && !is_intact(in, out, "crypto00.R"));
    assert_warned(in, "alters data channels: crypto00.B");
    assert_null(strstr(in->log.text, "P.Y"));
    specimen_free(out);
    specimen_free(in);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(signs_of_data_bring_a_warning_and_pictures_none),
        cmocka_unit_test(dwa_spares_data_that_its_rules_can_tell_from_colour),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
