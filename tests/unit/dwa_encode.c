/* The DWA encoder: what it keeps, what it may lose, and what it must never do. */
#include <math.h>
#include <stdlib.h>
#include <zlib.h>

#include "codec/dwa/dwa.h"
#include "codec/filter.h"
#include "half/tables.h"
#include "support/dwa.h"

enum { TABLE = DWA_FIELDS * sizeof(uint64_t) };

static const float levels[] = {0, 5, 45, 250, 2000, 1e5F, 1e7F, 3e38F, INFINITY};

static uint64_t field(dwa_payload payload, size_t index)
{
    return hx_load64(payload.data + index * sizeof(uint64_t));
}

static dwa_pixels round_trip(const dwa_pixels *pixels, dwa_payload payload)
{
    const hx_block *block = &pixels->block;
    const dwa_pixels decoded = dwa_new_pixels(block->channels, block->channel_count, block->box);
    require(payload.size > 0);
    assert_ok(dwa_decode(payload, &decoded));
    return decoded;
}

/* Gentle waves that differ from channel to channel, some of them negative. */
static dwa_pixels smooth_pixels(const hexr_channel *channels, size_t count, hexr_box box)
{
    const dwa_pixels pixels = dwa_new_pixels(channels, count, box);
    for (size_t c = 0; c < count; c++) {
        for (uint32_t y = 0; y < hx_rows(&box, &channels[c]); y++) {
            for (uint32_t x = 0; x < hx_columns(&box, &channels[c]); x++) {
                const float wave = 2 + sinf(0.2F * (float)x + 0.1F * (float)(y * (c % 3)));
                dwa_set(&pixels, c, x, y, wave * (float)(c + 1) * (c == 4 ? -0.1F : 0.1F));
            }
        }
    }
    return pixels;
}

/* The largest relative error of the lossy channels. All others must be exact. */
static float worst_error(const dwa_pixels *pixels, dwa_payload payload)
{
    const hx_block *block = &pixels->block;
    const dwa_pixels decoded = round_trip(pixels, payload);
    float worst = 0;
    for (size_t c = 0; c < block->channel_count; c++) {
        const hexr_channel *channel = &block->channels[c];
        const uint32_t width = hx_columns(&block->box, channel);
        for (uint32_t i = 0; i < width * hx_rows(&block->box, channel); i++) {
            const float before = dwa_get(pixels, c, i % width, i / width);
            const float after = dwa_get(&decoded, c, i % width, i / width);
            assert_true(hx_dwa_is_lossy(channel) || hx_float_bits(before) == hx_float_bits(after));
            if (!isnan(before)) {
                assert_true(isfinite(after));
                worst = fmaxf(worst, fabsf(after - before) / (fabsf(before) + 0.1F));
            }
        }
    }
    free(decoded.raw);
    return worst;
}

static void only_colour_suffixes_are_lossy(void **state)
{
    (void)state;
    const char *const lossy[] = {"R", "G", "B", "Y", "RY", "BY", "normal.Y", "a.b.R", ".G"};
    const char *const exact[] = {"A", "Z", "r", "red", "RR", "R.x", "R.", "AR", "mask.A"};
    for (size_t i = 0; i < HX_COUNT(lossy); i++) {
        assert_true(hx_dwa_is_lossy(&DWA_CHANNEL(lossy[i], HEXR_HALF)));
        assert_true(hx_dwa_is_lossy(&DWA_CHANNEL(lossy[i], HEXR_FLOAT)));
        assert_false(hx_dwa_is_lossy(&DWA_CHANNEL(lossy[i], HEXR_UINT)));
        assert_false(hx_dwa_is_lossy(&DWA_CHANNEL(exact[i], HEXR_HALF)));
    }
}

static void any_channels_and_size_come_back_closely(void **state)
{
    (void)state;
    const hexr_channel channels[] = {
        {"A", HEXR_FLOAT, 1, 1, false},  {"B", HEXR_HALF, 1, 1, false},
        {"BY", HEXR_HALF, 2, 2, true},   {"G", HEXR_FLOAT, 1, 1, false},
        {"R", HEXR_HALF, 1, 1, false},   {"Y", HEXR_UINT, 1, 1, false},
        {"Z", HEXR_HALF, 3, 1, false},   {"x.A", HEXR_HALF, 1, 2, false},
        {"x.B", HEXR_HALF, 1, 1, false}, {"x.G", HEXR_FLOAT, 1, 64, false},
        {"x.R", HEXR_HALF, 1, 1, false}};
    const hexr_box boxes[] = {{0, 0, 16, 16},  {-6, -7, 129, 32}, {1, 1, 259, 3},
                              {0, 63, 3, 256}, {0, 5, 300, 1},    {1, 0, 1, 256}};
    for (size_t i = 0; i < HX_COUNT(boxes); i++) {
        const dwa_pixels pixels = smooth_pixels(channels, HX_COUNT(channels), boxes[i]);
        const dwa_payload fine = dwa_encode(&pixels, 5);
        const dwa_payload usual = dwa_encode(&pixels, 45);
        assert_true(worst_error(&pixels, fine) < 0.008F);
        assert_true(worst_error(&pixels, usual) < 0.035F);
        assert_true(usual.size < fine.size);
        free(fine.data);
        free(usual.data);
        free(pixels.raw);
    }
}

static void a_chunk_that_would_grow_is_left_raw(void **state)
{
    (void)state;
    uint64_t seed = 1;
    const hexr_channel channels[] = {DWA_CHANNEL("A", HEXR_UINT), DWA_CHANNEL("Z", HEXR_UINT)};
    for (uint32_t width = 1; width < 40; width++) {
        const dwa_pixels pixels = dwa_new_pixels(channels, 2, (hexr_box){0, 0, width, 1});
        for (size_t i = 0; i < pixels.block.size; i++) {
            pixels.raw[i] = (uint8_t)random_bits(&seed);
        }
        const dwa_payload payload = dwa_encode(&pixels, 45);
        assert_int_equal(payload.size, 0);
        free(payload.data);
        free(pixels.raw);
    }
}

static void check_rule_table(const char *const *names, size_t count, const char *table)
{
    hexr_channel channels[8];
    for (size_t c = 0; c < count; c++) {
        channels[c] = DWA_CHANNEL(names[c], HEXR_HALF);
    }
    const dwa_pixels pixels = smooth_pixels(channels, count, (hexr_box){0, 0, 24, 16});
    const dwa_payload payload = dwa_encode(&pixels, 45);
    assert_true(worst_error(&pixels, payload) < 0.035F);
    assert_memory_equal(payload.data + TABLE, table, (size_t)table[0]);
    free(payload.data);
    free(pixels.raw);
}

static void triplets_are_used_only_where_both_orders_agree(void **state)
{
    (void)state;
    typedef const char *const names[];
    const char *triplets = "\x0E\0R\0\x14\1G\0\x24\1B\0\x34\1";
    const char *singles = "\x0E\0R\0\4\1G\0\4\1B\0\4\1";
    check_rule_table((names){"A", "B", "G", "R"}, 4, "\x12\0R\0\x14\1G\0\x24\1B\0\x34\1A\0\x08\1");
    check_rule_table((names){"B", "G", "R", "a.B", "a.G", "a.R"}, 6, triplets);
    check_rule_table((names){"AO.B", "AO.G", "AO.R", "B", "G", "R"}, 6, singles);
    check_rule_table((names){"AA", "AO.B", "AO.G", "AO.R", "B", "G", "R"}, 7, triplets);
    check_rule_table((names){"a-b.B", "a-b.G", "a-b.R", "a.B", "a.G", "a.R"}, 6, singles);
    check_rule_table((names){"a.A.B", "a.A.G", "a.A.R", "a.B", "a.G", "a.R"}, 6, singles);
    check_rule_table((names){"a.B", "a.C.B", "a.C.G", "a.C.R", "a.G", "a.R"}, 6, triplets);
    check_rule_table((names){".R", "B", "G"}, 3, singles);
}

static void *inflated(const uint8_t *stream, uint64_t stored, uint64_t size)
{
    uLongf length = (uLongf)size;
    uint8_t *bytes = zeroed((size_t)size + HX_PADDING, 1);
    require(uncompress(bytes, &length, stream, (uLong)stored) == Z_OK && length == size);
    return bytes;
}

/* The largest magnitude before the transfer curve that an exact decoder finds in
 * a tile of one unit and few AC words. */
static double exact_peak(dwa_payload payload, size_t components)
{
    require(field(payload, DWA_AC_METHOD) == 1 && components > 0);
    const size_t count = (size_t)field(payload, DWA_DC_COUNT);
    const uint8_t *sections = payload.data + TABLE + hx_load16(payload.data + TABLE);
    uint16_t *ac =
        inflated(sections, field(payload, DWA_AC_STORED), 2 * field(payload, DWA_AC_COUNT));
    uint8_t *filtered = inflated(sections + field(payload, DWA_AC_STORED),
                                 field(payload, DWA_DC_STORED), 2 * count);
    uint16_t *dc = zeroed(count + HX_PADDING, sizeof *dc);
    hx_unfilter((uint8_t *)dc, filtered, 2 * count);
    double peak = 0;
    const uint16_t *words = ac;
    for (size_t block = 0; block < count / components; block++) {
        double samples[3][8][8];
        words = dwa_reference_block(dc + block, count / components, words, components, samples);
        for (size_t i = 0; i < components * 64; i++) {
            peak = fmax(peak, fabs(samples[i / 64][i / 8 % 8][i % 8]));
        }
    }
    free(dc);
    free(filtered);
    free(ac);
    return peak;
}

/* Extreme values: alone in the dark, mixed at random, in stripes, or throughout. */
static void fill_extremes(const dwa_pixels *pixels, int pattern, float bright, uint64_t *seed)
{
    const hexr_box box = pixels->block.box;
    for (size_t c = 0; c < pixels->block.channel_count; c++) {
        for (uint32_t i = 0; i < box.width * box.height; i++) {
            const bool lit[] = {i == 20 + c, i < 2 * box.width && random_below(seed, 2) == 0,
                                (i % box.width + c) % 5 < 3, true};
            const float sign = pattern == 1 && random_below(seed, 4) == 0 ? -1.0F : 1.0F;
            dwa_set(pixels, c, i % box.width, i / box.width, lit[pattern] ? sign * bright : 0.01F);
        }
    }
}

/* Returns whether the chunk was coded at all. */
static bool check_extremes(const dwa_pixels *pixels, float level)
{
    const hexr_box box = pixels->block.box;
    dwa_pixels tile = *pixels;
    tile.block.tiled = true;
    const dwa_payload payload = dwa_encode(&tile, level);
    if (payload.size > 0) {
        const dwa_pixels decoded = round_trip(pixels, payload);
        for (size_t c = 0; c < pixels->block.channel_count; c++) {
            for (uint32_t i = 0; i < box.width * box.height; i++) {
                const float before = dwa_get(pixels, c, i % box.width, i / box.width);
                const float after = dwa_get(&decoded, c, i % box.width, i / box.width);
                assert_true(isfinite(after));
                assert_true(fabsf(before) < 65504 || after * copysignf(1, before) > 58000);
            }
        }
        /* Infinity starts at 6.041, which leaves room for any decoder's errors. */
        assert_true(exact_peak(payload, pixels->block.channel_count) < 6.038);
        free(decoded.raw);
    }
    free(payload.data);
    return payload.size > 0;
}

static void bright_stays_finite_and_infinite_stays_bright(void **state)
{
    (void)state;
    const hexr_channel channels[] = {DWA_CHANNEL("B", HEXR_HALF), DWA_CHANNEL("G", HEXR_FLOAT),
                                     DWA_CHANNEL("R", HEXR_HALF)};
    const float brights[] = {INFINITY, -INFINITY, 1e30F, 65504, 64000, -55000, 30000, 500};
    const hexr_box boxes[] = {{0, 0, 16, 16}, {0, 0, 11, 23}, {0, 0, 71, 5}};
    uint64_t seed = 2;
    size_t coded = 0;
    for (size_t i = 0; i < HX_COUNT(levels) * HX_COUNT(brights) * 8; i++) {
        const hexr_box box = boxes[random_below(&seed, HX_COUNT(boxes))];
        const dwa_pixels pixels = i % 2 == 0 ? dwa_new_pixels(channels, 3, box)
                                             : dwa_new_pixels(channels + i / 2 % 2, 1, box);
        fill_extremes(&pixels, (int)(i / 2 % 4), brights[i / 8 % HX_COUNT(brights)], &seed);
        coded += check_extremes(&pixels, levels[i / 8 / HX_COUNT(brights)]);
        free(pixels.raw);
    }
    assert_true(coded > HX_COUNT(levels) * HX_COUNT(brights) * 6);
}

static void linear_channels_never_overflow(void **state)
{
    (void)state;
    const hexr_channel channels[] = {{"BY", HEXR_HALF, 1, 1, true}, {"RY", HEXR_FLOAT, 1, 1, true}};
    const float brights[] = {4096, -8200, 65504, 1e30F, INFINITY};
    uint64_t seed = 3;
    for (size_t i = 0; i < HX_COUNT(levels) * HX_COUNT(brights) * 4; i++) {
        const float bright = brights[i / 4 % HX_COUNT(brights)];
        const dwa_pixels pixels = dwa_new_pixels(channels + i % 2, 1, (hexr_box){0, 0, 40, 24});
        fill_extremes(&pixels, (int)((i + i / 20) % 4), bright, &seed);
        const dwa_payload payload = dwa_encode(&pixels, levels[i / 4 / HX_COUNT(brights)]);
        if (payload.size > 0) {
            const dwa_pixels decoded = round_trip(&pixels, payload);
            for (uint32_t at = 0; at < 40 * 24; at++) {
                const float after = dwa_get(&decoded, 0, at % 40, at / 40);
                /* What the transform cannot carry is kept exactly. */
                assert_true(bright == 4096 ? isfinite(after)
                                           : after == dwa_get(&pixels, 0, at % 40, at / 40));
            }
            free(decoded.raw);
        }
        assert_true(payload.size > 0 || bright == 4096);
        free(payload.data);
        free(pixels.raw);
    }
}

static void a_nan_spares_its_neighbours(void **state)
{
    (void)state;
    const hexr_channel channels[] = {{"B", HEXR_HALF, 1, 1, false},
                                     {"BY", HEXR_HALF, 1, 1, true},
                                     {"G", HEXR_FLOAT, 1, 1, false},
                                     {"R", HEXR_HALF, 1, 1, false},
                                     {"RY", HEXR_FLOAT, 1, 1, true}};
    const dwa_pixels pixels = smooth_pixels(channels, 5, (hexr_box){0, 0, 43, 16});
    for (uint32_t c = 0; c < 5; c++) {
        dwa_set(&pixels, c, 10 * c + 2, 3, c % 2 == 0 ? NAN : -NAN);
    }
    const dwa_payload payload = dwa_encode(&pixels, 45);
    assert_true(worst_error(&pixels, payload) < 0.035F);
    free(payload.data);
    free(pixels.raw);
}

static void the_emptiest_chunk_is_within_the_greatest_ratio(void **state)
{
    (void)state;
    const dwa_pixels pixels =
        dwa_new_pixels(&DWA_CHANNEL("Y", HEXR_FLOAT), 1, (hexr_box){0, 0, 4096, 256});
    const dwa_payload payload = dwa_encode(&pixels, 45);
    assert_in_range(payload.size,
                    pixels.block.size / hx_codec_find(HEXR_COMPRESSION_DWAB)->greatest_ratio, 1000);
    free(payload.data);
    free(pixels.raw);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_colour_suffixes_are_lossy),
        cmocka_unit_test(any_channels_and_size_come_back_closely),
        cmocka_unit_test(a_chunk_that_would_grow_is_left_raw),
        cmocka_unit_test(triplets_are_used_only_where_both_orders_agree),
        cmocka_unit_test(bright_stays_finite_and_infinite_stays_bright),
        cmocka_unit_test(linear_channels_never_overflow),
        cmocka_unit_test(a_nan_spares_its_neighbours),
        cmocka_unit_test(the_emptiest_chunk_is_within_the_greatest_ratio),
    };
    return cmocka_run_group_tests(tests, NULL, release_scratch);
}
