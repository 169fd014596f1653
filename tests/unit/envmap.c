/* Resampling environment maps: what becomes of the pixels. */
#include "support/sphere.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct journey {
    sphere from;
    hexr_envmap kind;
    uint32_t size;
} journey;

#define LATLONG(width)                                                                             \
    {                                                                                              \
        false, false, (width), (width) / 2                                                         \
    }
#define PANORAMA(width)                                                                            \
    {                                                                                              \
        false, true, (width), (width) / 2                                                          \
    }
#define CUBE(side)                                                                                 \
    {                                                                                              \
        true, false, (side), (side)                                                                \
    }
#define GPU_CUBE(side)                                                                             \
    {                                                                                              \
        true, true, (side), (side)                                                                 \
    }

/* clang-format off */
static const journey journeys[] = {
    {LATLONG(256), HEXR_ENVMAP_CUBE, 0},       {PANORAMA(300), HEXR_ENVMAP_CUBE, 65},
    {LATLONG(402), HEXR_ENVMAP_CUBE, 5},       {PANORAMA(32), HEXR_ENVMAP_CUBE, 70},
    {CUBE(64), HEXR_ENVMAP_LATLONG, 0},        {GPU_CUBE(75), HEXR_ENVMAP_LATLONG, 270},
    {CUBE(150), HEXR_ENVMAP_LATLONG, 22},      {GPU_CUBE(9), HEXR_ENVMAP_LATLONG, 200},
    {CUBE(100), HEXR_ENVMAP_NONE, 0},          {CUBE(40), HEXR_ENVMAP_CUBE, 17},
    {CUBE(10), HEXR_ENVMAP_CUBE, 47},          {GPU_CUBE(12), HEXR_ENVMAP_CUBE, 50},
    {LATLONG(250), HEXR_ENVMAP_NONE, 0},       {PANORAMA(256), HEXR_ENVMAP_LATLONG, 100},
    {LATLONG(24), HEXR_ENVMAP_LATLONG, 130},   {PANORAMA(24), HEXR_ENVMAP_LATLONG, 90},
};
/* clang-format on */

static specimen *travel(const specimen *input, const journey *way, bool round_up)
{
    const hexr_edit_options edit = {.size = way->size, .envmap = way->kind};
    return specimen_convert(input, &(hexr_convert_options){.types = HEXR_TYPES_KEEP,
                                                           .compression = HEXR_COMPRESSION_NONE,
                                                           .mipmap = true,
                                                           .mipmap_round_up = round_up,
                                                           .edit = &edit});
}

typedef void level_check_fn(const specimen *input, const sphere_level *level, const char *channel);

static void check_journeys(const specimen_part *part, level_check_fn *check)
{
    for (size_t i = 0; i < HX_COUNT(journeys); i++) {
        specimen *in = sphere_make(journeys[i].from, *part);
        specimen *out = travel(in, &journeys[i], i % 3 == 1);
        for (uint32_t k = 0; k < hexr_header_level_count(hexr_reader_header(out->reader, 0)); k++) {
            for (const hexr_channel *channel = part->channels; channel->name != NULL; channel++) {
                const sphere_level level = sphere_read(out, k, channel->name);
                check(in, &level, channel->name);
                free(level.bits);
            }
        }
        specimen_free(out);
        specimen_free(in);
    }
}

static void assert_near(double got, double wanted, double slack, const sphere_level *level)
{
    if (!(fabs(got - wanted) <= slack)) {
        fail_msg("%g is not within %g of %g, in %u x %u made of %u x %u", got, slack, wanted,
                 level->box.width, level->box.height, sphere_in_making.width,
                 sphere_rows(sphere_in_making));
    }
}

/* The angle of a texel, roughly. */
static double pitch(sphere map)
{
    return map.cube ? 2.0 / map.width : 3.14 / map.height;
}

static void check_compass(const specimen *input, const sphere_level *level, const char *channel)
{
    (void)input;
    const sphere map = level->map;
    const char *axis = strchr("RGB", channel[0]);
    const double slack = fmax(pitch(map), pitch(sphere_in_making));
    double total = 0;
    for (uint32_t y = 0; y < sphere_rows(map); y++) {
        for (uint32_t x = 0; x < map.width; x++) {
            double direction[3];
            sphere_direction(map, x, y, direction);
            const double wanted = axis != NULL ? 2 + direction[3 - strlen(axis)] : 1;
            assert_near(sphere_value(level, x, y), wanted, axis != NULL ? 0.6 * slack : 0, level);
            total += fabs((double)sphere_value(level, x, y) - wanted);
        }
    }
    /* A mistake of half a texel would show here. */
    if (map.width >= 16) {
        assert_near(total / (map.width * sphere_rows(map)), 0, 0.07 * slack, level);
    }
}

static void each_texel_shows_its_direction_and_opaque_stays_opaque(void **state)
{
    (void)state;
    check_journeys(&(specimen_part){.channels = {FLOAT_CHANNEL("A"), FLOAT_CHANNEL("B"),
                                                 FLOAT_CHANNEL("G"), FLOAT_CHANNEL("R")},
                                    .sample = sphere_compass},
                   check_compass);
}

/* Each channel has one lit texel. On a lat-long map they are at and beside the poles, on the date
 * line, and where a cube has an edge or a corner; on a cube at its corners, edges and poles. */
static uint32_t suns(const char *channel, int32_t x, int32_t y, uint32_t k)
{
    (void)k;
    static const double places[2][8][2] = {{{0.3, 0},
                                            {0.9, 1},
                                            {0.6, 0.012},
                                            {0, 0.4},
                                            {0.125, 0.5},
                                            {0.375, 0.304},
                                            {0.5, 0.75},
                                            {0.83, 0.13}},
                                           {{0, 0},
                                            {1, 0.42},
                                            {0.5, 0.4167},
                                            {0.5, 0.5833},
                                            {0.25, 0.375},
                                            {0.3, 1},
                                            {0.5, 0.75},
                                            {0.83, 0.55}}};
    const sphere map = sphere_in_making;
    const double *place = places[map.cube][channel[0] - 'i'];
    return hx_float_bits(x == lround(place[0] * (map.width - 1)) &&
                                 y == lround(place[1] * (sphere_rows(map) - 1))
                             ? 50000
                             : 0);
}

static void check_energy(const specimen *input, const sphere_level *level, const char *channel)
{
    const sphere_level source = sphere_read(input, 0, channel);
    /* Interpolating between texels of ten degrees is less exact. */
    const double slack = pitch(source.map) > 0.15 ? 0.04 : 0.01;
    assert_near(sphere_energy(level) / sphere_energy(&source), 1, slack, level);
    for (size_t i = 0; i < (size_t)level->box.width * level->box.height; i++) {
        require(hx_bits_float(level->bits[i]) >= 0);
    }
    free(source.bits);
}

static void a_sun_of_one_texel_keeps_its_energy_anywhere(void **state)
{
    (void)state;
    check_journeys(
        &(specimen_part){.channels = {FLOAT_CHANNEL("i"), FLOAT_CHANNEL("j"), FLOAT_CHANNEL("k"),
                                      FLOAT_CHANNEL("l"), FLOAT_CHANNEL("m"), FLOAT_CHANNEL("n"),
                                      FLOAT_CHANNEL("o"), FLOAT_CHANNEL("p")},
                         .sample = suns},
        check_energy);
}

typedef struct rim_texel {
    double direction[3];
    uint32_t bits;
} rim_texel;

static void check_seams(const specimen *input, const sphere_level *level, const char *channel)
{
    (void)input;
    (void)channel;
    const sphere map = level->map;
    if (map.cube == sphere_in_making.cube && map.width == sphere_in_making.width) {
        return; /* the input's own pixels */
    }
    rim_texel *rim = zeroed(24 * (size_t)map.width + 1, sizeof *rim);
    size_t count = 0;
    size_t twins = 0;
    for (uint32_t i = 0; i < map.width * sphere_rows(map); i++) {
        const uint32_t x = i % map.width;
        const uint32_t y = i / map.width;
        if ((x + 1) % map.width > 1 && (y + 1) % map.height > 1) {
            continue;
        }
        rim_texel *own = &rim[count++];
        sphere_direction(map, x, y, own->direction);
        own->bits = level->bits[y * level->box.width + x];
        for (const rim_texel *other = rim; other < own; other++) {
            if (fabs(other->direction[0] - own->direction[0]) < 1e-9 &&
                fabs(other->direction[1] - own->direction[1]) < 1e-9 &&
                fabs(other->direction[2] - own->direction[2]) < 1e-9) {
                require(other->bits == own->bits);
                twins++;
            }
        }
    }
    assert_true(twins > 0 || map.width < 2);
    free(rim);
}

static void texels_of_one_direction_are_equal_at_every_level(void **state)
{
    (void)state;
    check_journeys(&(specimen_part){.channels = {FLOAT_CHANNEL("Y"), UINT_CHANNEL("id")},
                                    .sample = specimen_ramp},
                   check_seams);
}

/* An ID for each octant, the float ones with the bits of signalling NaNs. */
static uint32_t octant_of(const double direction[3])
{
    return 0x7f800100U + (direction[0] > 0) * 4U + (direction[1] > 0) * 16U +
           (direction[2] > 0) * 64U;
}

static uint32_t octants(const char *channel, int32_t x, int32_t y, uint32_t k)
{
    (void)channel;
    (void)k;
    double direction[3];
    sphere_direction(sphere_in_making, (uint32_t)x, (uint32_t)y, direction);
    return octant_of(direction);
}

static void check_octants(const specimen *input, const sphere_level *level, const char *channel)
{
    (void)input;
    (void)channel;
    const sphere map = level->map;
    const double margin = pitch(map) + pitch(sphere_in_making);
    for (uint32_t i = 0; i < map.width * sphere_rows(map); i++) {
        const uint32_t id = level->bits[i / map.width * level->box.width + i % map.width];
        double way[3];
        sphere_direction(map, i % map.width, i / map.width, way);
        require((id & ~0x54U) == 0x7f800100U);
        require(id == octant_of(way) ||
                fmin(fabs(way[0]), fmin(fabs(way[1]), fabs(way[2]))) < margin);
    }
}

static void ids_are_picked(void **state)
{
    (void)state;
    check_journeys(&(specimen_part){.channels = {UINT_CHANNEL("Y"), FLOAT_CHANNEL("objectId")},
                                    .sample = octants},
                   check_octants);
}

/* Y is 3 with lone holes, and Z is infinite above the horizon and 5 below. */
static uint32_t holes(const char *channel, int32_t x, int32_t y, uint32_t k)
{
    (void)k;
    double direction[3];
    sphere_direction(sphere_in_making, (uint32_t)x, (uint32_t)y, direction);
    const float hole = x % 2 == 0 ? NAN : -INFINITY;
    return hx_float_bits(channel[0] == 'Z'          ? (direction[1] > 0 ? INFINITY : 5)
                         : x % 7 == 3 && y % 5 == 1 ? hole
                                                    : 3);
}

static void check_holes(const specimen *input, const sphere_level *level, const char *channel)
{
    (void)input;
    const sphere map = level->map;
    const double margin = 2 * (pitch(map) + pitch(sphere_in_making));
    double missing = 0;
    for (uint32_t i = 0; i < map.width * sphere_rows(map); i++) {
        const float value = sphere_value(level, i % map.width, i / map.width);
        double direction[3];
        sphere_direction(map, i % map.width, i / map.width, direction);
        if (isfinite(value)) {
            assert_near(value, channel[0] == 'Z' ? 5 : 3, 5e-5, level);
        } else {
            missing += sphere_solid_angle(map, i % map.width, i / map.width);
        }
        require(channel[0] != 'Z' || fabs(direction[1]) < margin ||
                (value == INFINITY) == (direction[1] > 0));
    }
    /* The holes are a 35th of the input. */
    require(channel[0] == 'Z' ||
            missing < 12.6 / (pitch(map) > 3 * pitch(sphere_in_making) ? 1e9 : 30));
}

static void nan_and_infinity_do_not_spread(void **state)
{
    (void)state;
    check_journeys(
        &(specimen_part){.channels = {FLOAT_CHANNEL("Y"), FLOAT_CHANNEL("Z")}, .sample = holes},
        check_holes);
}

static uint32_t checkers(const char *channel, int32_t x, int32_t y, uint32_t k)
{
    (void)channel;
    (void)k;
    return hx_float_bits((float)((x + y) % 2));
}

static void encoded_colour_is_averaged_as_light(void **state)
{
    (void)state;
    const specimen_part part = {
        .channels = {FLOAT_CHANNEL("A"), FLOAT_CHANNEL("Y")},
        .attributes = {TEXT_ATTRIBUTE("colorInteropID", "srgb_rec709_scene")},
        .sample = checkers};
    static const journey ways[] = {{LATLONG(256), HEXR_ENVMAP_CUBE, 32}, {CUBE(64)}};
    for (size_t i = 0; i < HX_COUNT(ways); i++) {
        specimen *in = sphere_make(ways[i].from, part);
        specimen *out = travel(in, &ways[i], false);
        const sphere_level grey = sphere_read(out, 3, "Y");
        const sphere_level alpha = sphere_read(out, 3, "A");
        for (uint32_t k = 0; k < grey.box.width * grey.box.height; k++) {
            assert_near(hx_bits_float(grey.bits[k]), 1.055 * pow(0.5, 1 / 2.4) - 0.055, 0.01,
                        &grey);
            assert_near(hx_bits_float(alpha.bits[k]), 0.5, 0.01, &alpha);
        }
        free(alpha.bits);
        free(grey.bits);
        specimen_free(out);
        specimen_free(in);
    }
}

/* Blocks would have steps as large as those of the source. */
static void check_smoothness(const specimen *input, const sphere_level *level, const char *channel)
{
    (void)input;
    (void)channel;
    const sphere map = level->map;
    for (uint32_t y = 0; 4 * pitch(map) < pitch(sphere_in_making) && y < sphere_rows(map); y++) {
        for (uint32_t x = 1; x < map.width; x++) {
            assert_near(sphere_value(level, x, y), sphere_value(level, x - 1, y), 2 * pitch(map),
                        level);
        }
    }
}

static void enlarging_interpolates(void **state)
{
    (void)state;
    check_journeys(&(specimen_part){.channels = {FLOAT_CHANNEL("B"), FLOAT_CHANNEL("G")},
                                    .sample = sphere_compass},
                   check_smoothness);
}

/* The checksums hold on every processor and system. They change only with the method. */
static void no_byte_depends_on_threads_or_the_machine(void **state)
{
    (void)state;
    static const struct {
        journey way;
        uint32_t checksum;
    } cases[] = {{{PANORAMA(1500), HEXR_ENVMAP_CUBE, 201}, 0xd1f7932b},
                 {{CUBE(190), HEXR_ENVMAP_LATLONG, 700}, 0x20f7374a}};
    const specimen_part part = {.layout = {{-5, 9}},
                                .channels = {HALF_CHANNEL("B"), FLOAT_CHANNEL("G")},
                                .sample = specimen_ramp};
    for (size_t i = 0; i < 2 * HX_COUNT(cases); i++) {
        specimen *made = sphere_make(cases[i / 2].way.from, part);
        specimen *in = specimen_open(made->file, i % 2 == 0 ? 1 : 5);
        specimen *out = travel(in, &cases[i / 2].way, false);
        uint32_t checksum = 0;
        for (uint32_t k = 0; k < hexr_header_level_count(hexr_reader_header(out->reader, 0)); k++) {
            const sphere_level level = sphere_read(out, k, "G");
            for (uint32_t t = 0; t < level.box.width * level.box.height; t++) {
                checksum = checksum * 31 + level.bits[t];
            }
            free(level.bits);
        }
        assert_int_equal(checksum, cases[i / 2].checksum);
        specimen_free(out);
        specimen_free(in);
        made->file.data = NULL;
        specimen_free(made);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_texel_shows_its_direction_and_opaque_stays_opaque),
        cmocka_unit_test(a_sun_of_one_texel_keeps_its_energy_anywhere),
        cmocka_unit_test(texels_of_one_direction_are_equal_at_every_level),
        cmocka_unit_test(ids_are_picked),
        cmocka_unit_test(nan_and_infinity_do_not_spread),
        cmocka_unit_test(encoded_colour_is_averaged_as_light),
        cmocka_unit_test(enlarging_interpolates),
        cmocka_unit_test(no_byte_depends_on_threads_or_the_machine)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
