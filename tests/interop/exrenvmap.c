/* OpenEXR's exrenvmap puts each direction where hexr does, in every level. */
#include "support/sphere.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static specimen *through_exrenvmap(const specimen *input, const char *options)
{
    char paths[2][64];
    for (int i = 0; i < 2; i++) {
        snprintf(paths[i], sizeof paths[i], "exrenvmap-%d-%d.exr", (int)getpid(), i);
    }
    assert_ok(hexr_convert(input->reader, hexr_to_file(paths[0]), NULL, NULL, &test_error));
    char command[512];
    snprintf(command, sizeof command, "'%s' -m %s %s %s", EXRENVMAP, options, paths[0], paths[1]);
    assert_int_equal(system(command), 0); /* NOLINT(cert-env33-c): the command is ours */
    specimen theirs = {0};
    assert_ok(hexr_reader_open(hexr_from_file(paths[1]), NULL, &theirs.reader, &test_error));
    specimen *copy = specimen_convert(&theirs, NULL);
    hexr_reader_close(theirs.reader);
    assert_true(unlink(paths[0]) == 0 && unlink(paths[1]) == 0);
    return copy;
}

static void assert_alike(const specimen *ours, const specimen *theirs, uint32_t level,
                         const char *channel)
{
    const sphere_level a = sphere_read(ours, level, channel);
    const sphere_level b = sphere_read(theirs, level, channel);
    assert_memory_equal(&a.box, &b.box, sizeof a.box);
    assert_int_equal(a.map.cube, b.map.cube);
    const uint32_t count = a.map.width * sphere_rows(a.map);
    double total = 0;
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t x = i % a.map.width;
        const uint32_t y = i / a.map.width;
        total += fabsf(sphere_value(&a, x, y) - sphere_value(&b, x, y));
    }
    /* Its filter is wider than a cell, which tells in the smallest levels. */
    const double cells = a.map.cube ? a.map.width : a.map.width / 4.0;
    if (cells >= 4 && total / count > 0.002 + 0.5 / (cells * cells)) {
        fail_msg("%s is off by %g in %u x %u", channel, total / count, a.box.width, a.box.height);
    }
    free(b.bits);
    free(a.bits);
}

static void both_agree_on_a_map_of_directions(void **state)
{
    (void)state;
    static const struct {
        sphere from;
        hexr_envmap kind;
        uint32_t size;
        const char *options;
    } cases[] = {{{false, false, 256, 128}, HEXR_ENVMAP_CUBE, 50, "-c -w 50"},
                 {{false, false, 200, 100}, HEXR_ENVMAP_LATLONG, 120, "-l -w 120"},
                 {{true, false, 60, 60}, HEXR_ENVMAP_LATLONG, 128, "-l -w 128"},
                 {{true, false, 100, 100}, HEXR_ENVMAP_CUBE, 37, "-c -w 37 -u"}};
    const specimen_part part = {
        .channels = {HALF_CHANNEL("B"), HALF_CHANNEL("G"), HALF_CHANNEL("R")},
        .sample = sphere_compass};
    for (size_t i = 0; i < HX_COUNT(cases); i++) {
        specimen *in = sphere_make(cases[i].from, part);
        const hexr_edit_options edit = {.size = cases[i].size, .envmap = cases[i].kind};
        const hexr_convert_options options = {
            .mipmap = true, .mipmap_round_up = strchr(cases[i].options, 'u'), .edit = &edit};
        specimen *ours = specimen_convert(in, &options);
        specimen *theirs = through_exrenvmap(in, cases[i].options);
        const uint32_t levels = hexr_header_level_count(hexr_reader_header(theirs->reader, 0));
        for (uint32_t k = 0; k < 3 * levels; k++) {
            assert_alike(ours, theirs, k / 3, part.channels[k % 3].name);
        }
        specimen_free(theirs);
        specimen_free(ours);
        specimen_free(in);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(both_agree_on_a_map_of_directions)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
