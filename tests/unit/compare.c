/* Statistics of one image, and differences between two. */
#include "support/specimen.h"

#include <math.h>

static uint32_t assorted(const char *channel, int32_t x, int32_t y, uint32_t k)
{
    (void)y, (void)k;
    static const float values[] = {-2, NAN, 7, INFINITY, -INFINITY, 1};
    if (channel[0] == 'u') {
        return UINT32_MAX - (uint32_t)x;
    }
    return hx_float_bits(channel[0] == 'n' ? NAN : values[x]);
}

static void statistics_set_non_finite_samples_apart(void **state)
{
    (void)state;
    const specimen_part part = {.layout.data_window = {0, 0, 6, 2},
                                .channels = {HALF_CHANNEL("h"),
                                             FLOAT_CHANNEL("n"),
                                             UINT_CHANNEL("u"),
                                             {"y", HEXR_FLOAT, 2, 2, false}},
                                .sample = assorted};
    specimen *in = specimen_make(&part, 1);
    hexr_stats *stats = NULL;
    assert_fails(hexr_measure(in->reader, 1, &stats, &test_error), HEXR_ERROR_NOT_FOUND, "part");
    assert_ok(hexr_measure(in->reader, 0, &stats, &test_error));
    specimen_free(in);
    const hexr_channel_stats *c = stats->channels;
    assert_string_equal(c[0].name, "h");
    assert_true(c[0].samples == 12 && c[0].nans == 2 && c[0].infinities == 4);
    assert_true(c[0].min == -2 && c[0].max == 7 && c[0].mean == 2);
    assert_true(c[1].nans == 12 && isnan(c[1].min) && isnan(c[1].mean));
    assert_true(c[2].max == 4294967295.0 && c[2].mean == 4294967292.5);
    assert_true(c[3].samples == 3 && c[3].mean == 2.5);
    hexr_stats_free(stats);
}

static const specimen_part deep = {.layout = {{0, 0, 4, 40}, .deep = true},
                                   .channels = {HALF_CHANNEL("A"), FLOAT_CHANNEL("Z")},
                                   .sample = specimen_ramp,
                                   .count = specimen_few};

static void statistics_count_deep_samples(void **state)
{
    (void)state;
    specimen *in = specimen_make(&deep, 1);
    hexr_stats *stats = NULL;
    assert_ok(hexr_measure(in->reader, 0, &stats, &test_error));
    assert_int_equal(stats->channels[1].samples, 40 * (0 + 1 + 2 + 3));
    assert_int_equal(stats->most_samples, 3);
    hexr_stats_free(stats);
    specimen_free(in);
}

/* Frees both files. */
static hexr_diff *compare(specimen *a, specimen *b, double tolerance)
{
    hexr_diff *diff = NULL;
    assert_ok(hexr_compare(a->reader, b->reader,
                           &(hexr_diff_options){.tolerance = tolerance, .heat_map = true}, &diff,
                           &test_error));
    specimen_free(a);
    specimen_free(b);
    return diff;
}

static hexr_diff *compare_parts(const specimen_part *a, const specimen_part *b, double tolerance)
{
    return compare(specimen_make(a, 1), specimen_make(b, 1), tolerance);
}

static void assert_noted(const hexr_diff *diff, const char *kind, const char *words,
                         bool significant)
{
    for (size_t i = 0; i < diff->structure_count; i++) {
        const hexr_structure_diff *note = &diff->structure[i];
        if (strcmp(note->kind, kind) == 0 && strstr(note->message, words) != NULL) {
            assert_int_equal(note->significant, significant);
            return;
        }
    }
    fail_msg("no difference of the kind %s holds \"%s\"", kind, words);
}

static void storage_makes_no_difference_and_nan_equals_nan(void **state)
{
    (void)state;
    const specimen_part a = {.layout.data_window = {-3, 4, 200, 50},
                             .channels = {HALF_CHANNEL("h"), UINT_CHANNEL("u")},
                             .sample = specimen_noise};
    specimen_part b = a;
    b.channels[0].type = HEXR_FLOAT;
    b.layout.tiling = (hexr_tiling){.width = 9, .height = 7};
    b.attributes[0] = (hexr_attribute)TEXT_ATTRIBUTE("own\033er", "x");
    hexr_diff *diff = compare_parts(&a, &b, 0);
    assert_true(diff->equal && diff->channel_count == 2 && diff->channels[0].samples == 10000);
    assert_true(diff->channels[0].max_error == 0 && isinf(diff->channels[0].psnr));
    assert_noted(diff, "type", "half against float", false);
    assert_noted(diff, "tiles", "9 x 7", false);
    assert_noted(diff, "attribute", "own\\x1ber is only in the second", false);
    hexr_diff_free(diff);
}

/* The ramp, with a few samples off. */
static uint32_t dented(const char *channel, int32_t x, int32_t y, uint32_t k)
{
    const uint32_t bits = specimen_ramp(channel, x, y, k);
    if (channel[0] == 'u') {
        return bits + (x == 0 && y == 0);
    }
    if (channel[0] == 'G') {
        return x == -2 && y == 2 ? hx_float_bits(NAN) : bits;
    }
    return hx_float_bits(hx_bits_float(bits) + (y != 2 ? 0 : x == 1 ? 4.0F : x == 2 ? 3.0F : 0));
}

static void errors_are_measured_and_placed(void **state)
{
    (void)state;
    const specimen_part a = {
        .layout.data_window = {-2, -2, 10, 10},
        .channels = {{"G", HEXR_HALF, 2, 2, false}, FLOAT_CHANNEL("R"), UINT_CHANNEL("u")},
        .sample = specimen_ramp};
    specimen_part b = a;
    b.sample = dented;
    hexr_diff *diff = compare_parts(&a, &b, 0);
    const hexr_channel_diff *c = diff->channels;
    assert_false(diff->equal);
    assert_true(isinf(c[0].max_error) && c[0].rmse == 0 && c[0].worst_x == -2 && c[0].worst_y == 2);
    assert_true(c[1].differing == 2 && c[1].max_error == 4 && c[1].rmse == 0.5);
    assert_true(fabs(c[1].psnr - 6.0206) < 1e-4 && c[1].worst_b - c[1].worst_a == 4);
    assert_true(c[1].worst_x == 1 && c[1].worst_y == 2);
    assert_true(c[2].differing == 1 && c[2].max_error == 1);
    hexr_diff_free(diff);

    diff = compare_parts(&a, &b, 3);
    assert_true(diff->channels[1].differing == 1 && diff->channels[2].differing == 0);
    assert_true(diff->heat_map_width == 10 && diff->heat_map_height == 10);
    for (size_t i = 0; i < 300; i++) {
        const size_t pixel = i / 3;
        const bool hot = pixel == 43 || ((pixel / 10 == 4 || pixel / 10 == 5) && pixel % 10 < 2);
        assert_int_equal(diff->heat_map[i], hot ? 255 : 0);
    }
    hexr_diff_free(diff);
}

static const specimen_part plain = {
    .layout = {{0, 0, 8, 6}, {0, 0, 8, 6}},
    .channels = {HALF_CHANNEL("R"), HALF_CHANNEL("G"), HALF_CHANNEL("B")},
    .sample = specimen_ramp};

static void what_both_have_is_compared_and_the_rest_noted(void **state)
{
    (void)state;
    specimen_part b = plain;
    b.layout.data_window = (hexr_box){5, -1, 9, 3};
    b.channels[3] = (hexr_channel)HALF_CHANNEL("Z");
    hexr_diff *diff = compare_parts(&plain, &b, 0);
    assert_true(!diff->equal && diff->channel_count == 3);
    assert_true(diff->channels[0].samples == 6 && diff->channels[0].differing == 0);
    assert_noted(diff, "data-window", "9 x 3 at (5, -1)", true);
    assert_noted(diff, "channels", "Z is only in the second", true);
    hexr_diff_free(diff);
    b.layout.data_window.x = 8;
    diff = compare_parts(&plain, &b, 0);
    assert_true(!diff->equal && diff->channel_count == 0 && diff->heat_map == NULL);
    hexr_diff_free(diff);
}

static uint32_t off_below(const char *channel, int32_t x, int32_t y, uint32_t k)
{
    return k == 2 && x == 1 ? hx_float_bits(100) : specimen_ramp(channel, x, y, k);
}

static void parts_pair_by_name_and_levels_count(void **state)
{
    (void)state;
    specimen_part a[] = {plain, plain, plain};
    a[0].attributes[0] = (hexr_attribute)TEXT_ATTRIBUTE("name", "one");
    a[1].attributes[0] = (hexr_attribute)TEXT_ATTRIBUTE("name", "two");
    a[2].attributes[0] = (hexr_attribute)TEXT_ATTRIBUTE("name", "three");
    a[1].layout.tiling = (hexr_tiling){4, 4, HEXR_LEVELS_MIPMAP, false};
    specimen_part b[] = {a[1], a[0]};
    b[0].sample = off_below;
    hexr_diff *diff = compare(specimen_make(a, 3), specimen_make(b, 2), 0);
    assert_int_equal(diff->channel_count, 6);
    assert_int_equal(diff->structure_count, 1);
    assert_noted(diff, "parts", "(three) is only in the first", true);
    const hexr_channel_diff *c = &diff->channels[3];
    assert_string_equal(c->part_name, "two");
    assert_true(c->samples == 48 + 12 + 2 + 1 && c->differing == 1 && c->worst_level_y == 2);
    hexr_diff_free(diff);
}

static uint32_t one_more(int32_t x, int32_t y)
{
    return specimen_few(x, y) + (x == 1 && y == 20);
}

static void deep_meets_deep_by_sample_and_flat_by_pixel(void **state)
{
    (void)state;
    specimen_part b = deep;
    b.count = one_more;
    hexr_diff *diff = compare_parts(&deep, &b, 0);
    assert_true(!diff->equal && diff->channels[1].differing == 0 &&
                diff->channels[1].samples == 237);
    assert_noted(diff, "deep", "in 1 pixel", true);
    hexr_diff_free(diff);
    specimen *in = specimen_make(&deep, 1);
    specimen *flat =
        specimen_convert(in, &(hexr_convert_options){.types = HEXR_TYPES_FLOAT, .flatten = true});
    diff = compare(in, flat, 0);
    assert_true(diff->channels[0].samples == 160 && diff->channels[0].max_error == 0);
    assert_noted(diff, "deep", "deep against flat", true);
    hexr_diff_free(diff);
}

static uint32_t grey(const char *channel, int32_t x, int32_t y, uint32_t k)
{
    (void)y, (void)k;
    return hx_float_bits(strcmp(channel, "main.A") == 0 ? 1 : (float)x);
}

static void another_format_is_met_as_a_picture(void **state)
{
    (void)state;
    const specimen_part part = {.layout.data_window = {10, 20, 2, 1},
                                .channels = {HALF_CHANNEL("main.R"), HALF_CHANNEL("main.G"),
                                             HALF_CHANNEL("main.B"), HALF_CHANNEL("main.A")},
                                .sample = grey};
    specimen *file = specimen_make(&part, 1);
    float pixels[] = {10, 11};
    for (uint32_t wrong = 0; wrong < 2; wrong++) {
        pixels[1] += (float)wrong;
        hexr_reader *reader = NULL;
        assert_ok(hexr_reader_open_image(
            &(hexr_image){.width = 2, .height = 1, .channels = 1, .pixels = pixels}, NULL, &reader,
            &test_error));
        hexr_diff *diff = NULL;
        assert_ok(hexr_compare(file->reader, reader, NULL, &diff, &test_error));
        assert_true(diff->equal == !wrong && diff->channel_count == 4);
        assert_true(diff->channels[2].differing == wrong && diff->channels[3].differing == 0);
        assert_noted(diff, "channels", "main against Y", false);
        hexr_diff_free(diff);
        hexr_reader_close(reader);
    }
    specimen_free(file);
}

static hexr_status measure_and_compare(ledger *book, specimen *const files[2])
{
    const hexr_context context = ledger_context(book);
    hexr_reader *readers[2] = {NULL, NULL};
    hexr_status status = HEXR_OK;
    for (size_t i = 0; i < 2 && status == HEXR_OK; i++) {
        status = hexr_reader_open(hexr_from_memory(files[i]->file.data, files[i]->file.size),
                                  &(hexr_read_options){.context = &context}, &readers[i], NULL);
    }
    hexr_stats *stats = NULL;
    hexr_diff *diff = NULL;
    if (status == HEXR_OK) {
        status = hexr_measure(readers[0], 0, &stats, NULL);
    }
    if (status == HEXR_OK) {
        status = hexr_compare(readers[0], readers[1], &(hexr_diff_options){.heat_map = true}, &diff,
                              NULL);
    }
    hexr_stats_free(stats);
    hexr_diff_free(diff);
    hexr_reader_close(readers[0]);
    hexr_reader_close(readers[1]);
    assert_int_equal(book->live, 0);
    return status;
}

static void every_allocation_may_fail(void **state)
{
    (void)state;
    const specimen_part others[] = {deep, plain};
    for (size_t i = 0; i < 2; i++) {
        specimen *const files[] = {specimen_make(&deep, 1), specimen_make(&others[i], 1)};
        ledger whole = {0};
        assert_ok(measure_and_compare(&whole, files));
        for (size_t call = 1; call <= whole.calls; call++) {
            assert_int_equal(measure_and_compare(&(ledger){.failing = call}, files),
                             HEXR_ERROR_MEMORY);
        }
        specimen_free(files[0]);
        specimen_free(files[1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(statistics_set_non_finite_samples_apart),
        cmocka_unit_test(statistics_count_deep_samples),
        cmocka_unit_test(storage_makes_no_difference_and_nan_equals_nan),
        cmocka_unit_test(errors_are_measured_and_placed),
        cmocka_unit_test(what_both_have_is_compared_and_the_rest_noted),
        cmocka_unit_test(parts_pair_by_name_and_levels_count),
        cmocka_unit_test(deep_meets_deep_by_sample_and_flat_by_pixel),
        cmocka_unit_test(another_format_is_met_as_a_picture),
        cmocka_unit_test(every_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
