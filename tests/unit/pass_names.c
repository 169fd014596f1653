/* Passes whose names are not the usual ones: which is shown, and which must stay float. */
#include "support/scene.h"

#include <stdio.h>

/* Of the picture that is chosen unasked. */
static hexr_layer chosen_among(const scene_part *parts, uint32_t count)
{
    scene opened = open_parts(parts, count, NULL);
    hexr_picture *picture = NULL;
    assert_ok(hexr_picture_open(opened.reader, NULL, &picture, &test_error));
    const hexr_layer layer = hexr_picture_describe(picture)->layer;
    hexr_picture_close(picture);
    close_scene(&opened);
    return layer;
}

static void the_likelier_of_two_passes_is_shown(void **state)
{
    (void)state;
    /* The loser comes first in the file. */
    static const char *const pairs[][2] = {
        {"AO", "masterLayer"},        {"BaseColor", "PathTracer"},     {"Albedo", "Radiance"},
        {"AO", "Beauty_denoised"},    {"Atlas", "Final Color Output"}, {"RGBA_light2", "render"},
        {"Beauty_denoised", "beauty"}};
    for (size_t i = 0; i < sizeof pairs / sizeof *pairs; i++) {
        const char *const *pair = pairs[i];
        char channels[128];
        snprintf(channels, sizeof channels, "%s.R,%s.G,%s.R,%s.G", pair[0], pair[0], pair[1],
                 pair[1]);
        const hexr_layer layer = chosen_among(&(scene_part){.channels = channels}, 1);
        assert_string_equal(layer.name, pair[1]);

        const scene_part parts[] = {{"R,G,B", .name = pair[0]}, {"R,G,B", .name = pair[1]}};
        assert_int_equal(chosen_among(parts, 2).part, 1);
    }
}

static void luminance_is_shown_rather_than_chroma(void **state)
{
    (void)state;
    const hexr_layer layer = chosen_among(&(scene_part){.channels = "U,V,Y"}, 1);
    assert_string_equal(layer.name, "Y");
}

static void data_is_known_by_its_rarer_names_too(void **state)
{
    (void)state;
    static const struct {
        const char *channel;
        hexr_layer_kind kind;
    } cases[] = {{"Depth_AA.R", HEXR_LAYER_DEPTH},     {"SceneDepthWorldUnits.R", HEXR_LAYER_DEPTH},
                 {"ZFar", HEXR_LAYER_DEPTH},           {"volume_Z", HEXR_LAYER_DEPTH},
                 {"P_ref.R", HEXR_LAYER_POSITION},     {"restP.R", HEXR_LAYER_POSITION},
                 {"wP.R", HEXR_LAYER_POSITION},        {"smartvector_fwd.R", HEXR_LAYER_MOTION},
                 {"segmentation", HEXR_LAYER_ID},      {"label", HEXR_LAYER_ID},
                 {"height", HEXR_LAYER_DATA},          {"elevation", HEXR_LAYER_DATA},
                 {"volume.R", HEXR_LAYER_COLOR},       {"diffuse_ref.R", HEXR_LAYER_COLOR},
                 {"bottle_label.R", HEXR_LAYER_COLOR}, {"height_fog.R", HEXR_LAYER_COLOR}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const hexr_layer layer = chosen_among(&(scene_part){.channels = cases[i].channel}, 1);
        if (layer.kind != cases[i].kind) {
            fail_msg("%s is taken for %s", cases[i].channel, hexr_layer_kind_name(layer.kind));
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_likelier_of_two_passes_is_shown),
        cmocka_unit_test(luminance_is_shown_rather_than_chroma),
        cmocka_unit_test(data_is_known_by_its_rarer_names_too),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
