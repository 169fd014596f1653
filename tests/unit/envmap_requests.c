/* Environment maps: their sizes and attributes, who gets which, and what is refused. */
#include "support/sphere.h"

#include <math.h>
#include <stdlib.h>

static const specimen_part compass = {
    .channels = {FLOAT_CHANNEL("B"), FLOAT_CHANNEL("G"), FLOAT_CHANNEL("R")},
    .sample = sphere_compass};

static const sphere latlong = {false, false, 64, 32};
static const sphere panorama = {false, true, 64, 32};
static const sphere cube = {true, false, 20, 20};
static const sphere gpu_cube = {true, true, 20, 20};

static specimen *untagged(uint32_t width, uint32_t height)
{
    const specimen_part part = {.layout = {{0, 0, width, height}},
                                .channels = {HALF_CHANNEL("Y")},
                                .sample = specimen_ramp};
    return specimen_make(&part, 1);
}

/* Frees the input. */
static specimen *edited(specimen *in, hexr_edit_options edit, bool mipmap)
{
    specimen *out = specimen_convert(
        in, &(hexr_convert_options){
                .types = HEXR_TYPES_KEEP, .mipmap = mipmap, .verify = true, .edit = &edit});
    specimen_free(in);
    return out;
}

static void assert_map(specimen *file, bool is_cube, uint32_t width, uint32_t height)
{
    const hexr_header *header = hexr_reader_header(file->reader, 0);
    const hexr_box wanted = {0, 0, width, height};
    assert_memory_equal(&hexr_header_layout(header)->data_window, &wanted, sizeof wanted);
    assert_memory_equal(&hexr_header_layout(header)->display_window, &wanted, sizeof wanted);
    const hexr_attribute *tag = hexr_header_find(header, "envmap");
    require(tag != NULL && tag->value.code == is_cube);
    assert_string_equal(hexr_header_string(header, "wrapmodes"),
                        is_cube ? "clamp" : "periodic,clamp");
    assert_null(hexr_header_find(header, "envmapTexelCenters"));
    specimen_free(file);
}

static void sizes_are_those_of_a_face_or_of_the_equator(void **state)
{
    (void)state;
    const struct {
        sphere from;
        hexr_edit_options edit;
        uint32_t width, height;
    } cases[] = {
        {latlong, {.envmap = HEXR_ENVMAP_CUBE}, 16, 96},
        {panorama, {.envmap = HEXR_ENVMAP_CUBE, .size = 21}, 21, 126},
        {panorama, {.envmap = HEXR_ENVMAP_CUBE, .size = 1}, 1, 6},
        {panorama, {.envmap = HEXR_ENVMAP_CUBE, .width = 8, .height = 8}, 8, 48},
        {panorama, {.envmap = HEXR_ENVMAP_CUBE, .width = 8, .height = 48}, 8, 48},
        {panorama, {.envmap = HEXR_ENVMAP_CUBE, .scale = 0.5F}, 8, 48},
        {panorama, {.envmap = HEXR_ENVMAP_LATLONG}, 64, 32},
        {cube, {.envmap = HEXR_ENVMAP_LATLONG}, 80, 40},
        {cube, {.envmap = HEXR_ENVMAP_LATLONG, .size = 1}, 1, 1},
        {cube, {.envmap = HEXR_ENVMAP_LATLONG, .width = 30, .height = 15}, 30, 15},
        {gpu_cube, {.envmap = HEXR_ENVMAP_CUBE}, 20, 120},
        /* Without `envmap`, `size` limits the longer side. */
        {cube, {.size = 64}, 10, 60},
        {cube, {.size = 500}, 20, 120},
        {cube, {.scale = 0.33F}, 7, 42},
        {latlong, {.size = 20}, 20, 10},
        {latlong, {.width = 9, .height = 200}, 9, 200},
    };
    for (size_t i = 0; i < HX_COUNT(cases); i++) {
        assert_map(edited(sphere_make(cases[i].from, compass), cases[i].edit, i % 2 == 0),
                   cases[i].height == 6 * cases[i].width, cases[i].width, cases[i].height);
    }
    assert_map(edited(untagged(9, 54), (hexr_edit_options){.envmap = HEXR_ENVMAP_LATLONG}, false),
               false, 36, 18);
    const hexr_edit_options cut = {
        .crop = HEXR_CROP_BOX, .box = {3, 3, 40, 20}, .envmap = HEXR_ENVMAP_CUBE};
    assert_map(edited(untagged(50, 50), cut, false), true, 10, 60);
}

static void what_described_a_flat_picture_goes(void **state)
{
    (void)state;
    const specimen_part part = {
        .layout = {{-4, 7}},
        .channels = {HALF_CHANNEL("Y")},
        .attributes = {{"pixelAspectRatio", HEXR_ATTRIBUTE_FLOAT, .value.floats = {2}},
                       {"screenWindowWidth", HEXR_ATTRIBUTE_FLOAT, .value.floats = {3}},
                       {"worldToNDC", HEXR_ATTRIBUTE_M44F, .value.floats = {1}},
                       TEXT_ATTRIBUTE("wrapmodes", "black"),
                       TEXT_ATTRIBUTE("owner", "kept")},
        .sample = specimen_ramp};
    specimen *out =
        edited(sphere_make(latlong, part), (hexr_edit_options){.envmap = HEXR_ENVMAP_CUBE}, false);
    const hexr_header *header = hexr_reader_header(out->reader, 0);
    assert_true(hexr_header_number(header, "pixelAspectRatio", 0) == 1);
    assert_true(hexr_header_number(header, "screenWindowWidth", 0) == 1);
    assert_null(hexr_header_find(header, "worldToNDC"));
    assert_string_equal(hexr_header_string(header, "owner"), "kept");
    assert_map(out, true, 16, 96);
}

static void levels_leave_the_first_as_it_was(void **state)
{
    (void)state;
    const specimen_part parts[] = {
        {.layout = {{-3, 5, 13, 75}},
         .channels = {HALF_CHANNEL("h"), UINT_CHANNEL("id")},
         .attributes = {{"envmap", HEXR_ATTRIBUTE_ENVMAP, .value.code = 1}},
         .sample = specimen_noise},
        {.layout = {{2, -9, 41, 17}, .line_order = HEXR_LINES_DECREASING},
         .channels = {FLOAT_CHANNEL("Y")},
         .attributes = {{"envmap", HEXR_ATTRIBUTE_ENVMAP, .value.code = 0},
                        TEXT_ATTRIBUTE("colorInteropID", "srgb_rec709_scene")},
         .sample = specimen_noise}};
    for (size_t i = 0; i < HX_COUNT(parts); i++) {
        specimen *out = edited(specimen_make(&parts[i], 1), (hexr_edit_options){0}, true);
        assert_samples(out, 0, &parts[i]);
        assert_true(hexr_header_level_count(hexr_reader_header(out->reader, 0)) > 5);
        /* And a map that has its levels is only repacked. */
        specimen *again =
            edited(specimen_convert(out, &(hexr_convert_options){.types = HEXR_TYPES_KEEP}),
                   (hexr_edit_options){0}, true);
        assert_int_equal(again->file.size, out->file.size);
        assert_memory_equal(again->file.data, out->file.data, out->file.size);
        specimen_free(again);
        specimen_free(out);
    }
}

static void assert_refused(specimen *in, hexr_edit_options edit, hexr_status status,
                           const char *words)
{
    const hexr_attribute tag = {"envmap", HEXR_ATTRIBUTE_ENVMAP, .value.code = 0};
    const hexr_convert_options options = {
        .attributes = &tag, .attribute_count = strcmp(words, "contradicts") == 0, .edit = &edit};
    hexr_buffer file = {0};
    assert_fails(hexr_convert(in->reader, hexr_to_memory(&file), &options, NULL, &test_error),
                 status, words);
    assert_null(file.data);
    specimen_free(in);
}

static void impossible_requests_say_why(void **state)
{
    (void)state;
    const struct {
        hexr_edit_options edit;
        const char *words;
    } cases[] = {
        {{.envmap = HEXR_ENVMAP_CUBE, .width = 8, .height = 4}, "faces are square"},
        {{.envmap = HEXR_ENVMAP_LATLONG, .width = 8, .height = 8}, "twice as wide"},
        {{.envmap = HEXR_ENVMAP_CUBE, .filter = HEXR_FILTER_LANCZOS}, "not lanczos"},
        {{.envmap = HEXR_ENVMAP_CUBE, .size = 1U << 29}, "more than an image can have"},
        {{.envmap = HEXR_ENVMAP_CUBE, .crop = HEXR_CROP_BOX, .box = {0, 0, 9, 9}}, "9 x 9 is not"},
        {{.envmap = HEXR_ENVMAP_CUBE}, "contradicts"},
        {{.envmap = (hexr_envmap)3}, "unknown"},
    };
    for (size_t i = 0; i < HX_COUNT(cases); i++) {
        assert_refused(sphere_make(latlong, compass), cases[i].edit, HEXR_ERROR_ARGUMENT,
                       cases[i].words);
    }
    const hexr_edit_options to_cube = {.envmap = HEXR_ENVMAP_CUBE};
    assert_refused(untagged(48, 27), to_cube, HEXR_ERROR_ARGUMENT, "48 x 27 is not");
    const specimen_part deep = {.layout = {{0, 0, 8, 4}, .deep = true},
                                .channels = {HALF_CHANNEL("A"), FLOAT_CHANNEL("Z")},
                                .sample = specimen_ramp,
                                .count = specimen_few};
    assert_refused(specimen_make(&deep, 1), to_cube, HEXR_ERROR_UNSUPPORTED, "flatten");
}

/* The mean distance of a level of green from the height of its texels' directions. */
static double mean_error(const float *green, size_t step, sphere map)
{
    double total = 0;
    for (uint32_t i = 0; i < map.width * sphere_rows(map); i++) {
        double direction[3];
        sphere_direction(map, i % map.width, i / map.width, direction);
        total += fabs((double)green[i * step] - 2 - direction[1]);
    }
    return total / (map.width * sphere_rows(map));
}

static void a_picture_has_what_an_untagged_file_means(void **state)
{
    (void)state;
    specimen *in = sphere_make((sphere){true, false, 40, 40}, compass);
    const sphere wanted[] = {{false, true, 32, 16}, {true, false, 12, 12}};
    for (size_t i = 0; i < HX_COUNT(wanted); i++) {
        const hexr_edit_options edit = {.size = wanted[i].width,
                                        .envmap = i == 0 ? HEXR_ENVMAP_LATLONG : HEXR_ENVMAP_CUBE};
        hexr_picture *picture = NULL;
        assert_ok(hexr_picture_open(in->reader, &(hexr_picture_options){.edit = &edit}, &picture,
                                    &test_error));
        const hexr_box box = hexr_picture_describe(picture)->data_window;
        require(box.width == wanted[i].width && box.height == sphere_rows(wanted[i]));
        float *rgba = zeroed((size_t)box.width * box.height, 4 * sizeof *rgba);
        for (uint32_t y = box.height; y-- > 0;) {
            assert_ok(hexr_picture_read(picture, (int32_t)y, 1, rgba + (size_t)4 * y * box.width,
                                        &test_error));
        }
        /* The other convention would be off by 0.02. */
        assert_true(mean_error(rgba + 1, 4, wanted[i]) < 0.007 && rgba[3] == 1);
        free(rgba);
        hexr_picture_close(picture);
    }
    specimen_free(in);
}

/* The green of each level of a cube of 20. */
typedef float texture[5][20 * 120];

static hexr_status begin(void *user, const hexr_header *header, hexr_error *error)
{
    (void)user;
    (void)error;
    assert_true(hexr_header_number(header, "envmapTexelCenters", 0) == 1);
    assert_int_equal(hexr_header_layout(header)->data_window.height, 120);
    return HEXR_OK;
}

static hexr_status take(void *user, const hexr_region *region, const hexr_write_slice *slices,
                        size_t slice_count, hexr_error *error)
{
    (void)error;
    const hexr_box box = region->box;
    require(slice_count == 3 && slices[1].type == HEXR_FLOAT);
    for (size_t y = 0; region->level_x < 5 && y < box.height; y++) {
        memcpy((*(texture *)user)[region->level_x] + ((size_t)box.y + y) * box.width,
               (const uint8_t *)slices[1].data + (ptrdiff_t)y * slices[1].y_stride,
               box.width * sizeof(float));
    }
    return HEXR_OK;
}

static hexr_status finish(void *user, uint64_t *size, hexr_reader **reader, hexr_error *error)
{
    (void)user;
    (void)reader;
    (void)error;
    *size = 0;
    return HEXR_OK;
}

static void receive(specimen *in, hexr_edit_options edit, texture *levels)
{
    const hexr_receiver receiver = {begin, take, finish, levels};
    const hexr_convert_options options = {.types = HEXR_TYPES_FLOAT, .mipmap = true, .edit = &edit};
    assert_ok(hexr_convert_for(in->reader, &receiver, &options, NULL, &test_error));
    specimen_free(in);
}

static void a_receiver_gets_whole_faces_sampled_at_their_centres(void **state)
{
    (void)state;
    const sphere sources[] = {{false, true, 256, 128}, cube, gpu_cube};
    for (size_t i = 0; i < HX_COUNT(sources); i++) {
        static texture levels;
        const hexr_edit_options edit = {.size = 20, .envmap = HEXR_ENVMAP_CUBE};
        receive(sphere_make(sources[i], compass), i == 0 ? edit : (hexr_edit_options){0}, &levels);
        /* The mean of a wide cell is shorter than its direction. */
        static const double slack[] = {0.003, 0.005, 0.012, 0.06, 0.06};
        for (uint32_t k = 0; k < HX_COUNT(slack); k++) {
            const sphere map = {true, true, 20U >> k, 20U >> k};
            assert_true(mean_error(levels[k], 1, map) < (i == 2 && k == 0 ? 1e-6 : slack[k]));
        }
    }
}

static uint32_t number_of_level(const char *channel, int32_t x, int32_t y, uint32_t k)
{
    (void)channel;
    (void)x;
    (void)y;
    return hx_float_bits((float)(1U << k));
}

static void a_receiver_gets_the_levels_that_the_input_has(void **state)
{
    (void)state;
    specimen_part part = compass;
    part.layout.tiling = (hexr_tiling){.width = 16, .height = 16, .levels = HEXR_LEVELS_MIPMAP};
    part.sample = number_of_level;
    static texture levels;
    receive(sphere_make(cube, part), (hexr_edit_options){0}, &levels);
    for (uint32_t k = 0; k < 5; k++) {
        assert_true(levels[k][5] == (float)(1U << k));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sizes_are_those_of_a_face_or_of_the_equator),
        cmocka_unit_test(what_described_a_flat_picture_goes),
        cmocka_unit_test(levels_leave_the_first_as_it_was),
        cmocka_unit_test(impossible_requests_say_why),
        cmocka_unit_test(a_picture_has_what_an_untagged_file_means),
        cmocka_unit_test(a_receiver_gets_whole_faces_sampled_at_their_centres),
        cmocka_unit_test(a_receiver_gets_the_levels_that_the_input_has)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
