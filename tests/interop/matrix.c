/* hexr and OpenEXR read each other's files, over compression x layout x channels x size. */
#include "interop/oracle.h"
#include "support/test.h"

#include <stdio.h>
#include <stdlib.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

static const hexr_box windows[] = {
    {0, 0, 1, 1},    {0, 0, 7, 3},   {-13, -40, 67, 35},  {1000, 5, 1, 70},
    {3, -1, 130, 1}, {0, 0, 64, 32}, {-5, -200, 21, 261},
};

static const char *const channel_sets[] = {
    "Y:h",
    "B:h G:h R:h",
    "A:h B:h G:h R:h",
    "A:f B:f G:f R:f",
    "A:h B:h G:f R:h Z:f id:u light.B:h light.G:h light.R:h mask.Y:hl",
};

static const hexr_tiling tilings[] = {
    {0, 0, HEXR_LEVELS_ONE, false},      {16, 16, HEXR_LEVELS_ONE, false},
    {32, 9, HEXR_LEVELS_MIPMAP, false},  {64, 64, HEXR_LEVELS_MIPMAP, true},
    {20, 48, HEXR_LEVELS_RIPMAP, false}, {40, 17, HEXR_LEVELS_RIPMAP, true},
};

static char current[256];

static model hexr_reads(hexr_buffer bytes)
{
    model file;
    assert_ok(model_read(hexr_from_memory(bytes.data, bytes.size), NULL, &file, &test_error));
    return file;
}

/* OpenEXR reads HTJ2K with any sampling, but writes it only with powers of two. */
static bool oracle_can_write(const model_part *part)
{
    bool powers_of_two = true;
    for (size_t c = 0; c < part->channel_count; c++) {
        const uint32_t area = part->channels[c].x_sampling * part->channels[c].y_sampling;
        powers_of_two &= (area & (area - 1)) == 0;
    }
    return powers_of_two || part->layout.compression <= HEXR_COMPRESSION_DWAB;
}

static void agree_both_ways(model *original, uint32_t band, hexr_effort effort)
{
    bool lossy = false;
    bool dwa = false;
    for (uint32_t p = 0; p < original->part_count; p++) {
        const hexr_compression compression = original->parts[p].layout.compression;
        lossy |= hexr_compression_describe(compression)->lossy;
        dwa |= compression == HEXR_COMPRESSION_DWAA || compression == HEXR_COMPRESSION_DWAB;
    }
    const hexr_write_options options = {.effort = effort};
    const bool both = oracle_can_write(original->parts);
    hexr_buffer files[2] = {both ? oracle_write(original) : (hexr_buffer){0}};
    assert_ok(model_write(original, hexr_to_memory(&files[1]), &options, band, &test_error));
    for (size_t i = both ? 0 : 1; i < 2; i++) {
        model ours = hexr_reads(files[i]);
        model theirs = oracle_read(files[i]);
        model_assert_equal(&ours, &theirs, dwa);
        if (!lossy) {
            model_assert_equal(&ours, original, false);
        }
        model_free(&ours);
        model_free(&theirs);
        free(files[i].data);
    }
    model_free(original);
}

static void try_part(hexr_layout layout, const char *channels, uint64_t *seed)
{
    const bool dwa =
        layout.compression == HEXR_COMPRESSION_DWAA || layout.compression == HEXR_COMPRESSION_DWAB;
    /* Random bits overflow OpenEXR's DCT, whose results are then arbitrary. */
    model_content content = (model_content)random_below(seed, 4);
    content = dwa && content != MODEL_FLAT ? MODEL_SMOOTH : content;
    layout.line_order = (hexr_line_order)random_below(seed, layout.tiling.width > 0 ? 3 : 2);
    layout.display_window = (hexr_box){-2, 3, 40, 30};
    const uint32_t band = random_below(seed, 3) * 11;
    snprintf(current, sizeof current, "%s, %u x %u, tiles %u x %u, order %d, content %d, %s",
             hexr_compression_describe(layout.compression)->name, layout.data_window.width,
             layout.data_window.height, layout.tiling.width, layout.tiling.height,
             layout.line_order, content, channels);
    model file = {0};
    model_generate(&file, "", layout, channels, content, random_bits(seed));
    agree_both_ways(&file, band, (hexr_effort)random_below(seed, 3));
    current[0] = '\0';
}

static int name_the_failed_case(void **state)
{
    (void)state;
    if (current[0] != '\0') {
        print_error("in the case: %s\n", current);
    }
    current[0] = '\0';
    return 0;
}

static void flat_parts_agree(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (hexr_compression c = HEXR_COMPRESSION_NONE; c <= ORACLE_LAST_COMPRESSION; c++) {
        for (size_t t = 0; t < COUNT(tilings); t++) {
            for (size_t w = 0; w < COUNT(windows); w++) {
                const hexr_layout layout = {
                    .data_window = windows[w], .compression = c, .tiling = tilings[t]};
                for (size_t set = 0; set < COUNT(channel_sets); set++) {
                    /* All the sets for scanlines; for tiles, they take turns. */
                    if (t == 0 || set == (t + w + c) % COUNT(channel_sets)) {
                        try_part(layout, channel_sets[set], &seed);
                    }
                }
            }
        }
    }
}

static void subsampled_channels_agree(void **state)
{
    (void)state;
    static const hexr_box boxes[] = {{0, 0, 6, 6}, {-12, -18, 66, 72}, {6, 258, 30, 270}};
    static const char *const sets[] = {"BY:h2x2l RY:h2x2l Y:h", "a:f3x1 b:h1x3 c:u2x3",
                                       "only:h2x2"};
    uint64_t seed = 2;
    for (hexr_compression c = HEXR_COMPRESSION_NONE; c <= ORACLE_LAST_COMPRESSION; c++) {
        for (size_t i = 0; i < COUNT(boxes) * COUNT(sets); i++) {
            const hexr_layout layout = {.data_window = boxes[i % COUNT(boxes)], .compression = c};
            try_part(layout, sets[i / COUNT(boxes)], &seed);
        }
    }
}

static void deep_parts_agree(void **state)
{
    (void)state;
    uint64_t seed = 3;
    for (hexr_compression c = HEXR_COMPRESSION_NONE; c <= HEXR_COMPRESSION_ZIPS; c++) {
        for (size_t t = 0; t < COUNT(tilings); t++) {
            for (size_t w = 0; w < COUNT(windows); w++) {
                const hexr_layout layout = {.data_window = windows[w],
                                            .compression = c,
                                            .tiling = tilings[t],
                                            .deep = true};
                try_part(layout, w % 2 == 0 ? "A:h R:h Z:f id:u" : "Z:f", &seed);
            }
        }
    }
}

static void files_of_several_parts_agree(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 12;) {
        uint64_t random = seed++;
        model file = {0};
        for (uint32_t p = 0; p < 4; p++) {
            const bool deep = random_below(&random, 3) == 0;
            const hexr_layout layout = {
                .data_window = windows[random_below(&random, COUNT(windows))],
                .display_window = {0, 0, 10, 10},
                .compression = HEXR_COMPRESSION_NONE + random_below(&random, deep ? 3 : 5),
                .line_order = (hexr_line_order)random_below(&random, 2),
                .tiling = tilings[random_below(&random, 3)],
                .deep = deep,
            };
            char name[64];
            snprintf(name, sizeof name, "part %u with a name of over 31 bytes", p);
            model_generate(&file, name, layout,
                           p == 2 ? "a_channel_with_a_name_of_over_31_bytes:f" : "A:h R:h Z:f",
                           MODEL_SPECIAL, random);
        }
        agree_both_ways(&file, (uint32_t)seed % 2 * 5, HEXR_EFFORT_DEFAULT);
    }
}

static void large_chunks_agree(void **state)
{
    (void)state;
    uint64_t seed = 5;
    for (hexr_compression c = HEXR_COMPRESSION_NONE; c <= ORACLE_LAST_COMPRESSION; c++) {
        const hexr_layout layout = {.data_window = {0, 0, 2051, 67}, .compression = c};
        try_part(layout, "A:h B:h G:h R:h Z:f", &seed);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(flat_parts_agree, name_the_failed_case),
        cmocka_unit_test_teardown(subsampled_channels_agree, name_the_failed_case),
        cmocka_unit_test_teardown(deep_parts_agree, name_the_failed_case),
        cmocka_unit_test(files_of_several_parts_agree),
        cmocka_unit_test_teardown(large_chunks_agree, name_the_failed_case),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
