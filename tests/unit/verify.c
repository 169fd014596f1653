/* Verification: its figures, and that it notices a wrong sample. */
#include "convert/verify.h"
#include "support/specimen.h"

#include <math.h>

static const float telling_values[] = {1 + 0x1p-11F, /* a tie, which goes down to 1 */
                                       0x1p-25F,     /* a tie, which goes down to 0 */
                                       -1e-30F,      65519.0F, 65520.0F, -1e9F,
                                       INFINITY,     NAN,      0,        0.5F};

static uint32_t telling(const char *channel, int32_t x, int32_t y, uint32_t k)
{
    (void)channel, (void)y, (void)k;
    return hx_float_bits(telling_values[x]);
}

static const specimen_part telling_row = {
    .layout = {{0, 0, 10, 1}, .compression = HEXR_COMPRESSION_NONE},
    .channels = {FLOAT_CHANNEL("Y"), FLOAT_CHANNEL("Z")},
    .sample = telling};

static hexr_report *verify(const specimen *input, const hexr_convert_options *options)
{
    hexr_report *report = NULL;
    assert_ok(hexr_verify(input->reader, options, &report, &test_error));
    return report;
}

static void the_report_counts_what_half_did(void **state)
{
    (void)state;
    specimen *in = specimen_make(&telling_row, 1);
    specimen *out = specimen_convert(in, NULL);
    hexr_report *report = verify(in, NULL);
    specimen_free(in);
    assert_true(report->verified && report->passed);
    assert_int_equal(report->input_bytes, 80);
    assert_int_equal(report->raw_bytes, 60);
    assert_int_equal(report->file_bytes, out->file.size);
    const hexr_channel_report *y = &report->channels[0];
    assert_string_equal(y->name, "Y");
    assert_true(y->input_type == HEXR_FLOAT && y->stored_type == HEXR_HALF);
    assert_true(y->samples == 10 && y->mismatches == 0 && y->flushed == 2 && y->non_finite == 2);
    assert_true(y->overflows == 2 && y->peak == 1e9F);
    assert_true(y->max_error == 15 && y->max_relative_error == 0x1p-11);
    const hexr_channel_report *z = &report->channels[1];
    assert_true(z->stored_type == HEXR_FLOAT && z->max_error == 0 && z->overflows == 0);
    hexr_report_free(report);
    specimen_free(out);
}

static void overflow_fails_it_only_on_request(void **state)
{
    (void)state;
    specimen *in = specimen_make(&telling_row, 1);
    hexr_report *report = verify(in, &(hexr_convert_options){.overflow = HEXR_OVERFLOW_ERROR});
    assert_false(report->passed);
    assert_true(report->channels[0].overflows == 2 && report->channels[0].mismatches == 0);
    hexr_report_free(report);
    specimen_free(in);
}

static void the_prediction_meets_the_writer_on_any_bits(void **state)
{
    (void)state;
    const specimen_part noise = {
        .layout = {{-5, -9, 301, 200}, .compression = HEXR_COMPRESSION_NONE},
        .channels = {FLOAT_CHANNEL("R"), HALF_CHANNEL("h"), UINT_CHANNEL("u")},
        .sample = specimen_noise};
    const hexr_convert_options choices[] = {
        {.overflow = HEXR_OVERFLOW_CLAMP},
        {.overflow = HEXR_OVERFLOW_INFINITY},
        {.overflow = HEXR_OVERFLOW_INFINITY, .rounding = HEXR_ROUND_ZERO},
        {.overflow = HEXR_OVERFLOW_FLOAT, .mipmap = true},
        {.types = HEXR_TYPES_FLOAT}};
    specimen *in = specimen_make(&noise, 1);
    for (size_t i = 0; i < sizeof choices / sizeof *choices; i++) {
        hexr_report *report = verify(in, &choices[i]);
        assert_true(report->passed);
        assert_true(report->channels[0].samples >= 301 * 200 && report->channels[0].non_finite > 0);
        assert_true(report->channels[0].max_relative_error <= 0x1p-10);
        hexr_report_free(report);
    }
    specimen_free(in);
}

static void lossy_channels_are_measured_and_the_rest_checked(void **state)
{
    (void)state;
    const specimen_part part = {
        .layout.data_window = {0, 0, 64, 32},
        .channels = {FLOAT_CHANNEL("A"), FLOAT_CHANNEL("Y"), FLOAT_CHANNEL("Z")},
        .sample = specimen_ramp};
    specimen *in = specimen_make(&part, 1);
    hexr_report *report = verify(in, &(hexr_convert_options){.compression = HEXR_COMPRESSION_DWAA});
    assert_true(report->passed);
    for (size_t i = 0; i < 3; i++) {
        assert_int_equal(report->channels[i].lossy, i == 1);
        assert_int_equal(report->channels[i].max_error > 0, i == 1);
    }
    hexr_report_free(report);
    specimen_free(in);
}

static uint32_t grainy(const char *channel, int32_t x, int32_t y, uint32_t k)
{
    return hx_float_bits((float)(specimen_noise(channel, x, y, k) % 1000 + 500) / 999);
}

/* Bands are cut where the input's chunks end, which is inside the output's. */
static void pxr24_and_b44_are_predicted_in_any_layout(void **state)
{
    (void)state;
    const specimen_part parts[] = {
        {{{-6, -10, 38, 70}},
         .channels = {FLOAT_CHANNEL("R"), HALF_CHANNEL("h")},
         .sample = specimen_noise},
        {{{0, 0, 3000, 700}, .line_order = HEXR_LINES_DECREASING, .tiling = {3000, 333}},
         .channels = {FLOAT_CHANNEL("Y")},
         .sample = grainy},
        {{{0, 0, 37, 21}, .tiling = {7, 5, HEXR_LEVELS_RIPMAP}},
         .channels = {FLOAT_CHANNEL("Y")},
         .sample = grainy},
        {{{-6, -10, 38, 70}},
         .channels = {{"BY", HEXR_FLOAT, 2, 2, true}, FLOAT_CHANNEL("Y")},
         .sample = grainy}};
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) {
        specimen *in = specimen_make(&parts[i], 1);
        for (size_t j = 0; j < 4; j++) {
            const bool reshapes = j >= 2 && i < 2;
            const hexr_convert_options options = {
                .types = j % 2 ? HEXR_TYPES_FLOAT : HEXR_TYPES_HALF,
                .compression = j % 2 ? HEXR_COMPRESSION_PXR24 : HEXR_COMPRESSION_B44A,
                .tile_size = reshapes ? 50 : 0,
                .mipmap = reshapes && i == 0};
            hexr_report *report = verify(in, &options);
            assert_true(report->passed && report->lossy && report->max_error > 0);
            hexr_report_free(report);
        }
        specimen_free(in);
    }
}

/* Verifies the file of one input as if it had been made from another. */
static uint64_t mismatches_against(const specimen *input, const specimen *file,
                                   const hexr_convert_options *options)
{
    hx_plan *plan = NULL;
    assert_ok(hx_plan_new(input->reader, options, HX_ONE_FILE, &plan, &test_error));
    assert_ok(hx_verify_files(plan, &file->reader, &test_error));
    const uint64_t count = plan->report->channels[0].mismatches;
    hx_plan_free(plan);
    return count;
}

static uint32_t grainy_but_for_one(const char *channel, int32_t x, int32_t y, uint32_t k)
{
    return x == 37 && y == 69 ? hx_float_bits(2) : grainy(channel, x, y, k);
}

static void a_sample_off_its_prediction_is_a_mismatch(void **state)
{
    (void)state;
    specimen_part part = {{{0, 0, 38, 70}}, .channels = {FLOAT_CHANNEL("Y")}, .sample = grainy};
    specimen *in = specimen_make(&part, 1);
    part.sample = grainy_but_for_one;
    specimen *other = specimen_make(&part, 1);
    const hexr_convert_options choices[] = {
        {HEXR_TYPES_KEEP, .compression = HEXR_COMPRESSION_PXR24},
        {.compression = HEXR_COMPRESSION_B44}};
    for (size_t i = 0; i < 2; i++) {
        specimen *file = specimen_convert(in, &choices[i]);
        assert_int_equal(mismatches_against(in, file, &choices[i]), 0);
        assert_in_range(mismatches_against(other, file, &choices[i]), 1, i == 0 ? 1 : 4);
        specimen_free(file);
    }
    specimen_free(other);
    specimen_free(in);
}

static void a_lossy_file_is_measured_and_held_to_a_tolerance(void **state)
{
    (void)state;
    const specimen_part part = {
        {{0, 0, 64, 64}}, .channels = {HALF_CHANNEL("Y")}, .sample = specimen_ramp};
    specimen *in = specimen_make(&part, 1);
    hexr_convert_options options = {.compression = HEXR_COMPRESSION_DWAA};
    specimen *out = specimen_convert(in, &options);
    hexr_diff *diff = NULL;
    assert_ok(hexr_compare(in->reader, out->reader, NULL, &diff, &test_error));
    options.tolerance = diff->channels[0].max_error;
    hexr_report *report = verify(in, &options);
    assert_true(report->passed && !report->ruined && report->max_error == options.tolerance);
    assert_true(fabs(report->psnr - diff->channels[0].psnr) < 1e-6);
    assert_int_equal(in->log.count, 0);
    hexr_report_free(report);
    hexr_diff_free(diff);

    options.tolerance *= 0.99;
    hexr_buffer file = {0};
    assert_fails(hexr_convert(in->reader, hexr_to_memory(&file), &options, NULL, &test_error),
                 HEXR_ERROR_MISMATCH, "more than the tolerance");
    assert_null(file.data);

    report = verify(
        in, &(hexr_convert_options){.compression = HEXR_COMPRESSION_DWAA, .dwa_level = 1e9F});
    assert_true(report->passed && report->ruined);
    assert_warned(in, "dwaa has ruined the picture");
    hexr_report_free(report);
    specimen_free(out);
    specimen_free(in);
}

/* Thirds, which half must round, with one that is worse off near the end. */
static uint32_t thirds(const char *channel, int32_t x, int32_t y, uint32_t k)
{
    (void)channel, (void)y, (void)k;
    return hx_float_bits(x == 190 ? 2049.0F / 4096 : (float)(x % 3) / 3);
}

static const specimen_part long_row = {
    .layout.data_window = {0, 0, 200, 1},
    .channels = {HALF_CHANNEL("A"), FLOAT_CHANNEL("Y"), FLOAT_CHANNEL("Z")},
    .sample = thirds};

static void the_largest_error_is_found_among_usual_ones(void **state)
{
    (void)state;
    specimen *in = specimen_make(&long_row, 1);
    hexr_report *report = verify(in, NULL);
    assert_true(report->channels[1].max_error == 0x1p-12);
    assert_true(report->channels[1].max_relative_error == 1.0 / 2049);
    hexr_report_free(report);
    specimen_free(in);
}

static void one_wrong_bit_in_the_file_is_a_mismatch(void **state)
{
    (void)state;
    const hexr_convert_options options = {.compression = HEXR_COMPRESSION_NONE};
    specimen *in = specimen_make(&long_row, 1);
    specimen *out = specimen_convert(in, &options);
    /* The file ends with a row of halves, another, and one of floats. */
    uint8_t *samples = out->file.data + out->file.size - 1600;
    for (size_t at = 0; at < 1600; at += 7) {
        hx_plan *plan = NULL;
        assert_ok(hx_plan_new(in->reader, &options, HX_ONE_FILE, &plan, &test_error));
        samples[at] ^= (uint8_t)(1 << at % 8);
        hexr_reader *file = NULL;
        assert_ok(hexr_reader_open(hexr_from_memory(out->file.data, out->file.size), NULL, &file,
                                   &test_error));
        assert_ok(hx_verify_files(plan, &file, &test_error));
        hexr_reader_close(file);
        samples[at] ^= (uint8_t)(1 << at % 8);
        for (size_t i = 0; i < 3; i++) {
            assert_int_equal(plan->report->channels[i].mismatches, i == HX_MIN(at / 400, 2));
        }
        hx_plan_free(plan);
    }
    specimen_free(out);
    specimen_free(in);
}

/* A pixel that is different each time that it is read. */
static hexr_status read_restless(void *user, int32_t y, uint32_t rows, float *pixels,
                                 hexr_error *error)
{
    (void)y, (void)rows, (void)error;
    pixels[0] = ++*(float *)user;
    return HEXR_OK;
}

static void a_mismatch_fails_and_leaves_no_output(void **state)
{
    (void)state;
    const specimen_part dot = {.layout.data_window = {0, 0, 1, 1},
                               .channels = {FLOAT_CHANNEL("Y")},
                               .sample = specimen_ramp};
    specimen *model = specimen_make(&dot, 1);
    float value = 0;
    const hexr_provider provider = {
        .format = "test", .channels = (const char *[]){"Y"}, .read = read_restless, .user = &value};
    hexr_reader *reader = NULL;
    assert_ok(hexr_reader_open_provider(hexr_reader_header(model->reader, 0), &provider, NULL,
                                        &reader, &test_error));
    hexr_buffer file = {0};
    assert_fails(hexr_convert(reader, hexr_to_memory(&file),
                              &(hexr_convert_options){.verify = true}, NULL, &test_error),
                 HEXR_ERROR_MISMATCH, "channel Y");
    assert_null(file.data);
    hexr_report *report = NULL;
    assert_ok(hexr_verify(reader, NULL, &report, &test_error));
    assert_true(!report->passed && report->channels[0].mismatches == 1);
    hexr_report_free(report);
    hexr_reader_close(reader);
    specimen_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_report_counts_what_half_did),
        cmocka_unit_test(overflow_fails_it_only_on_request),
        cmocka_unit_test(the_prediction_meets_the_writer_on_any_bits),
        cmocka_unit_test(lossy_channels_are_measured_and_the_rest_checked),
        cmocka_unit_test(pxr24_and_b44_are_predicted_in_any_layout),
        cmocka_unit_test(a_sample_off_its_prediction_is_a_mismatch),
        cmocka_unit_test(a_lossy_file_is_measured_and_held_to_a_tolerance),
        cmocka_unit_test(the_largest_error_is_found_among_usual_ones),
        cmocka_unit_test(one_wrong_bit_in_the_file_is_a_mismatch),
        cmocka_unit_test(a_mismatch_fails_and_leaves_no_output),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
