/* Colour spaces: matrices, transfer functions, and the tags that name them. */
#include <math.h>
#include <string.h>

#include "color/transfer.h"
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
    assert_int_equal(count, 7 * 5 + 1 + 2 + 16);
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

/* The figures are those of ITU-R BT.2408, SMPTE ST 428-1 and the ACES specifications. */
static void transfers_meet_their_published_points(void **state)
{
    (void)state;
    static const struct {
        hexr_transfer transfer;
        double encoded, linear;
    } points[] = {{HEXR_TRANSFER_PQ, 0.580689, 1},
                  {HEXR_TRANSFER_PQ, 0.508078, 100.0 / 203},
                  {HEXR_TRANSFER_PQ, 1, 10000.0 / 203},
                  {HEXR_TRANSFER_HLG, 0.75, 1},
                  {HEXR_TRANSFER_HLG, 0.5, 1 / 12.0 / 0.264963},
                  {HEXR_TRANSFER_DCDM, 1, 52.37 / 48},
                  {HEXR_TRANSFER_GAMMA_26, 0.5, 0.164938},
                  {HEXR_TRANSFER_ADOBE_RGB, 0.5, 0.217756},
                  {HEXR_TRANSFER_SRGB_EXTENDED, 2, 4.953846},
                  {HEXR_TRANSFER_ACESCCT, 0.4135884, 0.18},
                  {HEXR_TRANSFER_ACESCCT, 0.0729055, 0},
                  {HEXR_TRANSFER_ACESCC, 0.4135884, 0.18},
                  {HEXR_TRANSFER_ACESCC, -0.3584475, 0}};
    for (size_t i = 0; i < sizeof points / sizeof *points; i++) {
        float decoded = (float)points[i].encoded;
        float encoded = (float)points[i].linear;
        hexr_transfer_decode(points[i].transfer, &decoded, 1);
        hexr_transfer_encode(points[i].transfer, &encoded, 1);
        assert_near(decoded, points[i].linear, 1e-7 + 2e-5 * points[i].linear);
        assert_near(encoded, points[i].encoded, 2e-6);
    }
}

static void decoding_undoes_encoding(void **state)
{
    (void)state;
    for (int transfer = 0; transfer <= HEXR_TRANSFER_ACESCC; transfer++) {
        for (int step = -160; step <= 100; step++) {
            const float light = exp2f((float)step / 10);
            const float negative = transfer == HEXR_TRANSFER_ACESCC ? 0 : -light;
            float values[] = {light, negative, -INFINITY, NAN};
            hexr_transfer_encode((hexr_transfer)transfer, values, 4);
            hexr_transfer_decode((hexr_transfer)transfer, values, 4);
            assert_near(values[0], light, 1e-9 + 1e-5 * light);
            assert_near(values[1], negative, 1e-9 + 1e-5 * light);
            assert_true(values[2] == -INFINITY && isnan(values[3]));
        }
    }
}

static void hlg_is_shown_with_the_system_gamma(void **state)
{
    (void)state;
    /* BT.2100 on a display of 1000 cd/m^2: pure red at full signal is 1000 * 0.2627^0.2. */
    float red[] = {1, 0.75F};
    float green[] = {0, 0.75F};
    float blue[] = {0, 0.75F};
    float *const planes[] = {red, green, blue};
    hx_decode_colors(HEXR_TRANSFER_HLG, planes, 2);
    assert_near(red[0] * 203.15, 765.4, 0.1);
    assert_near(green[1], 1, 1e-5);
    hx_undo_system_gamma(HEXR_TRANSFER_HLG, planes, 2);
    hexr_transfer_encode(HEXR_TRANSFER_HLG, red, 2);
    assert_near(red[0], 1, 1e-5);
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
    parts[1].attributes[0].name = NULL;
    check_space(parts, 2, "data", 0);
}

static void renderers_tags_count_after_the_standard_ones(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"arnold/color_space", "ACEScg", "lin_ap1_scene"},
        {"arnold/color_space", "linear", "lin_rec709_scene"},
        {"arnold/color_space", "scene-linear Rec.2020", "lin_rec2020_scene"},
        {"arnold/color_space", "scene-linear Rec 709/sRGB", "lin_rec709_scene"},
        {"unreal/colorSpace/destination", "ACES - ACEScg", "lin_ap1_scene"},
        {"unreal/colorSpace/destination", "Output - sRGB", "srgb_rec709_display"},
        {"unreal/colorSpace/destination", "Working Color Space", "lin_rec709_scene"},
        {"unreal/colorSpace/source", "ACEScg", "lin_rec709_scene"},
        {"oiio:ColorSpace", "ACES2065-1", "lin_ap0_scene"},
        {"oiio:ColorSpace", "Linear P3-D65", "lin_p3d65_scene"},
        {"oiio:ColorSpace", "lin_ap1", "lin_ap1_scene"},
        {"oiio:ColorSpace", "scene_linear", "lin_rec709_scene"},
        {"oiio:ColorSpace", "Utility - sRGB - Texture", "srgb_rec709_scene"},
        {"oiio:ColorSpace", "Non-Color", "data"},
        {"nuke/colorspace", "ACEScct", "ocio:acescct_ap1_scene"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        scene_part part = {"R", .attributes = {text_attribute(cases[i][0], cases[i][1])}};
        check_space(&part, 1, cases[i][2], 0);
        part.attributes[1] = primaries_attribute("lin_adobergb");
        check_space(&part, 1, "lin_adobergb_scene", 0);
        part.attributes[1] = text_attribute("colorInteropID", "g18_ap0_scene");
        check_space(&part, 1, "g18_ap0_scene", 0);
    }
    scene_part parts[] = {
        {"R", "a", .attributes = {text_attribute("arnold/color_space", "ACEScg")}},
        {"R", .name = "b"}};
    check_space(parts, 2, "lin_ap1_scene", 0);
    parts[1].attributes[0] = text_attribute("arnold/color_space", "Our Show's Look");
    check_space(parts, 2, "lin_rec709_scene", 1);
}

/* Recommendation 03 of the Color Interop Forum. */
static void only_the_first_namespace_is_dropped(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"studio:lin_ap1_scene", "lin_ap1_scene"},
        {"studio:data", "data"},
        {"show:ocio:acescct_ap1_scene", "ocio:acescct_ap1_scene"},
        {"show:local:lin_ap1_scene", NULL},
        {"studio::lin_ap1_scene", NULL}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const char *id = cases[i][1];
        check_space(
            &(scene_part){"R", .attributes = {text_attribute("colorInteropID", cases[i][0])}}, 1,
            id != NULL ? id : "lin_rec709_scene", id == NULL);
    }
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
    assert_ok(hexr_header_set_string(header, "arnold/color_space", "ACEScg", &test_error));
    assert_ok(hexr_header_set_string(header, "oiio:ColorSpace", "ACES2065-1", &test_error));
    hexr_color_space space = space_named("aces");
    assert_ok(hexr_header_set_color_space(header, &space, &test_error));
    assert_string_equal(hexr_header_string(header, "colorInteropID"), "lin_ap0_scene");
    assert_non_null(hexr_header_find(header, flag.name));
    assert_non_null(hexr_header_find(header, "oiio:ColorSpace"));
    assert_null(hexr_header_find(header, "arnold/color_space"));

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

/* Y 0.25 and RY 0.5 with Rec.709's weights are R 0.375, B 0.25 and this G. */
static void check_chroma(hexr_reader *reader)
{
    hexr_picture *picture = NULL;
    float rgba[4 * 4];
    assert_ok(hexr_picture_open(reader, NULL, &picture, &test_error));
    assert_ok(hexr_picture_read(picture, 0, 1, rgba, &test_error));
    assert_near(rgba[1], (0.25 - 0.2126 * 0.375 - 0.0722 * 0.25) / 0.7152, 1e-4);
    assert_string_equal(hexr_color_space_id(&hexr_picture_describe(picture)->color_space),
                        "lin_ap1_scene");
    hexr_picture_close(picture);
}

static void naming_a_space_does_not_change_how_chroma_decodes(void **state)
{
    (void)state;
    scene opened =
        open_scene((scene_part){"Y,RY:2,BY:2", .layout.data_window = {0, 0, 4, 4},
                                .user = (const float[]){0.25F, 0.5F, 0}, .color_space = "acescg"});
    check_chroma(opened.reader);
    scene copy = {0};
    assert_ok(hexr_convert(opened.reader, hexr_to_memory(&copy.file), NULL, NULL, &test_error));
    assert_ok(hexr_reader_open(hexr_from_memory(copy.file.data, copy.file.size), NULL, &copy.reader,
                               &test_error));
    check_chroma(copy.reader);
    close_scene(&copy);
    close_scene(&opened);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(matrices_match_the_published_ones),
        cmocka_unit_test(primaries_that_span_nothing_are_refused),
        cmocka_unit_test(every_known_id_names_itself),
        cmocka_unit_test(transfers_decode_as_their_formulas_say),
        cmocka_unit_test(transfers_meet_their_published_points),
        cmocka_unit_test(decoding_undoes_encoding),
        cmocka_unit_test(hlg_is_shown_with_the_system_gamma),
        cmocka_unit_test(renderers_tags_count_after_the_standard_ones),
        cmocka_unit_test(only_the_first_namespace_is_dropped),
        cmocka_unit_test(naming_a_space_does_not_change_how_chroma_decodes),
        cmocka_unit_test(tags_count_in_their_order_of_rank),
        cmocka_unit_test(useless_tags_are_passed_over),
        cmocka_unit_test(the_first_part_speaks_for_all_but_data),
        cmocka_unit_test(tagging_drops_stale_tags),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
