/* The DWA decoder, on chunks that are built here from the format's description. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <zlib.h>

#include "codec/dwa/dwa.h"
#include "half/tables.h"
#include "support/dwa.h"

#define RULES(text) .rules = (text), .rules_size = sizeof(text) - 1
#define RGB_RULES "R\0\x14\1G\0\x24\1B\0\x34\1"

enum { END = 0xFF00, ROOM = 1 << 17 };

typedef struct parts {
    uint64_t version;
    const char *rules;
    const uint8_t *unknown, *packets;
    const uint16_t *dc, *ac;
    size_t rules_size, unknown_size, packets_size, rle_size, dc_count, ac_count;
} parts;

static uint64_t append_zlib(dwa_payload *payload, const void *bytes, size_t size)
{
    uLongf stored = 0;
    if (size > 0) {
        stored = (uLongf)(ROOM - payload->size);
        require(compress(payload->data + payload->size, &stored, bytes, (uLong)size) == Z_OK);
    }
    payload->size += stored;
    return stored;
}

static dwa_payload build(parts from)
{
    dwa_payload payload = {zeroed(ROOM, 1), DWA_FIELDS * sizeof(uint64_t)};
    if (from.rules != NULL) {
        hx_store16(payload.data + payload.size, (uint16_t)(from.rules_size + 2));
        memcpy(payload.data + payload.size + 2, from.rules, from.rules_size);
        payload.size += from.rules_size + 2;
    }
    uint8_t *filtered = zeroed(from.dc_count, 2);
    for (size_t i = 0, before = 128; i < 2 * from.dc_count; i++) {
        const uint8_t byte =
            (uint8_t)(i < from.dc_count ? from.dc[i] : from.dc[i - from.dc_count] >> 8);
        filtered[i] = (uint8_t)(byte - before + 128);
        before = byte;
    }
    uint64_t fields[DWA_FIELDS] = {[DWA_VERSION] = from.rules != NULL ? 2 : from.version,
                                   [DWA_UNKNOWN_SIZE] = from.unknown_size,
                                   [DWA_PACKETS_SIZE] = from.packets_size,
                                   [DWA_RLE_SIZE] = from.rle_size,
                                   [DWA_AC_COUNT] = from.ac_count,
                                   [DWA_DC_COUNT] = from.dc_count,
                                   [DWA_AC_METHOD] = 1};
    fields[DWA_UNKNOWN_STORED] = append_zlib(&payload, from.unknown, from.unknown_size);
    fields[DWA_AC_STORED] = append_zlib(&payload, from.ac, 2 * from.ac_count);
    fields[DWA_DC_STORED] = append_zlib(&payload, filtered, 2 * from.dc_count);
    fields[DWA_RLE_STORED] = append_zlib(&payload, from.packets, from.packets_size);
    memcpy(payload.data, fields, sizeof fields);
    free(filtered);
    return payload;
}

static hexr_status decode_parts(parts from, const dwa_pixels *pixels)
{
    const dwa_payload payload = build(from);
    const hexr_status status = dwa_decode(payload, pixels);
    free(payload.data);
    return status;
}

/* Coefficients, lone zeros and runs, with or without an end word. Some blocks are flat. */
static uint16_t *random_ac(uint16_t *ac, bool flat, uint64_t *seed)
{
    const uint32_t last = flat ? 1 : 1 + random_below(seed, 90);
    uint32_t k = 1;
    while (k < HX_MIN(last, 64)) {
        const uint32_t run = random_below(seed, 4) == 0 ? 1 + random_below(seed, 9) : 0;
        const uint16_t literal = hx_narrow((random_unit(seed) - 0.5F) / (float)k);
        *ac++ = run > 0 ? (uint16_t)(END + run) : random_below(seed, 9) == 0 ? 0 : literal;
        k += HX_MAX(run, 1);
    }
    if (k < 64) {
        *ac++ = END;
    }
    return ac;
}

/* `order` lists the unit's channels. Returns how many samples are not exactly the reference's. */
static size_t compare_unit(const dwa_pixels *pixels, const size_t *order, size_t components,
                           const uint16_t *dc, const uint16_t *ac)
{
    const hexr_box box = pixels->block.box;
    const uint32_t across = (box.width + 7) / 8;
    const uint32_t blocks = across * ((box.height + 7) / 8);
    const bool linear = components == 1 && pixels->block.channels[order[0]].perceptually_linear;
    size_t inexact = 0;
    for (uint32_t block = 0; block < blocks; block++) {
        double samples[3][8][8];
        ac = dwa_reference_block(dc + block, blocks, ac, components, samples);
        for (uint32_t i = 0; i < components * 64; i++) {
            const uint32_t x = block % across * 8 + i % 8;
            const uint32_t y = block / across * 8 + i / 8 % 8;
            const double sample = samples[i / 64][y % 8][x % 8];
            const float wanted =
                linear ? hx_widen(hx_narrow((float)sample)) : dwa_reference_linear(sample);
            if (x < box.width && y < box.height) {
                const float got = dwa_get(pixels, order[i / 64], x, y);
                assert_true(fabsf(got - wanted) <= 0.01F * fabsf(wanted) + 0x1p-18F);
                inexact += got != wanted;
            }
        }
    }
    return inexact;
}

static void check_random_unit(const hexr_channel *channels, size_t components, parts from)
{
    enum { BLOCKS = 19 * 3 };
    static const size_t orders[2][3] = {{0}, {2, 1, 0}};
    uint64_t seed = components;
    uint16_t dc[3 * BLOCKS];
    uint16_t ac[3 * BLOCKS * 63];
    uint16_t *end = ac;
    for (size_t i = 0; i < components * BLOCKS; i++) {
        dc[i] = hx_narrow(i < BLOCKS ? 30 * random_unit(&seed) - 6 : random_unit(&seed) - 0.5F);
        end = random_ac(end, i / components % 5 == 0, &seed);
    }
    from.dc = dc;
    from.dc_count = components * BLOCKS;
    from.ac = ac;
    from.ac_count = (size_t)(end - ac);
    const dwa_pixels pixels = dwa_new_pixels(channels, components, (hexr_box){-3, 5, 147, 21});
    assert_ok(decode_parts(from, &pixels));
    const size_t inexact = compare_unit(&pixels, orders[components / 3], components, dc, ac);
    assert_true(inexact < components * 147 * 21 / 100);
    free(pixels.raw);
}

static void triplets_match_a_double_precision_decoder(void **state)
{
    (void)state;
    /* Types may mix, and a triplet ignores the hint of linearity. */
    const hexr_channel channels[] = {
        DWA_CHANNEL("B", HEXR_HALF), DWA_CHANNEL("G", HEXR_FLOAT), {"R", HEXR_HALF, 1, 1, true}};
    check_random_unit(channels, 3, (parts){RULES(RGB_RULES "G\0\x24\2")});
}

static void singles_match_a_double_precision_decoder(void **state)
{
    (void)state;
    check_random_unit(&DWA_CHANNEL("Y", HEXR_HALF), 1, (parts){RULES("Y\0\4\1")});
    check_random_unit(&(hexr_channel){"RY", HEXR_FLOAT, 1, 1, true}, 1, (parts){RULES("RY\0\4\2")});
}

static void old_versions_use_the_legacy_rules(void **state)
{
    (void)state;
    const hexr_channel channels[] = {DWA_CHANNEL("x.BLU", HEXR_HALF),
                                     DWA_CHANNEL("x.Green", HEXR_FLOAT),
                                     DWA_CHANNEL("x.r", HEXR_HALF)};
    check_random_unit(channels, 3, (parts){.version = 0});
    check_random_unit(channels, 3, (parts){.version = 1});
    check_random_unit(&DWA_CHANNEL("by", HEXR_HALF), 1, (parts){.version = 1});
}

/* Decodes one flat block for each half channel. Channel c must come from the
 * component whose DC word is `wanted[c]`, with chroma all zero. */
static void check_flat_channels(const char *const *names, size_t count, parts from,
                                const uint16_t *dc, const uint16_t *wanted)
{
    hexr_channel *channels = zeroed(count, sizeof *channels);
    uint16_t *ac = zeroed(count, sizeof *ac);
    for (size_t c = 0; c < count; c++) {
        channels[c] = DWA_CHANNEL(names[c], HEXR_HALF);
        ac[c] = END;
    }
    from.dc = dc;
    from.ac = ac;
    from.dc_count = from.ac_count = count;
    const dwa_pixels pixels = dwa_new_pixels(channels, count, (hexr_box){0, 0, 1, 1});
    assert_ok(decode_parts(from, &pixels));
    for (size_t c = 0; c < count; c++) {
        assert_true(hx_widen(hx_load16(pixels.raw + 2 * c)) ==
                    dwa_reference_linear(hx_widen(wanted[c]) / 8));
    }
    free(pixels.raw);
    free(ac);
    free(channels);
}

static void triplets_come_as_their_layers_first_appear(void **state)
{
    (void)state;
    enum { P = 0x4000, Q = 0x4400, R = 0x4800, S = 0x4A00, T = 0x4C00 };
    /* By name the unnamed layer would be first, and "a" before "a.C". */
    const char *const names[] = {"AO.B", "AO.G",  "AO.R",  "B",     "G",   "R",   "Y",
                                 "a.BY", "a.C.B", "a.C.G", "a.C.R", "a.G", "a.R", "a.Z"};
    const uint16_t dc[] = {P, 0, 0, Q, 0, 0, R, 0, 0, S, 0, 0, T, P};
    const uint16_t wanted[] = {P, P, P, Q, Q, Q, T, P, S, S, S, R, R, R};
    check_flat_channels(names, HX_COUNT(names),
                        (parts){RULES(RGB_RULES "Z\0\x34\1Y\0\4\1BY\0\4\1")}, dc, wanted);
}

static void thousands_of_layers_keep_their_channels(void **state)
{
    (void)state;
    enum { COUNT = 3 * 4000 };
    static char text[COUNT][16];
    static const char *names[COUNT];
    static uint16_t dc[COUNT];
    static uint16_t wanted[COUNT];
    for (int c = 0; c < COUNT; c++) {
        snprintf(text[c], sizeof text[c], "layer%04d.%c", c / 3, "BGR"[c % 3]);
        names[c] = text[c];
        wanted[c] = (uint16_t)(0x3800 + c / 3);
        dc[c] = c % 3 == 0 ? wanted[c] : 0;
    }
    check_flat_channels(names, COUNT, (parts){RULES(RGB_RULES)}, dc, wanted);
}

static void lossless_planes_follow_the_last_matching_rule(void **state)
{
    (void)state;
    const hexr_channel channels[] = {
        DWA_CHANNEL("A", HEXR_HALF), {"R", HEXR_HALF, 2, 2, false}, DWA_CHANNEL("id", HEXR_UINT)};
    const uint8_t unknown[] = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10};
    const uint8_t packets[] = {0xFC, 11, 12, 13, 14, 3, 20, 7, 0};
    const uint8_t wanted[] = {1, 2, 3, 4, 11, 20, 0,  0,  12, 20, 0,  0, /* the odd line */
                              5, 6, 7, 8, 9,  10, 13, 20, 0,  0,  14, 20, 0, 0};
    /* "A" has a rule only for another type, and "R" a later one that undoes the first. */
    const parts from = {RULES("A\0\x08\2R\0\x14\1R\0\0\1ID\0\x09\0"),
                        .unknown = unknown,
                        .unknown_size = sizeof unknown,
                        .packets = packets,
                        .packets_size = sizeof packets,
                        .rle_size = 16};
    const dwa_pixels pixels = dwa_new_pixels(channels, 3, (hexr_box){0, -1, 2, 2});
    dwa_payload payload = build(from);
    payload.size++; /* the spare byte of many real files */
    assert_ok(dwa_decode(payload, &pixels));
    assert_int_equal(pixels.block.size, sizeof wanted);
    assert_memory_equal(pixels.raw, wanted, sizeof wanted);
    free(payload.data);
    free(pixels.raw);
}

static void non_finite_coefficients_give_defined_samples(void **state)
{
    (void)state;
    const hexr_channel channels[] = {{"RY", HEXR_HALF, 1, 1, true}, DWA_CHANNEL("Y", HEXR_HALF)};
    const uint16_t dc[] = {0xFD55, 0x7C00};
    const uint16_t ac[] = {0x7E01, END, 0xFC00, END};
    const dwa_pixels pixels = dwa_new_pixels(channels, 2, (hexr_box){0, 0, 8, 8});
    const parts from = {.version = 1, .dc = dc, .dc_count = 2, .ac = ac, .ac_count = 4};
    assert_ok(decode_parts(from, &pixels));
    for (uint32_t i = 0; i < 64; i++) {
        assert_int_equal(hx_load16(dwa_sample(&pixels, 0, i % 8, i / 8)), 0x7E00);
        assert_int_equal(hx_load16(dwa_sample(&pixels, 1, i % 8, i / 8)), 0);
    }
    free(pixels.raw);
}

static void bad_rules_are_refused_by_name(void **state)
{
    (void)state;
    char long_rule[132] = {[130] = 4, [131] = 1};
    memset(long_rule, 'x', 129);
    const struct {
        parts from;
        const char *words;
    } cases[] = {
        {{RULES("R")}, "past the end of its table"},
        {{RULES("R\0\x14")}, "past the end of its table"},
        {{RULES("R\0\x44\1")}, "slot 4"},
        {{RULES("R\0\x0C\1")}, "class 3"},
        {{RULES("R\0\x14\3")}, "type 3"},
        {{.rules = long_rule, .rules_size = sizeof long_rule}, "suffix of 129 bytes"},
        {{RULES("id\0\4\0")}, "uint channel \"id\""},
        {{RULES(RGB_RULES "G\0\x08\1")}, "\"G\" in a colour triplet but"},
        {{RULES(RGB_RULES "R\0\x24\1")}, "\"R\" in a colour triplet twice"},
    };
    const hexr_channel channels[] = {DWA_CHANNEL("B", HEXR_HALF), DWA_CHANNEL("G", HEXR_HALF),
                                     DWA_CHANNEL("R", HEXR_HALF), DWA_CHANNEL("id", HEXR_UINT)};
    const dwa_pixels pixels = dwa_new_pixels(channels, 4, (hexr_box){0, 0, 8, 8});
    for (size_t i = 0; i < HX_COUNT(cases); i++) {
        assert_fails(decode_parts(cases[i].from, &pixels), HEXR_ERROR_CORRUPT, cases[i].words);
    }
    free(pixels.raw);
}

static void bad_headers_are_refused_by_name(void **state)
{
    (void)state;
    static const struct {
        size_t field;
        uint64_t value;
        const char *words;
    } cases[] = {
        {DWA_VERSION, 3, "version is 3"},
        {DWA_UNKNOWN_SIZE, 3, "3 bytes of unknown channels"},
        {DWA_UNKNOWN_STORED, UINT64_MAX, "unknown section runs past"},
        {DWA_UNKNOWN_STORED, 0, "unknown section is missing"},
        {DWA_AC_STORED, 1000, "AC section runs past"},
        {DWA_DC_STORED, 4, "DC section"},
        {DWA_RLE_STORED, 0, "RLE section is missing"},
        {DWA_PACKETS_SIZE, 5, "5 bytes of RLE packets"},
        {DWA_RLE_SIZE, 1ULL << 40, "bytes of RLE channels"},
        {DWA_AC_COUNT, 0, "0 AC words"},
        {DWA_AC_COUNT, 64, "at most 63"},
        {DWA_AC_COUNT, 3, "AC section"},
        {DWA_DC_COUNT, 2, "2 DC words"},
        {DWA_AC_METHOD, 0, "AC section"},
        {DWA_AC_METHOD, 2, "unknown coding 2"},
        {DWA_FIELDS, 1, "impossible size of 1"},
        {DWA_FIELDS, 5000, "impossible size of 5000"},
    };
    const hexr_channel channels[] = {DWA_CHANNEL("A", HEXR_HALF), DWA_CHANNEL("Y", HEXR_HALF),
                                     DWA_CHANNEL("Z", HEXR_HALF)};
    const dwa_pixels pixels = dwa_new_pixels(channels, 3, (hexr_box){0, 0, 1, 1});
    parts from = {RULES("Y\0\4\1A\0\x08\1"),
                  .unknown = (const uint8_t[]){1, 2},
                  .unknown_size = 2,
                  .packets = (const uint8_t[]){1, 7},
                  .packets_size = 2,
                  .rle_size = 2,
                  .dc = (const uint16_t[]){0x4800},
                  .dc_count = 1,
                  .ac = (const uint16_t[]){0x3000, 0xFFFF},
                  .ac_count = 2};
    assert_ok(decode_parts(from, &pixels));
    for (size_t i = 0; i < HX_COUNT(cases); i++) {
        const dwa_payload payload = build(from);
        hx_store64(payload.data + cases[i].field * sizeof(uint64_t), cases[i].value);
        assert_fails(dwa_decode(payload, &pixels), HEXR_ERROR_CORRUPT, cases[i].words);
        free(payload.data);
    }
    from.ac_count = 1;
    assert_fails(decode_parts(from, &pixels), HEXR_ERROR_CORRUPT, "ends before channel \"Y\"");
    from.packets = (const uint8_t[]){2, 7};
    assert_fails(decode_parts(from, &pixels), HEXR_ERROR_CORRUPT, "RLE section");
    free(pixels.raw);
}

static dwa_pixels noisy_pixels(hexr_box box, uint64_t *seed)
{
    static const hexr_channel channels[] = {
        {"A", HEXR_HALF, 1, 1, false},  {"B", HEXR_HALF, 1, 1, false},
        {"G", HEXR_FLOAT, 1, 1, false}, {"R", HEXR_HALF, 1, 1, false},
        {"RY", HEXR_HALF, 1, 1, true},  {"Z", HEXR_FLOAT, 1, 1, false}};
    const dwa_pixels pixels = dwa_new_pixels(channels, HX_COUNT(channels), box);
    for (uint32_t i = 0; i < HX_COUNT(channels) * box.width * box.height; i++) {
        dwa_set(&pixels, i % 6, i / 6 % box.width, i / 6 / box.width,
                1 + (float)random_below(seed, 4) / 64);
    }
    return pixels;
}

static void damaged_payloads_fail_cleanly(void **state)
{
    (void)state;
    uint64_t seed = 7;
    /* Few AC words are deflated in a tile, and Huffman-coded in scanlines. */
    for (uint32_t tiled = 0; tiled < 2; tiled++) {
        dwa_pixels pixels = noisy_pixels((hexr_box){0, 0, tiled ? 11 : 33, 19}, &seed);
        pixels.block.tiled = tiled;
        const dwa_payload payload = dwa_encode(&pixels, 10);
        require(payload.size > 0);
        assert_int_equal(payload.data[DWA_AC_METHOD * sizeof(uint64_t)], tiled);
        assert_in_range(hx_load64(payload.data + DWA_AC_COUNT * sizeof(uint64_t)), 1, 4095);
        for (size_t size = 1; size < payload.size; size++) {
            assert_fails(dwa_decode((dwa_payload){payload.data, size}, &pixels), HEXR_ERROR_CORRUPT,
                         "DWA");
        }
        for (int round = 0; round < 600; round++) {
            const size_t at = random_below(&seed, round % 2 == 0 ? 160 : (uint32_t)payload.size);
            const uint8_t change = (uint8_t)(1U << random_below(&seed, 8));
            payload.data[at] ^= change;
            const hexr_status status = dwa_decode(payload, &pixels);
            assert_true(status == HEXR_OK || status == HEXR_ERROR_CORRUPT);
            payload.data[at] ^= change;
        }
        free(payload.data);
        free(pixels.raw);
    }
}

static void a_batch_decodes_as_its_chunks_do_alone(void **state)
{
    (void)state;
    uint64_t seed = 8;
    dwa_pixels alone[HX_LARGEST_BATCH];
    dwa_payload payloads[HX_LARGEST_BATCH];
    hx_decode_job jobs[HX_LARGEST_BATCH];
    for (uint32_t i = 0; i < HX_LARGEST_BATCH; i++) {
        alone[i] = noisy_pixels((hexr_box){0, 0, i % 2 == 0 ? 140 + i : 12, 20 - i}, &seed);
        payloads[i] = dwa_encode(&alone[i], 10);
        assert_ok(dwa_decode(payloads[i], &alone[i]));
        jobs[i] = (hx_decode_job){alone[i].block, payloads[i].data, payloads[i].size,
                                  zeroed(alone[i].block.size + HX_PADDING, 1), NULL};
    }
    assert_ok(hx_dwa_decode(empty_scratch(), jobs, HX_LARGEST_BATCH, &test_error));
    for (size_t i = 0; i < HX_LARGEST_BATCH; i++) {
        assert_memory_equal(jobs[i].raw, alone[i].raw, alone[i].block.size);
        free(jobs[i].raw);
        free(payloads[i].data);
        free(alone[i].raw);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(triplets_match_a_double_precision_decoder),
        cmocka_unit_test(singles_match_a_double_precision_decoder),
        cmocka_unit_test(old_versions_use_the_legacy_rules),
        cmocka_unit_test(triplets_come_as_their_layers_first_appear),
        cmocka_unit_test(thousands_of_layers_keep_their_channels),
        cmocka_unit_test(lossless_planes_follow_the_last_matching_rule),
        cmocka_unit_test(non_finite_coefficients_give_defined_samples),
        cmocka_unit_test(bad_rules_are_refused_by_name),
        cmocka_unit_test(bad_headers_are_refused_by_name),
        cmocka_unit_test(damaged_payloads_fail_cleanly),
        cmocka_unit_test(a_batch_decodes_as_its_chunks_do_alone),
    };
    return cmocka_run_group_tests(tests, NULL, release_scratch);
}
