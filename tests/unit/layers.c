/* Telling what channels hold, grouping them into layers, and choosing one. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "layers/channel_role.h"
#include "support/scene.h"

/* Of the part's first channel, as listed. */
static void check_role(scene_part part, hexr_layer_kind wanted)
{
    char name[256];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(part.channels, ",:"), part.channels);
    scene opened = open_scene(part);
    const hexr_header *header = hexr_reader_header(opened.reader, 0);
    const hexr_layer_kind role = hx_channel_role(header, hexr_header_find_channel(header, name));
    close_scene(&opened);
    if (role != wanted) {
        fail_msg("%s is taken for %s", part.channels, hexr_layer_kind_name(role));
    }
}

/* `lists` are channel lists between semicolons. */
static void check_roles(hexr_layer_kind wanted, const char *lists)
{
    while (*lists != '\0') {
        char list[256];
        const size_t length = strcspn(lists, ";");
        snprintf(list, sizeof list, "%.*s", (int)length, lists);
        check_role((scene_part){.channels = list}, wanted);
        lists += length + (lists[length] == ';');
    }
}

static void the_names_of_renderers_are_known(void **state)
{
    (void)state;
    check_roles(HEXR_LAYER_ALPHA, "A;diffuse.a;beauty.alpha;AR;whitebarmask.mask;matte.Y");
    check_roles(HEXR_LAYER_DEPTH,
                "Z;Z,Y;ZBack;depth.Z;depth;ViewLayer.Depth.Z;ViewLayer.Denoising Depth.Z;Pz;left.Z;"
                "VRayZDepth.R;zdepth.R;__depth.r;Z.R;depth_extra.red;SceneDepth.R;depth2.V");
    check_roles(HEXR_LAYER_POSITION,
                "P.X;P.R;Pref.x;__Pworld.R;ViewLayer.Position.X;worldposition.R;world_P.G;Px;"
                "WorldPos.B;ViewLayer.UV.U;position_world.R;pointcamera.R");
    check_roles(HEXR_LAYER_MOTION,
                "ViewLayer.Vector.W;motionvector.R;MotionVectors.G;forward.u;backward.v;mv.x;"
                "VRayVelocity.R;dPdtime.x;disparityL.x;motion.A;motionFore.R");
    check_roles(HEXR_LAYER_NORMAL, "N.X;N.R;Nn.x;ViewLayer.Normal.Z;VRayBumpNormals.R;Nworld.G;"
                                   "ViewLayer.Denoising Normal.X;normals.b;Nx");
    check_roles(HEXR_LAYER_ID, "R:u;id;ID.R;objectId;objectid;ObjectIDs.R;material_id.Y;id_car;"
                               "ViewLayer.IndexOB.X;ViewLayer.IndexMA.X;VRayRenderID.R;id2");
    check_roles(HEXR_LAYER_CRYPTOMATTE,
                "CryptoObject00.a;ViewLayer.CryptoMaterial02.r;crypto_asset01.G;uCryptoObject00.A;"
                "cryptomatte00.R;VRayCryptomatte00.alpha;cryptoobject00.r");
    check_roles(HEXR_LAYER_DATA, "ViewLayer.Mist.Z;foo.X,foo.Y;foo.Z,foo.X;foo.u;X,Y,Z,R;"
                                 "ViewLayer.Debug Sample Count.X");
}

static void what_is_added_to_a_name_does_not_hide_it(void **state)
{
    (void)state;
    check_roles(HEXR_LAYER_DEPTH,
                "Depth.001.R;L.Depth.002.R;depth_mm.R;Depth (meters).R;depth_in_cm.R;depthmap.R;"
                "zbuffer.R;scenedepth.R;lineardepthmap.R;depth_32bit.R;depth_v2.R;depth copy.R;"
                "depth_renderCam.R;Z_perspShape.R;depth_main_cam.R;hitPz.R;hitdist.R;depthmm.R;"
                "FinalImageMovieRenderQueue_WorldDepth_CineCameraActor_0.R;"
                "FinalImageMovieRenderQueue_WorldDepth_Balcony.R;CGeometry_ZDepth.R");
    check_roles(HEXR_LAYER_POSITION, "UV coordinates.R;uvmap.R;worldspaceposition.R;hitP.R;hituv.R;"
                                     "__WPref.R;CGeometry_UvwMap.R;texcoord.R;P_cam1.R;Ppass.R;"
                                     "VRaySamplerInfo_point.R;Position.001.R");
    check_roles(HEXR_LAYER_MOTION, "smartvector_f01_v01.R;disparity_px.R;dPcameradtime.R;flowmap.R;"
                                   "FinalImageMovieRenderQueue_MotionVectors_Cam_A.R");
    check_roles(HEXR_LAYER_NORMAL, "normalmap.R;hitN.R;CGeometry_NormalsGeometry.R");
    check_roles(HEXR_LAYER_ID, "VRayMtlID.R;mtlid.R;objectindex.R;Object Index.R;primid.R");
    check_roles(HEXR_LAYER_DATA, "VRaySamplerInfo.R;VRaySamplerInfo001.R;VRaySampleRate.R;"
                                 "AA_inv_density.R;noiseLevel.R;heightmap.R");
    check_roles(HEXR_LAYER_CRYPTOMATTE, "ActorHitProxyMask00.R;CryptoObject00.001.R");
    check_roles(HEXR_LAYER_COLOR,
                "depth_of_field_cam1.R;diffuse.001.R;lightmap.R;pin.R;spin.R;bitmap.R;raw.R;hit.R;"
                "FinalImage_CineCameraActor_0.R;key_light_a.R;VRayRawLighting.R;VRayLighting.R;"
                "scene.R;eyes.R;stin.R;gold.R");
}

static void names_that_only_look_like_data_are_colour(void **state)
{
    (void)state;
    check_roles(HEXR_LAYER_COLOR,
                "R;Y;Y,Z;RY;X,Y,Z;Z,X,Y;video.R;hybrid.G;grid;liquid.B;fluid.Y;composition.R;"
                "abnormal.R;depth_of_field.R;motion_blur.G;Depth.Combined.R;light_p.R;key_z.R;"
                "camp.R;id_card.R;cryptic.R;ViewLayer.AO.R;diffuse.red;matte.R;normal_light.R;"
                "right.Y;reflection.R;idle.R;point_light.R;N\xc3\xa4he.R");
}

static void parts_views_and_tags_are_evidence_too(void **state)
{
    (void)state;
    check_role((scene_part){"R,G,B", .name = "position"}, HEXR_LAYER_POSITION);
    check_role((scene_part){"Y", "depth.main", .view = "main"}, HEXR_LAYER_DEPTH);
    check_role((scene_part){"R,G,B", .name = "depth_of_field"}, HEXR_LAYER_COLOR);
    check_role((scene_part){"diffuse.R", .name = "depth"}, HEXR_LAYER_COLOR);
    check_role((scene_part){"R", .attributes = {text_attribute("colorInteropID", "data")}},
               HEXR_LAYER_DATA);
    check_role((scene_part){"props01.A",
                            .attributes = {text_attribute("cryptomatte/1234567/name", "props")}},
               HEXR_LAYER_CRYPTOMATTE);
}

static void later_parts_inherit_the_evidence_of_the_first(void **state)
{
    (void)state;
    const hexr_attribute tags[] = {text_attribute("colorInteropID", "data"),
                                   text_attribute("cryptomatte/1234567/name", "props")};
    for (size_t i = 0; i < 2; i++) {
        const scene_part parts[] = {{"R", "a", .attributes = {tags[i]}},
                                    {"props00.R", .name = "b"}};
        scene opened = open_parts(parts, 2, NULL);
        const hexr_header *header = hexr_reader_header(opened.reader, 1);
        assert_int_equal(hx_channel_role(header, hexr_header_channels(header).items),
                         i == 0 ? HEXR_LAYER_DATA : HEXR_LAYER_CRYPTOMATTE);
        close_scene(&opened);
    }
}

static void every_channel_is_in_one_layer(void **state)
{
    (void)state;
    scene opened = open_scene((scene_part){
        .channels =
            "A,B,G,R,Z,id:u,a.B,a.b.R,a.b.G,a.r,v.X,v.Y,v.Z,v.W,d.Z,m.R,m.G,m.x,m.y,m.extra"});
    hexr_layer *layers = NULL;
    size_t count = 0;
    assert_ok(hexr_reader_layers(opened.reader, &layers, &count, &test_error));
    const hexr_channel_list channels = hexr_header_channels(hexr_reader_header(opened.reader, 0));
    char text[512] = "";
    for (size_t i = 0; i < count; i++) {
        for (uint32_t j = 0; j <= layers[i].channel_count; j++) {
            snprintf(text + strlen(text), sizeof text - strlen(text), j == 0 ? "[%s]" : " %s",
                     j == 0 ? layers[i].name : channels.items[layers[i].channels[j - 1]].name);
        }
        assert_int_equal(layers[i].has_alpha, i == 0);
    }
    assert_string_equal(text, "[RGBA] R G B A[Z] Z[id] id[a] a.r a.B[a.b] a.b.R a.b.G[d] d.Z"
                              "[m] m.R m.G[m.xy] m.x m.y[m.extra] m.extra[v] v.X v.Y v.Z v.W");
    free(layers);
    close_scene(&opened);
}

static hexr_picture_info choice_of(const scene *opened, const char *part, const char *layer)
{
    hexr_picture *picture = NULL;
    const hexr_picture_options options = {.part = part, .layer = layer};
    assert_ok(hexr_picture_open(opened->reader, &options, &picture, &test_error));
    const hexr_picture_info info = *hexr_picture_describe(picture);
    hexr_picture_close(picture);
    return info;
}

static void check_choice(const char *channels, const char *asked, const char *wanted)
{
    scene opened = open_scene((scene_part){.channels = channels});
    const hexr_picture_info info = choice_of(&opened, NULL, asked);
    assert_string_equal(info.layer.name, wanted);
    close_scene(&opened);
}

static void the_beauty_layer_is_found(void **state)
{
    (void)state;
    check_choice("AO.R,AO.G,R,G,B,beauty.R,beauty.G", NULL, "RGB");
    check_choice("L.AO.R,L.AO.G,L.Combined.R,L.Combined.G,L.Depth.Z", NULL, "L.Combined");
    check_choice("A.Combined.R,A.Combined.G,Composite.Combined.R,Composite.Combined.G", NULL,
                 "Composite.Combined");
    check_choice("albedo.red,albedo.green,beauty.red,beauty.green", NULL, "beauty");
    check_choice("base_color.R,base_color.G,rgba.R,rgba.G", NULL, "rgba");
    check_choice("Depth.R,Depth.G,FinalImage.R,FinalImage.G,AO.R,AO.G", NULL, "FinalImage");
    check_choice("Z,r,g,b", NULL, "rgb");
    check_choice("A,Y,Z", NULL, "YA");
    check_choice("A,BY,RY,Y", NULL, "YCA");
    check_choice("N.X,N.Y,spec.R,spec.G", NULL, "spec");
    check_choice("A,Z", NULL, "Z");
    check_choice("AO.R,AO.G,FinalImage_ShotCam.R,FinalImage_ShotCam.G", NULL, "FinalImage_ShotCam");
    check_choice("Refraction.[red],Refraction.[green],Refraction.[blue]", NULL, "Refraction");
    const char *matte = "crypto_object.red,crypto_object.green,crypto_object00.red,"
                        "crypto_object00.green,crypto_object01.red,crypto_object01.green";
    check_choice(matte, NULL, "crypto_object00");
    check_choice(matte, "crypto_object", "crypto_object00");
    check_choice(matte, "crypto_object01", "crypto_object01");
}

/* Each channel holds its place in the list, from 1. */
static void check_components(const char *channels, const char *name, hexr_layer_kind kind,
                             const float wanted[4])
{
    scene opened = open_scene((scene_part){channels, .user = (const float[]){1, 2, 3, 4}});
    hexr_picture *picture = NULL;
    float rgba[4 * 4];
    assert_ok(hexr_picture_open(opened.reader, NULL, &picture, &test_error));
    assert_string_equal(hexr_picture_describe(picture)->layer.name, name);
    assert_int_equal(hexr_picture_describe(picture)->layer.kind, kind);
    assert_ok(hexr_picture_read(picture, 0, 1, rgba, &test_error));
    assert_memory_equal(rgba, wanted, 4 * sizeof *wanted);
    hexr_picture_close(picture);
    close_scene(&opened);
}

static void components_need_no_dot_and_may_have_brackets(void **state)
{
    (void)state;
    const float three[] = {1, 2, 3, 1};
    const float four[] = {1, 2, 3, 4};
    check_components("SurfaceR,SurfaceG,SurfaceB", "Surface", HEXR_LAYER_COLOR, three);
    check_components("L.sss_r,L.sss_g,L.sss_b,L.sss_a", "L.sss", HEXR_LAYER_COLOR, four);
    check_components("fogRed,fogGreen,fogBlue", "fog", HEXR_LAYER_COLOR, three);
    check_components("glass.[red],glass.[green],glass.[blue]", "glass", HEXR_LAYER_COLOR, three);
    check_components("Px,Py,Pz", "P", HEXR_LAYER_POSITION, three);
    check_components("flow_u,flow_v", "flow", HEXR_LAYER_MOTION, (const float[]){1, 2, 0, 1});
    check_components("fooX,fooY,fooZ", "foo", HEXR_LAYER_DATA, three);
    check_choice("colorR,colorG", NULL, "colorG");
    check_roles(HEXR_LAYER_ALPHA, "AR,AG,AB");
}

static void a_layer_answers_to_the_names_people_use(void **state)
{
    (void)state;
    const char *channels =
        "R,G,B,A,Z,L.AO.R,L.AO.G,L.Combined.R,L.Combined.G,L.Normal.X,L.Normal.Y";
    const char *const cases[][2] = {{"L.AO", "L.AO"},     {"l.ao", "L.AO"}, {"normal", "L.Normal"},
                                    {"L", "L.Combined"},  {"A", "A"},       {"depth", "Z"},
                                    {"L.AO.G", "L.AO.G"}, {"rgb", "RGBA"},  {"", "RGBA"},
                                    {"beauty", "RGBA"}};
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        check_choice(channels, cases[i][0], cases[i][1]);
    }
}

static void a_wrong_name_lists_the_layers(void **state)
{
    (void)state;
    scene opened = open_scene((scene_part){.channels = "R,G,B,L.Combined.R,L.Depth.Z"});
    hexr_picture *picture = NULL;
    assert_fails(hexr_picture_open(opened.reader, &(hexr_picture_options){.layer = "bined"},
                                   &picture, &test_error),
                 HEXR_ERROR_NOT_FOUND, "there are RGB, L.Combined, L.Depth");
    assert_true(choice_of(&opened, NULL, NULL).chosen);
    assert_false(choice_of(&opened, NULL, "RGB").chosen);
    close_scene(&opened);
}

static void the_beauty_layer_is_found_across_parts(void **state)
{
    (void)state;
    const scene_part parts[] = {{"Z", "depth_right", .view = "right"},
                                {"R,G,B", "diffuse_right", .view = "right"},
                                {"R,G,B", "rgba_left", .view = "left"},
                                {"R,G,B", "rgba_right", .view = "right"}};
    scene opened = open_parts(parts, 4, NULL);
    assert_int_equal(choice_of(&opened, NULL, NULL).layer.part, 3);
    assert_int_equal(choice_of(&opened, NULL, "left").layer.part, 2);
    assert_int_equal(choice_of(&opened, NULL, "diffuse_right").layer.part, 1);
    assert_int_equal(choice_of(&opened, "0", NULL).layer.kind, HEXR_LAYER_DEPTH);
    assert_false(choice_of(&opened, "rgba_left", NULL).chosen);
    close_scene(&opened);
}

static void the_default_view_is_preferred(void **state)
{
    (void)state;
    const hexr_string names[] = {{"right", 0}, {"left", 0}};
    const hexr_attribute views = {.name = "multiView",
                                  .type = HEXR_ATTRIBUTE_STRING_VECTOR,
                                  .value.string_vector = {names, 2}};
    scene opened = open_scene((scene_part){
        "L.AO.right.R,L.Combined.left.R,L.Combined.right.R,L.Depth.left.V", .attributes = {views}});
    const hexr_picture_info info = choice_of(&opened, NULL, NULL);
    assert_string_equal(info.layer.name, "L.Combined.right");
    assert_int_equal(choice_of(&opened, NULL, "Depth").layer.kind, HEXR_LAYER_DEPTH);
    close_scene(&opened);
}

static void a_lone_alpha_belongs_to_the_beauty_layer(void **state)
{
    (void)state;
    scene opened = open_scene((scene_part){.channels = "A,main.R,main.G,main.B,spec.R,spec.G"});
    assert_true(choice_of(&opened, NULL, NULL).layer.has_alpha);
    assert_false(choice_of(&opened, NULL, "spec").layer.has_alpha);
    close_scene(&opened);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_names_of_renderers_are_known),
        cmocka_unit_test(what_is_added_to_a_name_does_not_hide_it),
        cmocka_unit_test(names_that_only_look_like_data_are_colour),
        cmocka_unit_test(parts_views_and_tags_are_evidence_too),
        cmocka_unit_test(later_parts_inherit_the_evidence_of_the_first),
        cmocka_unit_test(every_channel_is_in_one_layer),
        cmocka_unit_test(the_beauty_layer_is_found),
        cmocka_unit_test(components_need_no_dot_and_may_have_brackets),
        cmocka_unit_test(a_layer_answers_to_the_names_people_use),
        cmocka_unit_test(a_wrong_name_lists_the_layers),
        cmocka_unit_test(the_beauty_layer_is_found_across_parts),
        cmocka_unit_test(the_default_view_is_preferred),
        cmocka_unit_test(a_lone_alpha_belongs_to_the_beauty_layer),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
