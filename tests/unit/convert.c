/* What conversion keeps, what it changes, and what it warns of. */
#include "support/files.h"
#include "support/specimen.h"

#include <math.h>
#include <stdlib.h>

static const hexr_header *header_of(const specimen *file, uint32_t part)
{
    const hexr_header *header = hexr_reader_header(file->reader, part);
    require(header != NULL);
    return header;
}

static hexr_type type_of(const specimen *file, const char *name)
{
    const hexr_channel *channel = hexr_header_find_channel(header_of(file, 0), name);
    require(channel != NULL);
    return channel->type;
}

static float pixel(const specimen *file, const char *name, size_t index)
{
    uint32_t *plane = specimen_plane(file, 0, 0, name);
    const float value = hx_bits_float(plane[index]);
    free(plane);
    return value;
}

static hexr_status try_convert(const specimen *input, const hexr_convert_options *options)
{
    hexr_buffer file = {0};
    const hexr_status status =
        hexr_convert(input->reader, hexr_to_memory(&file), options, NULL, &test_error);
    assert_true((file.data != NULL) == (status == HEXR_OK));
    hexr_free(NULL, file.data);
    return status;
}

/* A sun in red at pixel 3, an infinity in green at pixel 4, and elsewhere what half would round. */
static uint32_t sunny(const char *channel, int32_t x, int32_t y, uint32_t k)
{
    (void)k;
    if (y == 0 && x == 3 && strcmp(channel, "R") == 0) {
        return hx_float_bits(250000);
    }
    return hx_float_bits(y == 0 && x == 4 && strcmp(channel, "G") == 0 ? INFINITY : 1.0009F);
}

static const specimen_part render = {
    .layout.data_window = {0, 0, 40, 40},
    .channels = {FLOAT_CHANNEL("R"), FLOAT_CHANNEL("G"), FLOAT_CHANNEL("B"), FLOAT_CHANNEL("A"),
                 FLOAT_CHANNEL("Z"), FLOAT_CHANNEL("position.X"), FLOAT_CHANNEL("position.Y"),
                 FLOAT_CHANNEL("motion.u"), FLOAT_CHANNEL("CryptoObject00.R"),
                 FLOAT_CHANNEL("CryptoObject00.G"), UINT_CHANNEL("objectId")},
    .attributes = {TEXT_ATTRIBUTE("cryptomatte/3ae39a5/name", "CryptoObject"),
                   TEXT_ATTRIBUTE("cryptomatte/3ae39a5/manifest", "{}"),
                   {.name = "blob", .value.opaque = {"vendorType", (const uint8_t *)"\0\1\2", 3}}},
    .sample = sunny};

static void auto_halves_colour_and_spares_data(void **state)
{
    (void)state;
    specimen *in = specimen_make(&render, 1);
    specimen *out = specimen_convert(in, NULL);
    for (size_t i = 0; render.channels[i].name != NULL; i++) {
        const char *name = render.channels[i].name;
        assert_int_equal(type_of(out, name), i < 4 ? HEXR_HALF : render.channels[i].type);
        assert_true(pixel(out, name, 0) == (i < 4 ? 1.0009765625F : 1.0009F));
    }
    assert_true(pixel(out, "R", 3) == 65504 && isinf(pixel(out, "G", 4)));
    assert_warned(in, "250000");
    assert_int_equal(in->log.count, 1);
    const hexr_attribute *blob = hexr_header_find(header_of(out, 0), "blob");
    require(blob != NULL);
    assert_memory_equal(blob->value.opaque.data, "\0\1\2", 3);
    specimen_free(out);
    specimen_free(in);
}

static void half_for_all_warns_and_leaves_integers(void **state)
{
    (void)state;
    specimen *in = specimen_make(&render, 1);
    specimen *out = specimen_convert(
        in, &(hexr_convert_options){.types = HEXR_TYPES_HALF, .rounding = HEXR_ROUND_ZERO});
    assert_int_equal(type_of(out, "Z"), HEXR_HALF);
    assert_int_equal(type_of(out, "objectId"), HEXR_UINT);
    assert_true(pixel(out, "Z", 0) == 1);
    assert_warned(in, "Z (depth)");
    assert_warned(in, "stay uint: objectId");
    specimen_free(out);
    specimen_free(in);
}

static void overflow_follows_its_rule(void **state)
{
    (void)state;
    specimen *in = specimen_make(&render, 1);
    specimen *out = specimen_convert(in, &(hexr_convert_options){.overflow = HEXR_OVERFLOW_FLOAT});
    assert_true(pixel(out, "R", 3) == 250000);
    assert_int_equal(type_of(out, "G"), HEXR_HALF);
    assert_warned(in, "stored as float");
    specimen_free(out);
    out = specimen_convert(in, &(hexr_convert_options){.overflow = HEXR_OVERFLOW_INFINITY});
    assert_true(isinf(pixel(out, "R", 3)));
    specimen_free(out);
    assert_fails(try_convert(in, &(hexr_convert_options){.overflow = HEXR_OVERFLOW_ERROR}),
                 HEXR_ERROR_OVERFLOW, "250000");
    specimen_free(in);
}

static void lossy_compression_says_what_it_damages(void **state)
{
    (void)state;
    static const struct {
        hexr_compression compression;
        const char *words[3];
    } cases[] = {
        {HEXR_COMPRESSION_DWAA, {"CryptoObject00.R (cryptomatte)", "channel G has 1", "250000"}},
        {HEXR_COMPRESSION_PXR24, {"pxr24 is lossy", "Z (depth)", "motion.u (motion)"}},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        specimen *in = specimen_make(&render, 1);
        assert_ok(try_convert(in, &(hexr_convert_options){.types = HEXR_TYPES_KEEP,
                                                          .compression = cases[i].compression}));
        for (size_t j = 0; j < 3; j++) {
            assert_warned(in, cases[i].words[j]);
        }
        specimen_free(in);
    }
    specimen *in = specimen_make(&render, 1);
    assert_ok(try_convert(in, &(hexr_convert_options){.compression = HEXR_COMPRESSION_B44}));
    assert_warned(in, "b44 cannot keep infinity or NaN; channel G has 1");
    assert_null(strstr(in->log.text, "data channels"));
    assert_ok(hexr_reader_set_color_space(in->reader, "data", &test_error));
    assert_ok(try_convert(in, &(hexr_convert_options){.types = HEXR_TYPES_HALF,
                                                      .compression = HEXR_COMPRESSION_B44}));
    assert_warned(in, "B (data)");
    assert_ok(hexr_reader_set_color_space(in->reader, "linear", &test_error));
    assert_fails(try_convert(in, &(hexr_convert_options){.types = HEXR_TYPES_FLOAT,
                                                         .compression = HEXR_COMPRESSION_DWAA,
                                                         .overflow = HEXR_OVERFLOW_ERROR}),
                 HEXR_ERROR_OVERFLOW, "channel R");
    specimen_free(in);
}

#define FRAME .display_window = {0, 0, 30, 20}

static const specimen_part mixture[] = {
    {.layout = {{-4, -6, 34, 42},
                FRAME,
                .compression = HEXR_COMPRESSION_RLE,
                .line_order = HEXR_LINES_DECREASING},
     .channels = {HALF_CHANNEL("h"), {"hc", HEXR_HALF, 2, 3, true}, FLOAT_CHANNEL("f")},
     .attributes = {TEXT_ATTRIBUTE("name", "lines"),
                    TEXT_ATTRIBUTE("colorInteropID", "lin_ap1_scene")},
     .sample = specimen_noise},
    {.layout = {{3, 1, 21, 13}, FRAME, .tiling = {8, 5, HEXR_LEVELS_RIPMAP, true}},
     .channels = {FLOAT_CHANNEL("f"), UINT_CHANNEL("u")},
     .attributes = {TEXT_ATTRIBUTE("name", "tiles")},
     .sample = specimen_noise},
    {.layout = {{-2, -3, 9, 37}, FRAME, .deep = true},
     .channels = {HALF_CHANNEL("h"), FLOAT_CHANNEL("Z"), UINT_CHANNEL("u")},
     .attributes = {TEXT_ATTRIBUTE("name", "deep"),
                    {.name = "deepImageState", .type = HEXR_ATTRIBUTE_DEEP_IMAGE_STATE}},
     .sample = specimen_noise,
     .count = specimen_few},
};

static void keep_changes_no_bit_of_any_layout(void **state)
{
    (void)state;
    specimen *in = specimen_make(mixture, 3);
    hexr_convert_options options = {.types = HEXR_TYPES_KEEP, .verify = true};
    specimen *out = specimen_convert(in, &options);
    for (uint32_t i = 0; i < 3; i++) {
        const hexr_layout *layout = hexr_header_layout(header_of(out, i));
        assert_samples(out, i, &mixture[i]);
        assert_int_equal(layout->compression, i < 2 ? HEXR_COMPRESSION_ZIP : HEXR_COMPRESSION_ZIPS);
        assert_int_equal(layout->line_order, mixture[i].layout.line_order);
    }
    options.keep_compression = true;
    specimen *twin = specimen_convert(in, &options);
    assert_int_equal(twin->file.size, in->file.size);
    assert_memory_equal(twin->file.data, in->file.data, in->file.size);
    assert_int_equal(in->log.count, 0);
    specimen_free(twin);
    specimen_free(out);
    specimen_free(in);
}

static void tiles_are_cut_anew_where_the_format_allows(void **state)
{
    (void)state;
    specimen *in = specimen_make(mixture, 3);
    hexr_convert_options options = {.types = HEXR_TYPES_KEEP, .tile_size = 7};
    assert_fails(try_convert(in, &options), HEXR_ERROR_UNSUPPORTED, "\"hc\" is subsampled");
    for (uint32_t i = 1; i < 3; i++) {
        options.part = i == 1 ? "tiles" : "2";
        specimen *out = specimen_convert(in, &options);
        assert_int_equal(hexr_header_layout(header_of(out, 0))->tiling.height, 7);
        assert_samples(out, 0, &mixture[i]);
        assert_string_equal(hexr_header_string(header_of(out, 0), "colorInteropID"),
                            "lin_ap1_scene");
        specimen_free(out);
    }
    options.mipmap = true;
    assert_fails(try_convert(in, &options), HEXR_ERROR_UNSUPPORTED, "flatten");
    options.flatten = options.verify = true;
    specimen *out = specimen_convert(in, &options);
    assert_false(hexr_header_layout(header_of(out, 0))->deep);
    assert_null(hexr_header_find(header_of(out, 0), "deepImageState"));
    specimen_free(out);
    specimen_free(in);
}

static void channels_are_chosen_across_parts(void **state)
{
    (void)state;
    specimen *in = specimen_make(mixture, 3);
    const char *const names[] = {"u", "nothing"};
    hexr_convert_options options = {.channels = names, .channel_count = 1};
    specimen *out = specimen_convert(in, &options);
    assert_int_equal(hexr_reader_part_count(out->reader), 2);
    assert_int_equal(hexr_header_channels(header_of(out, 1)).count, 1);
    options.channel_count = 2;
    assert_fails(try_convert(in, &options), HEXR_ERROR_NOT_FOUND,
                 "\"nothing\"; the channels are f, h");
    assert_fails(try_convert(in, &(hexr_convert_options){.part = "7"}), HEXR_ERROR_NOT_FOUND,
                 "tiles");
    specimen_free(out);
    specimen_free(in);
}

static void a_layer_leaves_the_manifests_of_others_behind(void **state)
{
    (void)state;
    specimen *in = specimen_make(&render, 1);
    specimen *out = specimen_convert(in, &(hexr_convert_options){.layer = "CryptoObject00"});
    assert_int_equal(hexr_header_channels(header_of(out, 0)).count, 2);
    assert_non_null(hexr_header_find(header_of(out, 0), "cryptomatte/3ae39a5/manifest"));
    specimen_free(out);
    const char *const names[] = {"Y"};
    out = specimen_convert(
        in, &(hexr_convert_options){.layer = "position", .channels = names, .channel_count = 1});
    assert_int_equal(hexr_header_channels(header_of(out, 0)).count, 1);
    assert_int_equal(type_of(out, "position.Y"), HEXR_FLOAT);
    assert_null(hexr_header_find(header_of(out, 0), "cryptomatte/3ae39a5/manifest"));
    assert_fails(try_convert(in, &(hexr_convert_options){.layer = "diffuse"}), HEXR_ERROR_NOT_FOUND,
                 "position");
    specimen_free(out);
    specimen_free(in);
}

static void a_layer_brings_those_nested_in_it(void **state)
{
    (void)state;
    const specimen_part part = {
        .layout.data_window = {0, 0, 2, 2},
        .channels = {HALF_CHANNEL("fg.Combined.R"), HALF_CHANNEL("fg.Combined.G"),
                     FLOAT_CHANNEL("fg.Depth.Z"), HALF_CHANNEL("fg2.R"),
                     FLOAT_CHANNEL("CryptoAsset00.r"), FLOAT_CHANNEL("CryptoAsset01.r")},
        .sample = specimen_ramp};
    static const struct {
        const char *layer, *first;
        size_t count;
    } cases[] = {{"fg", "fg.Combined.G", 3},
                 {"depth", "fg.Depth.Z", 1},
                 {"CryptoAsset", "CryptoAsset00.r", 2}};
    specimen *in = specimen_make(&part, 1);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        specimen *out = specimen_convert(in, &(hexr_convert_options){.layer = cases[i].layer});
        const hexr_channel_list list = hexr_header_channels(header_of(out, 0));
        assert_int_equal(list.count, cases[i].count);
        assert_string_equal(list.items[0].name, cases[i].first);
        specimen_free(out);
    }
    specimen_free(in);
}

static void parts_of_one_name_are_told_apart(void **state)
{
    (void)state;
    specimen *in = specimen_make(mixture, 2);
    const hexr_attribute name = TEXT_ATTRIBUTE("name", "twin");
    specimen *out =
        specimen_convert(in, &(hexr_convert_options){.attributes = &name, .attribute_count = 1});
    assert_string_equal(hexr_header_string(header_of(out, 0), "name"), "twin");
    assert_string_equal(hexr_header_string(header_of(out, 1), "name"), "twin.1");
    assert_warned(in, "becomes \"twin.1\"");
    specimen_free(out);
    specimen_free(in);
}

static void attributes_follow_the_conversion(void **state)
{
    (void)state;
    static const hexr_string views[] = {{"left", 0}, {"right", 0}};
    const specimen_part stereo = {
        .layout.data_window = {0, 0, 8, 8},
        .channels = {HALF_CHANNEL("R"), HALF_CHANNEL("right.R")},
        .attributes = {{"multiView", HEXR_ATTRIBUTE_STRING_VECTOR, {.string_vector = {views, 2}}},
                       {"dwaCompressionLevel", HEXR_ATTRIBUTE_FLOAT, {.floats = {300}}},
                       TEXT_ATTRIBUTE("colorInteropID", "lin_rec2020_scene"),
                       TEXT_ATTRIBUTE("owner", "nobody")},
        .sample = specimen_ramp};
    const char *const names[] = {"right.R"};
    const hexr_attribute owner = TEXT_ATTRIBUTE("owner", "somebody");
    specimen *in = specimen_make(&stereo, 1);
    assert_ok(hexr_reader_set_color_space(in->reader, "acescg", &test_error));
    specimen *out =
        specimen_convert(in, &(hexr_convert_options){.compression = HEXR_COMPRESSION_DWAB,
                                                     .dwa_level = 20,
                                                     .channels = names,
                                                     .channel_count = 1,
                                                     .attributes = &owner,
                                                     .attribute_count = 1});
    const hexr_header *header = header_of(out, 0);
    const hexr_attribute *listed = hexr_header_find(header, "multiView");
    const hexr_attribute *level = hexr_header_find(header, "dwaCompressionLevel");
    require(listed != NULL && level != NULL);
    assert_int_equal(listed->value.string_vector.count, 1);
    assert_string_equal(listed->value.string_vector.items[0].text, "right");
    assert_true(level->value.floats[0] == 20);
    assert_string_equal(hexr_header_string(header, "colorInteropID"), "lin_ap1_scene");
    assert_string_equal(hexr_header_string(header, "owner"), "somebody");
    specimen_free(out);
    specimen_free(in);
}

static bool discard(void *user, uint64_t offset, const void *bytes, size_t size)
{
    (void)user, (void)offset, (void)bytes, (void)size;
    return true;
}

static hexr_status convert_under(ledger *book, hexr_buffer file,
                                 const hexr_convert_options *options)
{
    const hexr_context context = ledger_context(book);
    hexr_reader *reader = NULL;
    hexr_status status =
        hexr_reader_open(hexr_from_memory(file.data, file.size),
                         &(hexr_read_options){.context = &context}, &reader, &test_error);
    if (status == HEXR_OK) {
        status =
            hexr_convert(reader, hexr_to_callback(discard, NULL, true), options, NULL, &test_error);
    }
    hexr_reader_close(reader);
    assert_int_equal(book->live, 0);
    return status;
}

static void every_allocation_may_fail(void **state)
{
    (void)state;
    specimen *in = specimen_make(mixture + 1, 2);
    const hexr_convert_options options = {.compression = HEXR_COMPRESSION_RLE,
                                          .overflow = HEXR_OVERFLOW_FLOAT,
                                          .mipmap = true,
                                          .flatten = true,
                                          .verify = true};
    ledger whole = {0};
    assert_ok(convert_under(&whole, in->file, &options));
    for (size_t i = 1; i <= whole.calls; i++) {
        const hexr_status status = convert_under(&(ledger){.failing = i}, in->file, &options);
        assert_true(status == HEXR_ERROR_MEMORY || status == HEXR_OK);
    }
    specimen_free(in);
}

static void memory_does_not_follow_the_height(void **state)
{
    (void)state;
    const specimen_part tall = {.layout = {{0, 0, 512, 4096},
                                           .compression = HEXR_COMPRESSION_RLE,
                                           .line_order = HEXR_LINES_DECREASING},
                                .channels = {FLOAT_CHANNEL("Y")},
                                .sample = specimen_ramp};
    specimen *in = specimen_make(&tall, 1);
    ledger book = {0};
    assert_ok(convert_under(&book, in->file, NULL));
    assert_in_range(book.largest, 1, 3 << 20);
    book = (ledger){0};
    assert_fails(convert_under(&book, (hexr_buffer){in->file.data, 40000}, NULL),
                 HEXR_ERROR_INCOMPLETE, "");
    assert_in_range(book.largest, 1, 1 << 18);
    specimen_free(in);
}

#ifdef CASES_DIR
static void the_packing_case_gives_its_stated_result(void **state)
{
    (void)state;
    specimen *in = specimen_open(read_file(CASES_DIR "/pack/sun_depth_ids.exr"), 2);
    specimen *want = specimen_open(read_file(CASES_DIR "/pack/sun_depth_ids.want.exr"), 2);
    specimen *out = specimen_convert(in, &(hexr_convert_options){.keep_compression = true});
    assert_int_equal(out->file.size, want->file.size);
    assert_memory_equal(out->file.data, want->file.data, want->file.size);
    assert_warned(in, "clamped");
    specimen_free(out);
    specimen_free(want);
    specimen_free(in);
}
#endif

static void a_channel_is_found_in_another_case_unless_that_is_ambiguous(void **state)
{
    (void)state;
    const specimen_part part = {.layout.data_window = {0, 0, 2, 2},
                                .channels = {HALF_CHANNEL("N.X"), HALF_CHANNEL("UV"),
                                             HALF_CHANNEL("Z"), HALF_CHANNEL("uv"),
                                             HALF_CHANNEL("z")},
                                .sample = specimen_ramp};
    specimen *in = specimen_make(&part, 1);
    static const char *const cases[][3] = {
        {NULL, "z", "z"}, {NULL, "n.x", "N.X"}, {"N", "x", "N.X"}};
    for (size_t i = 0; i < 3; i++) {
        specimen *out = specimen_convert(in, &(hexr_convert_options){.layer = cases[i][0],
                                                                     .channels = &cases[i][1],
                                                                     .channel_count = 1});
        const hexr_channel_list list = hexr_header_channels(hexr_reader_header(out->reader, 0));
        assert_int_equal(list.count, 1);
        assert_string_equal(list.items[0].name, cases[i][2]);
        specimen_free(out);
    }
    const hexr_convert_options unclear = {.channels = (const char *[]){"Uv"}, .channel_count = 1};
    hexr_report *report = NULL;
    assert_fails(hexr_verify(in->reader, &unclear, &report, &test_error), HEXR_ERROR_NOT_FOUND,
                 "could be \"UV\" or \"uv\"");
    specimen_free(in);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_channel_is_found_in_another_case_unless_that_is_ambiguous),
        cmocka_unit_test(auto_halves_colour_and_spares_data),
        cmocka_unit_test(half_for_all_warns_and_leaves_integers),
        cmocka_unit_test(overflow_follows_its_rule),
        cmocka_unit_test(lossy_compression_says_what_it_damages),
        cmocka_unit_test(keep_changes_no_bit_of_any_layout),
        cmocka_unit_test(tiles_are_cut_anew_where_the_format_allows),
        cmocka_unit_test(channels_are_chosen_across_parts),
        cmocka_unit_test(a_layer_leaves_the_manifests_of_others_behind),
        cmocka_unit_test(a_layer_brings_those_nested_in_it),
        cmocka_unit_test(parts_of_one_name_are_told_apart),
        cmocka_unit_test(attributes_follow_the_conversion),
        cmocka_unit_test(every_allocation_may_fail),
        cmocka_unit_test(memory_does_not_follow_the_height),
#ifdef CASES_DIR
        cmocka_unit_test(the_packing_case_gives_its_stated_result),
#endif
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
