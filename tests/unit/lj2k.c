/* LJ2K: what it writes, what it loses, and the forms that it reads. */
#include "codec/htj2k/codestream.h"
#include "half/tables.h"
#include "support/chunk.h"
#include "support/files.h"
#include "support/jpeg2000.h"
#include "support/model.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#define LJ2K HEXR_COMPRESSION_LJ2K

/* A chunk of B, G, R and a lossless Z, and what comes back from it. */
typedef struct chunk {
    hexr_channel channels[4];
    hx_block block;
    uint8_t *raw, *payload, *back;
    size_t size;
} chunk;

static size_t sample_count(const chunk *made)
{
    return (size_t)made->block.box.width * made->block.box.height * made->block.channel_count;
}

static double value_at(const chunk *made, const uint8_t *bytes, size_t i)
{
    return made->channels->type == HEXR_HALF ? hx_widen(hx_load16(bytes + 2 * i))
                                             : hx_bits_float(hx_load32(bytes + 4 * i));
}

static void set_value(const chunk *made, size_t i, float value)
{
    if (made->channels->type == HEXR_HALF) {
        hx_store16(made->raw + 2 * i, hx_narrow(value));
    } else {
        hx_store32(made->raw + 4 * i, hx_float_bits(value));
    }
}

/* Waves from 1/8 to 8 times the scale, with a flat right half. */
static void make_chunk(chunk *made, hexr_type type, uint32_t width, uint32_t height, float scale)
{
    *made = (chunk){.channels = {{"B", type, 1, 1, false},
                                 {"G", type, 1, 1, false},
                                 {"R", type, 1, 1, false},
                                 {"Z", type, 1, 1, false}}};
    made->block = block_of(made->channels, 4, (hexr_box){0, 0, width, height});
    made->raw = padded(NULL, made->block.size);
    made->back = padded(NULL, made->block.size);
    made->payload = padded(NULL, made->block.size);
    for (size_t i = 0; i < sample_count(made); i++) {
        const size_t x = HX_MIN(i % width, width / 2);
        const size_t y = i / width / 4;
        const float phase = (float)x / 5 + (float)(i / width % 4) + cosf((float)y / 3);
        set_value(made, i, scale * exp2f(3 * sinf(phase)));
    }
}

static void round_trip(chunk *made, uint32_t quality, const bool *exact)
{
    const hx_encode_job job = {.block = made->block,
                               .quality = quality,
                               .raw = made->raw,
                               .payload = made->payload,
                               .exact = exact};
    assert_ok(hx_codec_find(LJ2K)->encode(empty_scratch(), &job, &made->size, &test_error));
    require(made->size > 0);
    assert_ok(decode_chunk(LJ2K, &made->block, made->payload, made->size, made->back));
}

static void free_chunk(const chunk *made)
{
    free(made->raw);
    free(made->payload);
    free(made->back);
}

/* The largest in a channel, relative to the sample. */
static double channel_error(const chunk *made, size_t channel)
{
    double most = 0;
    for (size_t i = 0; i < sample_count(made); i++) {
        if (i / made->block.box.width % 4 == channel) {
            most =
                fmax(most, fabs(value_at(made, made->back, i) / value_at(made, made->raw, i) - 1));
        }
    }
    return most;
}

static double colour_error(const chunk *made)
{
    return fmax(channel_error(made, 0), fmax(channel_error(made, 1), channel_error(made, 2)));
}

static uint32_t number_at(const uint8_t *bytes, size_t size)
{
    return size == 2 ? hx_swap16(hx_load16(bytes)) : hx_swap32(hx_load32(bytes));
}

/* The numbers are those in OpenEXR 3.5.2's files. */
static void the_default_header_has_the_steps_and_tables_of_openexr(void **state)
{
    (void)state;
    static const uint16_t steps[] = {0x9609, 0x95DF, 0x95DF, 0x95B4, 0x8DF3, 0x8DF3,
                                     0x8DD7, 0x863B, 0x863B, 0x8650, 0x7EE8, 0x7EE8,
                                     0x7F63, 0x76B7, 0x76B7, 0x764E};
    static const struct {
        hexr_type type;
        uint32_t count, points[4][2];
    } tables[] = {
        {HEXR_HALF, 513, {{1, 0x0468}, {256, 0x8000}, {257, 0x8C4F}, {512, 0xFBFE}}},
        {HEXR_FLOAT, 257, {{0, 0x38801FFF}, {128, 1U << 31}, {256, 0xC77FDFFF}, {128, 1U << 31}}}};
    for (size_t t = 0; t < HX_COUNT(tables); t++) {
        chunk made;
        make_chunk(&made, tables[t].type, 90, 60, 1);
        round_trip(&made, 0, NULL);
        const uint8_t *bytes = made.payload;
        assert_memory_equal(bytes, "HL\0\0\0\x0A\0\4\0\2\0\1\0\0\0\3", 16);
        assert_memory_equal(bytes + find_marker(bytes, made.size, HX_J2K_COD) + 4,
                            "\0\2\0\1\1\5\5\3\x40\0", 10);
        const uint8_t *ranges = bytes + find_marker(bytes, made.size, HX_J2K_QCD) + 4;
        assert_int_equal(ranges[0], 0x22);
        for (size_t i = 0; i < HX_COUNT(steps); i++) {
            assert_in_range(number_at(ranges + 1 + 2 * i, 2), steps[i] - 1, steps[i] + 1);
        }
        const size_t size = hexr_type_size(tables[t].type);
        const uint8_t *curve = bytes + find_marker(bytes, made.size, HX_J2K_NLT) + 7;
        assert_int_equal(curve[0], 4);
        assert_int_equal(number_at(curve + 1, 2), tables[t].count - 1);
        assert_memory_equal(curve + 3, "\0\0\0\0\xFF\xFF\xFF\xFF", 8);
        assert_int_equal(curve[11], 8 * size);
        for (size_t i = 0; i < 4; i++) {
            assert_int_equal(number_at(curve + 12 + size * tables[t].points[i][0], size),
                             tables[t].points[i][1]);
        }
        free_chunk(&made);
    }
}

static void higher_quality_is_larger_and_closer_and_other_channels_stay_exact(void **state)
{
    (void)state;
    static const uint32_t qualities[] = {1, 20, 60, 90, 96, 97, 110, 125, 150};
    for (hexr_type type = HEXR_HALF; type <= HEXR_FLOAT; type++) {
        chunk made;
        make_chunk(&made, type, 301, 70, 1);
        size_t size = 0;
        double error = INFINITY;
        for (size_t i = 0; i < HX_COUNT(qualities); i++) {
            round_trip(&made, qualities[i], NULL);
            assert_true(made.size > size);
            assert_true(qualities[i] < 110 || colour_error(&made) < error / 4);
            assert_true(channel_error(&made, 3) == 0);
            size = made.size;
            error = colour_error(&made);
            /* At 110 a step is 0.6%, and the errors of many coefficients meet in a sample. */
            assert_true(qualities[i] < 110 || error < 0.05);
        }
        assert_true(error < (type == HEXR_HALF ? 0x1p-10 : 0x1p-12));
        free_chunk(&made);
    }
}

static void chunks_of_any_size_and_sign_stay_close(void **state)
{
    (void)state;
    static const uint32_t sizes[][2] = {{1, 900}, {2, 600}, {3, 511}, {900, 1}, {777, 2}, {65, 33}};
    for (size_t i = 0; i < HX_COUNT(sizes); i++) {
        chunk made;
        make_chunk(&made, HEXR_FLOAT, sizes[i][0], sizes[i][1], i % 2 == 0 ? 30 : -1);
        round_trip(&made, 130, NULL);
        assert_true(colour_error(&made) < 0.003);
        free_chunk(&made);
    }
}

static void large_floats_survive_and_infinity_and_nan_become_finite(void **state)
{
    (void)state;
    static const float scales[] = {2e4F, 1e20F, FLT_MAX / 8.001F};
    for (size_t i = 0; i < HX_COUNT(scales); i++) {
        chunk made;
        make_chunk(&made, HEXR_FLOAT, 90, 60, scales[i]);
        round_trip(&made, 130, NULL);
        assert_true(colour_error(&made) < 0.003);
        free_chunk(&made);
    }
    for (hexr_type type = HEXR_HALF; type <= HEXR_FLOAT; type++) {
        chunk made;
        make_chunk(&made, type, 90, 60, 1);
        set_value(&made, 10, INFINITY);
        set_value(&made, 20, -INFINITY);
        set_value(&made, 30, hx_bits_float(INT32_MAX));
        round_trip(&made, 150, NULL);
        for (size_t i = 10; i <= 30; i += 10) {
            assert_true(fabs(value_at(&made, made.back, i) - (i == 20 ? -65504 : 65504)) <= 64);
        }
        free_chunk(&made);
    }
}

static void one_triple_is_lossy_and_the_unnamed_one_goes_before_all_but_data(void **state)
{
    (void)state;
    static const struct {
        const char *names[6];
        const char *data, *exact; /* a digit for each channel */
    } cases[] = {
        {{"A.B", "A.G", "A.R", "B", "G", "R"}, "000000", "111000"},
        {{"A.B", "A.G", "A.R", "B", "G", "R"}, "000010", "000111"},
        {{"a.B", "a.G", "a.R", "b.B", "b.G", "b.R"}, "000000", "000111"},
        {{"a.B", "a.G", "a.R", "b.B", "b.G", "b.R"}, "111000", "111000"},
        {{"a.b", "a.g", "a.r", "b.blue", "b.green", "b.red"}, "000000", "111111"},
        {{"B", "G", "Y", "a.G", "a.R", "b.B"}, "000000", "111111"},
    };
    for (size_t i = 0; i < HX_COUNT(cases); i++) {
        hexr_channel channels[6];
        bool exact[6];
        for (size_t c = 0; c < 6; c++) {
            channels[c] = (hexr_channel){cases[i].names[c], HEXR_FLOAT, 1, 1, false};
            exact[c] = cases[i].data[c] == '1';
        }
        chunk made;
        make_chunk(&made, HEXR_FLOAT, 300, 6, 1);
        made.block = block_of(channels, 6, (hexr_box){0, 0, 300, 4});
        round_trip(&made, 0, exact);
        hx_codec_find(LJ2K)->spare(channels, 6, exact);
        for (size_t c = 0; c < 6; c++) {
            assert_int_equal(exact[c], cases[i].exact[c] == '1');
            assert_int_equal(exact[c],
                             memcmp(made.raw + 1200 * c, made.back + 1200 * c, 1200) == 0);
        }
        free_chunk(&made);
    }
}

static void an_image_padded_to_one_past_a_multiple_of_32_is_cropped(void **state)
{
    (void)state;
    chunk made;
    make_chunk(&made, HEXR_HALF, 97, 65, 1);
    round_trip(&made, 0, NULL);
    hx_block smaller = block_of(made.channels, 4, (hexr_box){0, 0, 66, 64});
    assert_ok(decode_chunk(LJ2K, &smaller, made.payload, made.size, made.raw));
    for (size_t row = 0; row < 4 * 64; row++) {
        assert_memory_equal(made.raw + row * 2 * 66, made.back + row * 2 * 97, 2 * 66);
    }
    smaller = block_of(made.channels, 4, (hexr_box){0, 0, 65, 64});
    assert_fails(decode_chunk(LJ2K, &smaller, made.payload, made.size, made.raw),
                 HEXR_ERROR_CORRUPT, "97 x 65 does not fit");
    free_chunk(&made);
}

/* There a sample x has 1 + ln(x) / 2.2, or below 1 the 2.2th root of x, as n over a constant. */
static void the_first_form_has_its_curve_outside_the_codestream(void **state)
{
    (void)state;
    const j2k_variant variant = {.style = {0, 5, 5, true, NULL}};
    for (hexr_type type = HEXR_HALF; type <= HEXR_FLOAT; type++) {
        const double unit = type == HEXR_HALF ? 5424.23808866629 : 51961246.180338;
        static const double signals[] = {0, 0.25, -0.5, 1, 2, -4, 6};
        chunk made;
        make_chunk(&made, type, 50, 20, 0);
        for (size_t i = 0; i < HX_COUNT(signals); i++) {
            const int32_t number = (int32_t)(signals[i] * unit);
            memcpy(made.raw + i * hexr_type_size(type), &number, hexr_type_size(type));
        }
        uint8_t *payload = encode_variant(&made.block, made.raw, &variant, &made.size);
        assert_ok(decode_chunk(LJ2K, &made.block, payload, made.size, made.back));
        for (size_t i = 0; i < HX_COUNT(signals); i++) {
            const double size = fabs(signals[i]);
            const double wanted = size <= 1 ? pow(size, 2.2) : exp(2.2 * (size - 1));
            assert_true(fabs(value_at(&made, made.back, i) - copysign(wanted, signals[i])) <=
                        wanted * (type == HEXR_HALF ? 2e-3 : 1e-5));
        }
        free(payload);
        free_chunk(&made);
    }
}

static void a_draft_of_zstd_under_the_same_number_is_named(void **state)
{
    (void)state;
    chunk made;
    make_chunk(&made, HEXR_HALF, 8, 8, 1);
    assert_fails(decode_chunk(LJ2K, &made.block, "zstd-exr\1", 10, made.back),
                 HEXR_ERROR_UNSUPPORTED, "ZSTD");
    free_chunk(&made);
}

static hexr_buffer convert(hexr_buffer input, uint32_t quality, warning_log *log, double *recorded)
{
    const hexr_context context = warning_context(log);
    const hexr_convert_options options = {
        .types = HEXR_TYPES_KEEP, .compression = LJ2K, .quality = quality, .verify = true};
    hexr_reader *reader = NULL;
    hexr_buffer output = {0};
    assert_ok(hexr_reader_open(hexr_from_memory(input.data, input.size),
                               &(hexr_read_options){.context = &context}, &reader, &test_error));
    assert_ok(hexr_convert(reader, hexr_to_memory(&output), &options, NULL, &test_error));
    hexr_reader_close(reader);
    assert_ok(
        hexr_reader_open(hexr_from_memory(output.data, output.size), NULL, &reader, &test_error));
    *recorded = hexr_header_number(hexr_reader_header(reader, 0), "lj2kQuality", 0);
    hexr_reader_close(reader);
    return output;
}

static void the_quality_is_recorded_and_followed_and_only_real_losses_are_warned_of(void **state)
{
    (void)state;
    model file = {0};
    const model_part *part = model_generate(&file, "", (hexr_layout){.data_window = {0, 0, 90, 60}},
                                            "B:f G:f R:f", MODEL_SMOOTH, 1);
    hx_store32(part->levels->samples[0], hx_float_bits(1e9F));
    hx_store32(part->levels->samples[1], hx_float_bits(INFINITY));
    hexr_buffer files[4] = {model_bytes(&file)};
    warning_log log = {0};
    double recorded = 0;
    files[1] = convert(files[0], 0, &log, &recorded);
    assert_true(recorded == 0);
    assert_int_equal(log.count, 1);
    assert_non_null(strstr(log.text, "lj2k cannot keep infinity or NaN"));
    files[2] = convert(files[0], 60, &log, &recorded);
    assert_true(recorded == 60 && files[2].size < files[1].size);
    files[3] = convert(files[2], 0, &log, &recorded);
    assert_true(recorded == 60 && files[3].size < files[2].size * 11 / 10);

    hexr_buffer none = {0};
    assert_fails(model_write(&file, hexr_to_memory(&none), &(hexr_write_options){.quality = 151}, 0,
                             &test_error),
                 HEXR_ERROR_ARGUMENT, "1 to 150");
    for (size_t i = 0; i < HX_COUNT(files); i++) {
        free(files[i].data);
    }
    model_free(&file);
}

#ifdef CASES_DIR
static void every_sample_equals_its_twin(void **state)
{
    (void)state;
    static const char *const names[] = {"lossless_header_ff.lj2k", "lossless_rare_cases.lj2k",
                                        "lossless_wide.lj2k",      "mixed.lj2k",
                                        "old_form_float.lj2k",     "old_form_half.lj2k",
                                        "rgb_float.lj2k",          "rgb_float_two_tables.lj2k",
                                        "rgb_half.lj2k",           "rgb_half_q130.lj2k",
                                        "rgb_half_q45.lj2k",       "rgb_half_tiled.lj2k",
                                        "subsampled_extra.lj2k",   "y_half_lossless.lj2k"};
    for (size_t i = 0; i < HX_COUNT(names); i++) {
        assert_equals_twin(CASES_DIR "/lj2k", names[i]);
    }
}

/* Of a file's first chunk. */
static const uint8_t *first_payload(hexr_buffer file)
{
    size_t at = 0;
    while (at + 8 < file.size && memcmp(file.data + at, "HL\0\0", 4) != 0) {
        at++;
    }
    return file.data + at;
}

/* Not compared: SIZ, since OpenEXR pads; CAP, since it declares fewer lossy planes; the block
 * sizes in COC; and its comments and index. */
static void headers_have_the_fields_of_the_samples(void **state)
{
    (void)state;
    static const char *const paths[] = {CASES_DIR "/lj2k/mixed.lj2k.exr",
                                        CASES_DIR "/lj2k/rgb_half.lj2k.exr",
                                        CASES_DIR "/lj2k/subsampled_extra.lj2k.exr"};
    for (size_t i = 0; i < HX_COUNT(paths); i++) {
        model file;
        assert_ok(model_read(hexr_from_file(paths[i]), NULL, &file, &test_error));
        const hexr_buffer files[2] = {model_bytes(&file), read_file(paths[i])};
        const uint8_t *ours = first_payload(files[0]);
        const uint8_t *theirs = first_payload(files[1]);
        assert_memory_equal(ours, theirs, 8 + 2 * file.parts[0].channel_count);
        assert_memory_equal(ours + find_marker(ours, 4000, HX_J2K_COD),
                            theirs + find_marker(theirs, 4000, HX_J2K_COD), 14);
        /* From past QCD, whose steps may be 1 apart, come QCC and NLT. */
        const size_t start = find_marker(ours, 4000, HX_J2K_QCD) + 37;
        assert_memory_equal(ours + start, theirs + find_marker(theirs, 4000, HX_J2K_QCD) + 37,
                            find_marker(ours, 4000, HX_J2K_SOT) - start);
        free(files[0].data);
        free(files[1].data);
        model_free(&file);
    }
}
#endif

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_default_header_has_the_steps_and_tables_of_openexr),
        cmocka_unit_test(higher_quality_is_larger_and_closer_and_other_channels_stay_exact),
        cmocka_unit_test(chunks_of_any_size_and_sign_stay_close),
        cmocka_unit_test(large_floats_survive_and_infinity_and_nan_become_finite),
        cmocka_unit_test(one_triple_is_lossy_and_the_unnamed_one_goes_before_all_but_data),
        cmocka_unit_test(an_image_padded_to_one_past_a_multiple_of_32_is_cropped),
        cmocka_unit_test(the_first_form_has_its_curve_outside_the_codestream),
        cmocka_unit_test(a_draft_of_zstd_under_the_same_number_is_named),
        cmocka_unit_test(the_quality_is_recorded_and_followed_and_only_real_losses_are_warned_of),
#ifdef CASES_DIR
        cmocka_unit_test(every_sample_equals_its_twin),
        cmocka_unit_test(headers_have_the_fields_of_the_samples),
#endif
    };
    return cmocka_run_group_tests(tests, NULL, release_scratch);
}
