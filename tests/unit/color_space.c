/* Colour spaces: matrices, transfer functions, and the tags that name them. */
#include <math.h>
#include <string.h>

#include "support/scene.h"

static hexr_color_space space_named(const char *id)
{
    hexr_color_space space;
    assert_ok(hexr_color_space_find(id, &space, &test_error));
    return space;
}

static void matrices_match_the_published_ones(void **state)
{
    (void)state;
    static const struct {
        const char *from, *to;
        double matrix[9];
    } cases[] = {
        {"acescg",
         "linear",
         {1.7051, -0.6218, -0.0833, -0.1303, 1.1408, -0.0105, -0.0240, -0.1290, 1.1530}},
        {"linear",
         "lin_rec2020",
         {0.6274, 0.3293, 0.0433, 0.0691, 0.9195, 0.0114, 0.0164, 0.0880, 0.8956}},
        {"linear", "xyz", {0.4124, 0.3576, 0.1805, 0.2126, 0.7152, 0.0722, 0.0193, 0.1192, 0.9505}},
        {"aces",
         "acescg",
         {1.4514, -0.2365, -0.2149, -0.0766, 1.1762, -0.0997, 0.0083, -0.0060, 0.9977}},
    };
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        const hexr_color_space from = space_named(cases[i].from);
        const hexr_color_space to = space_named(cases[i].to);
        float matrix[9];
        assert_ok(hexr_color_matrix(&from.chromaticities, &to.chromaticities, matrix, &test_error));
        for (size_t j = 0; j < 9; j++) {
            assert_near(matrix[j], cases[i].matrix[j], 1e-4);
        }
    }
}

static void primaries_that_span_nothing_are_refused(void **state)
{
    (void)state;
    const hexr_chromaticities bad[] = {
        {{0.1F, 0.1F}, {0.2F, 0.2F}, {0.3F, 0.3F}, {0.3F, 0.3F}},
        {{0.64F, 0.33F}, {0.3F, 0.6F}, {0.15F, 0.06F}, {0.3F, 0}},
        {{NAN, 0.33F}, {0.3F, 0.6F}, {0.15F, 0.06F}, {0.3F, 0.3F}},
    };
    for (size_t i = 0; i < sizeof bad / sizeof bad[0]; i++) {
        float matrix[9];
        assert_fails(hexr_color_matrix(&bad[i], NULL, matrix, &test_error), HEXR_ERROR_ARGUMENT,
                     "do not span");
    }
}

static void every_known_id_names_itself(void **state)
{
    (void)state;
    size_t count = 0;
    for (const char *id = NULL; (id = hexr_color_space_known(count)) != NULL; count++) {
        const hexr_color_space space = space_named(id);
        assert_string_equal(hexr_color_space_id(&space), id);
    }
    assert_int_equal(count, 7 * 5 + 1);
    hexr_color_space space = space_named("G22_AP1");
    assert_string_equal(hexr_color_space_id(&space), "g22_ap1_scene");
    assert_fails(hexr_color_space_find("rec601", &space, &test_error), HEXR_ERROR_ARGUMENT,
                 "lin_rec2020_scene");
}

static void transfers_decode_as_their_formulas_say(void **state)
{
    (void)state;
    const double gammas[] = {[HEXR_TRANSFER_GAMMA_18] = 1.8, 2.2, 2.4};
    for (int transfer = HEXR_TRANSFER_SRGB; transfer <= HEXR_TRANSFER_GAMMA_24; transfer++) {
        for (int step = 0; step <= 4096; step++) {
            const float encoded = (float)step / 1024;
            float values[] = {encoded, -encoded, INFINITY, NAN, 1};
            hexr_transfer_decode((hexr_transfer)transfer, values, 5);
            const double wanted = transfer == HEXR_TRANSFER_SRGB ? srgb_decoded(encoded)
                                                                 : pow(encoded, gammas[transfer]);
            assert_near(values[0], wanted, wanted * 3e-6);
            assert_true(values[1] == -values[0] && isinf(values[2]) && isnan(values[3]));
            assert_true(values[4] == 1);
        }
    }
}

static void check_space(const scene_part *parts, uint32_t count, const char *id, size_t warnings)
{
    warning_log log = {0};
    const hexr_context context = warning_context(&log);
    scene opened = open_parts(parts, count, &context);
    const hexr_color_space space = hexr_reader_color_space(opened.reader, count - 1);
    assert_string_equal(hexr_color_space_id(&space), id);
    assert_int_equal(log.count, warnings);
    close_scene(&opened);
}

static void tags_count_in_their_order_of_rank(void **state)
{
    (void)state;
    const hexr_attribute p3 = primaries_attribute("lin_p3d65");
    const hexr_attribute id = text_attribute("colorInteropID", "lin_ap1_scene");
    hexr_attribute aces = {
        .name = "acesImageContainerFlag", .type = HEXR_ATTRIBUTE_INT, .value.ints = {1}};
    check_space(&(scene_part){"R", .attributes = {p3, id, aces}}, 1, "lin_ap0_scene", 0);
    aces.name = "acesImageContainer";
    check_space(&(scene_part){"R", .attributes = {aces}}, 1, "lin_ap0_scene", 0);
    check_space(&(scene_part){"R", .attributes = {p3, id}}, 1, "lin_ap1_scene", 0);
    check_space(&(scene_part){"R", .attributes = {p3}}, 1, "lin_p3d65_scene", 0);
    check_space(&(scene_part){.channels = "R"}, 1, "lin_rec709_scene", 0);
}

static void useless_tags_are_passed_over(void **state)
{
    (void)state;
    scene_part part = {"R", .attributes = {primaries_attribute("lin_p3d65"),
                                           text_attribute("colorInteropID", "unknown")}};
    check_space(&part, 1, "lin_p3d65_scene", 0);
    part.attributes[1].value.string.text = "studio:log";
    check_space(&part, 1, "lin_p3d65_scene", 1);
    part.attributes[0].value.chromaticities.white[1] = 0;
    check_space(&part, 1, "lin_rec709_scene", 2);
}

static void the_first_part_speaks_for_all_but_data(void **state)
{
    (void)state;
    scene_part parts[] = {
        {"R", "a", .attributes = {text_attribute("colorInteropID", "lin_ap1_scene")}},
        {"R", .name = "b"}};
    check_space(parts, 2, "lin_ap1_scene", 0);
    parts[1].attributes[0] = text_attribute("colorInteropID", "data");
    check_space(parts, 2, "data", 0);
    parts[0].attributes[0] = parts[1].attributes[0];
    parts[1].attributes[0] = text_attribute("colorInteropID", "lin_p3d65_scene");
    check_space(parts, 2, "lin_p3d65_scene", 0);
}

static void tagging_drops_stale_tags(void **state)
{
    (void)state;
    hexr_header *header = NULL;
    assert_ok(
        hexr_header_new(&(hexr_layout){.data_window = {0, 0, 1, 1}}, NULL, &header, &test_error));
    const hexr_attribute flag = {
        .name = "acesImageContainerFlag", .type = HEXR_ATTRIBUTE_INT, .value.ints = {1}};
    assert_ok(hexr_header_set(header, &flag, &test_error));
    hexr_color_space space = space_named("aces");
    assert_ok(hexr_header_set_color_space(header, &space, &test_error));
    assert_string_equal(hexr_header_string(header, "colorInteropID"), "lin_ap0_scene");
    assert_non_null(hexr_header_find(header, flag.name));

    space.chromaticities.red[0] = 0.6F;
    assert_ok(hexr_header_set_color_space(header, &space, &test_error));
    assert_null(hexr_header_find(header, "colorInteropID"));
    assert_null(hexr_header_find(header, flag.name));
    assert_non_null(hexr_header_find(header, "chromaticities"));
    space.transfer = HEXR_TRANSFER_SRGB;
    assert_fails(hexr_header_set_color_space(header, &space, &test_error), HEXR_ERROR_ARGUMENT,
                 "no tag");

    space = space_named("linear");
    assert_ok(hexr_header_set_color_space(header, &space, &test_error));
    assert_null(hexr_header_find(header, "chromaticities"));
    assert_ok(hexr_header_set_color_space(header, NULL, &test_error));
    assert_null(hexr_header_find(header, "colorInteropID"));
    hexr_header_free(header);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(matrices_match_the_published_ones),
        cmocka_unit_test(primaries_that_span_nothing_are_refused),
        cmocka_unit_test(every_known_id_names_itself),
        cmocka_unit_test(transfers_decode_as_their_formulas_say),
        cmocka_unit_test(tags_count_in_their_order_of_rank),
        cmocka_unit_test(useless_tags_are_passed_over),
        cmocka_unit_test(the_first_part_speaks_for_all_but_data),
        cmocka_unit_test(tagging_drops_stale_tags),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
