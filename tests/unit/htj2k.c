/* HTJ2K: the block coder, the forms of codestream that are read, and those that are refused. */
#include "codec/htj2k/block/block.h"
#include "codec/htj2k/codestream.h"
#include "support/chunk.h"
#include "support/jpeg2000.h"
#include "support/model.h"

#include <stdio.h>
#include <stdlib.h>

#define HTJ2K HEXR_COMPRESSION_HTJ2K256

static const hexr_channel mixed[] = {
    {"A", HEXR_HALF, 1, 1, false}, {"B", HEXR_HALF, 1, 1, false},  {"G", HEXR_HALF, 1, 1, false},
    {"R", HEXR_HALF, 1, 1, false}, {"Z", HEXR_FLOAT, 1, 1, false}, {"id", HEXR_UINT, 1, 1, false}};

/* Flat stretches, between which samples change in up to this many bits. For free(). */
static uint8_t *make_samples(const hx_block *block, uint32_t bits, uint64_t seed)
{
    uint8_t *raw = padded(NULL, block->size);
    for (size_t i = 0; i < block->size / 2; i++) {
        const uint32_t noise = i / 50 % 3 == 0 ? random_below(&seed, 1U << bits) : 0;
        hx_store16(raw + 2 * i, (uint16_t)(0x3C00 ^ noise));
    }
    return raw;
}

static void assert_decodes(const hx_block *block, const uint8_t *payload, size_t size,
                           const uint8_t *raw)
{
    uint8_t *back = padded(NULL, block->size);
    assert_ok(decode_chunk(HTJ2K, block, payload, size, back));
    assert_true(memcmp(back, raw, block->size) == 0);
    free(back);
}

static size_t assert_round_trip(const hx_block *block, const uint8_t *raw)
{
    size_t size = 0;
    uint8_t *payload = encode_chunk(HTJ2K, block, raw, &size);
    require(size > 0);
    assert_decodes(block, payload, size, raw);
    free(payload);
    return size;
}

/* The bytes are those that OpenEXR writes for this block. */
static void a_known_block_has_its_known_segment(void **state)
{
    (void)state;
    static const int64_t samples[4][4] = {{5, 0, -2, 1}, {3, -6, 0, 0}, {0, 1, 0, 0}, {2, 0, 0, 0}};
    static const uint8_t wanted[] = {0xA0, 0x4D, 0xF8, 0x40, 0x13, 0x26, 0xFA, 0x76, 0x00};
    uint8_t bytes[512] = {0};
    assert_int_equal(encode_block((const int64_t *)samples, 4, 4, 4, bytes + 8), sizeof wanted);
    assert_memory_equal(bytes + 8, wanted, sizeof wanted);

    hx_ht_lanes *work = zeroed(1, sizeof *work);
    hx_ht_reader reader = {
        .segment = bytes + 8, .size = sizeof wanted, .across = 2, .down = 2, .planes = 17};
    reader.room = zeroed(hx_ht_reader_room(2, 2, sizeof wanted), 1);
    require(hx_ht_open(hx_ht_best(), work, &(hx_ht_reader *){&reader}, 1));
    for (size_t y = 0; y < 4; y += 2) {
        int64_t rows[2][2 * HX_HT_GROUP];
        require(hx_ht_best()->read_row(&reader, &(hx_ht_rows){rows[0], rows[1], true}));
        assert_memory_equal(rows[0], samples[y], sizeof samples[y]);
        assert_memory_equal(rows[1], samples[y + 1], sizeof samples[y]);
    }
    free(reader.room);
    free(work);
}

static void chunks_of_any_size_round_trip(void **state)
{
    (void)state;
    static const uint32_t sizes[][2] = {{1, 256},  {2, 255},   {3, 130},   {400, 1},
                                        {257, 2},  {33, 33},   {513, 32},  {258, 66},
                                        {255, 65}, {515, 129}, {66000, 3}, {2, 33000}};
    for (size_t i = 0; i < HX_COUNT(sizes); i++) {
        const hx_block block =
            block_of(mixed, HX_COUNT(mixed), (hexr_box){-7, 3, sizes[i][0], sizes[i][1]});
        uint8_t *raw = make_samples(&block, 1 + (uint32_t)i, i);
        assert_round_trip(&block, raw);
        free(raw);
    }
}

/* Flat components skip the wavelet, and those that are flat but for one sample must not. */
static void flat_channels_are_coded_as_the_wavelet_would_code_them(void **state)
{
    (void)state;
    const hx_block block = block_of(mixed, HX_COUNT(mixed), (hexr_box){0, 0, 131, 70});
    const size_t line = block.size / 70;
    const size_t spots[] = {0, 1, line - 1, block.size / 2 + 300, block.size - 1};
    uint8_t *raw = padded(NULL, block.size);
    for (size_t i = 0; i < block.size; i++) {
        raw[i] = (uint8_t)(0x93 * (1 + HX_MIN(i % line / 262, 4)));
    }
    const size_t flat_size = assert_round_trip(&block, raw);
    size_t size = 0;
    uint8_t *payload =
        encode_variant(&block, raw, &(j2k_variant){.style = {3, 4, 4, false, NULL}}, &size);
    assert_decodes(&block, payload, size, raw);
    for (size_t i = 0; i < HX_COUNT(spots); i++) {
        raw[spots[i]] ^= 0x10;
        assert_true(assert_round_trip(&block, raw) > flat_size);
        raw[spots[i]] ^= 0x10;
    }
    free(payload);
    free(raw);
}

/* Signs that follow a filter's taps make coefficients as large as they can be. */
static void the_most_extreme_samples_round_trip(void **state)
{
    (void)state;
    static const hexr_type types[] = {HEXR_HALF, HEXR_FLOAT, HEXR_UINT};
    uint64_t seed = 1;
    for (size_t round = 0; round < 60; round++) {
        const hexr_type type = types[round % 3];
        const size_t size = hexr_type_size(type);
        const hexr_channel channels[] = {
            {"B", type, 1, 1, false}, {"G", type, 1, 1, false}, {"R", type, 1, 1, false}};
        const hx_block block = block_of(channels, 3, (hexr_box){0, 0, 160, 40});
        const uint64_t columns = random_bits(&seed) * UINT64_C(0x100000001);
        const size_t scale = (size_t)1 << round / 3 % 5;
        uint8_t *raw = zeroed(block.size, 1);
        for (size_t i = 0; i < block.size / size; i++) {
            const size_t x = i % 160;
            const bool high =
                (columns >> x / scale % 64 ^ columns >> i / 480 / scale ^ i / 160 % 3) & 1;
            const uint32_t lowest = type == HEXR_UINT ? 0 : UINT32_MAX;
            const uint32_t highest = type == HEXR_UINT ? UINT32_MAX : UINT32_MAX >> (33 - 8 * size);
            memcpy(raw + i * size, x >= 48 ? &(uint32_t){0} : high ? &highest : &lowest, size);
        }
        assert_round_trip(&block, raw);
        free(raw);
    }
}

static void any_levels_blocks_precincts_order_and_packet_markers_are_read(void **state)
{
    (void)state;
    static const hexr_channel channels[] = {{"RY", HEXR_HALF, 2, 2, false},
                                            {"Z", HEXR_FLOAT, 1, 1, false},
                                            {"id", HEXR_UINT, 1, 1, false}};
    uint64_t seed = 2;
    for (size_t round = 0; round < 150; round++) {
        const uint32_t scale = 1 + round % 2;
        hexr_box box = {0, 0, scale * (1 + random_below(&seed, round % 10 == 0 ? 1200 : 60)), 0};
        box.height = scale * (1 + random_below(&seed, round % 10 == 0 ? 6 : 40));
        const hx_block block = block_of(channels + 2 - scale, 1 + scale, box);
        const j2k_variant variant = random_variant(&seed);
        uint8_t *raw = make_samples(&block, 1 + (uint32_t)round % 16, round);
        size_t size = 0;
        uint8_t *payload = encode_variant(&block, raw, &variant, &size);
        assert_decodes(&block, payload, size, raw);
        free(payload);
        free(raw);
    }
}

/* Two components 8 wide, with one level and precincts 4 wide. A packet is named by its
 * component, resolution and precinct, and the orders are worked out from T.800, B.12.1. */
static void packets_follow_each_progression_order(void **state)
{
    (void)state;
    static const char *const wanted[] = {"a00 b00 a10 a11 b10 b11 ", "a00 b00 a10 a11 b10 b11 ",
                                         "a00 b00 a10 b10 a11 b11 ", "a00 a10 b00 b10 a11 b11 ",
                                         "a00 a10 a11 b00 b10 b11 "};
    const hx_j2k_component like = {.channel = mixed,
                                   .plane = &(hx_raw_plane){.sample_size = 2},
                                   .width = 8,
                                   .height = 2,
                                   .style = {1, 5, 5, false, (const uint8_t[]){0x22, 0x22}},
                                   .ranges = {(const uint8_t[5]){0}, 5}};
    for (uint32_t order = 0; order < HX_COUNT(wanted); order++) {
        hx_j2k_component components[] = {like, like};
        hx_j2k_image image = {.components = components, .component_count = 2, .order = order};
        assert_ok(hx_j2k_lay_out(empty_scratch(), &image, 100, &test_error));
        require(image.packet_count == 6);
        char got[64];
        for (size_t i = 0; i < 6; i++) {
            const hx_j2k_packet *packet = &image.packets[i];
            snprintf(got + 4 * i, 32, "%c%u%u ", "ab"[packet->component],
                     (unsigned)packet -> resolution, (unsigned)packet -> column);
        }
        assert_string_equal(got, wanted[order]);
    }
}

static void over_256_channels_round_trip(void **state)
{
    (void)state;
    hexr_channel channels[300];
    for (size_t c = 0; c < HX_COUNT(channels); c++) {
        channels[c] = mixed[c % 3 == 0 ? 0 : 3 + c % 3];
    }
    const hx_block block = block_of(channels, HX_COUNT(channels), (hexr_box){0, 0, 20, 12});
    uint8_t *raw = make_samples(&block, 3, 1);
    assert_round_trip(&block, raw);
    free(raw);
}

static void colours_come_first_and_are_mixed_unless_a_channel_is_subsampled(void **state)
{
    (void)state;
    static const struct {
        const char *names[4];
        uint32_t sampling; /* of the first */
        uint8_t map[4], transform;
    } cases[] = {{{"A", "B", "G", "R"}, 1, {3, 2, 1, 0}, 1},
                 {{"A", "B", "G", "R"}, 2, {3, 2, 1, 0}, 0},
                 {{"a.blue", "a.green", "a.mask.x", "a.red"}, 1, {3, 1, 0, 2}, 1},
                 {{"a.B", "a.G", "b.R", "c"}, 1, {0, 1, 2, 3}, 0}};
    for (size_t i = 0; i < HX_COUNT(cases); i++) {
        hexr_channel channels[4];
        for (size_t c = 0; c < 4; c++) {
            channels[c] =
                (hexr_channel){cases[i].names[c], HEXR_HALF, c ? 1 : cases[i].sampling, 1, false};
        }
        const hx_block block = block_of(channels, 4, (hexr_box){0, 0, 40, 20});
        uint8_t *raw = make_samples(&block, 2, i);
        size_t size = 0;
        uint8_t *payload = encode_chunk(HTJ2K, &block, raw, &size);
        assert_memory_equal(payload, "HT\0\0\0\x0A\0\4", 8);
        for (size_t c = 0; c < 4; c++) {
            assert_int_equal(payload[9 + 2 * c], cases[i].map[c]);
        }
        assert_int_equal(payload[find_marker(payload, size, HX_J2K_COD) + 8], cases[i].transform);
        assert_decodes(&block, payload, size, raw);
        free(payload);
        free(raw);
    }
}

static void sampling_that_openexr_would_refuse_is_stored_raw(void **state)
{
    (void)state;
    const hexr_channel channels[] = {{"a", HEXR_HALF, 1, 3, false},
                                     {"b", HEXR_HALF, 256, 1, false}};
    for (size_t i = 0; i < 2; i++) {
        const hx_block block = block_of(&channels[i], 1, (hexr_box){0, 0, 25600, 32});
        uint8_t *raw = zeroed(block.size, 1);
        size_t size = 1;
        free(encode_chunk(HTJ2K, &block, raw, &size));
        assert_int_equal(size, 0);
        free(raw);
    }
}

static void channels_that_are_not_wanted_are_not_decoded(void **state)
{
    (void)state;
    const hx_block block = block_of(mixed, HX_COUNT(mixed), (hexr_box){0, 0, 500, 1});
    uint8_t *raw = make_samples(&block, 4, 1);
    size_t size = 0;
    uint8_t *payload = encode_chunk(HTJ2K, &block, raw, &size);
    /* Green needs red and blue, since they are mixed. */
    static const struct {
        bool wanted[6];
        size_t first, end;
    } cases[] = {{{[0] = true}, 0, 1000}, {{[2] = true}, 1000, 4000}, {{[4] = true}, 4000, 6000}};
    for (size_t i = 0; i < HX_COUNT(cases); i++) {
        const hx_decode_job job = {block, payload, size, padded(NULL, block.size), cases[i].wanted};
        uint8_t *expected = padded(NULL, block.size);
        memcpy(expected + cases[i].first, raw + cases[i].first, cases[i].end - cases[i].first);
        assert_ok(hx_codec_find(HTJ2K)->decode(empty_scratch(), &job, 1, &test_error));
        assert_memory_equal(job.raw, expected, block.size);
        free(expected);
        free(job.raw);
    }
    free(payload);
    free(raw);
}

static void what_is_damaged_or_unsupported_is_refused_by_name(void **state)
{
    (void)state;
    static const struct {
        uint32_t marker; /* 0 for the prefix */
        size_t at;
        uint8_t value;
        hexr_status status;
        const char *words;
    } cases[] = {
        {0, 1, 'L', HEXR_ERROR_CORRUPT, "no JPEG 2000 prefix"},
        {0, 7, 5, HEXR_ERROR_CORRUPT, "does not list the channels"},
        {0, 9, 2, HEXR_ERROR_CORRUPT, "each channel once"},
        {HX_J2K_SIZ, 9, 33, HEXR_ERROR_CORRUPT, "33 x 20 does not fit"},
        {HX_J2K_SIZ, 17, 1, HEXR_ERROR_UNSUPPORTED, "offset origin"},
        {HX_J2K_SIZ, 25, 16, HEXR_ERROR_UNSUPPORTED, "several tiles"},
        {HX_J2K_SIZ, 40, 0x9F, HEXR_ERROR_CORRUPT, "channel \"R\" has another type"},
        {HX_J2K_CAP, 1, 0x5E, HEXR_ERROR_UNSUPPORTED, "marker FF5E"},
        {HX_J2K_COD, 1, 0x64, HEXR_ERROR_CORRUPT, "COD marker is missing"},
        {HX_J2K_COD, 5, 5, HEXR_ERROR_CORRUPT, "COD"},
        {HX_J2K_COD, 7, 2, HEXR_ERROR_UNSUPPORTED, "quality layers"},
        {HX_J2K_COD, 9, 6, HEXR_ERROR_CORRUPT, "QCD"},
        {HX_J2K_COD, 10, 8, HEXR_ERROR_CORRUPT, "COD"},
        {HX_J2K_COD, 12, 0, HEXR_ERROR_UNSUPPORTED, "other than plain HT"},
        {HX_J2K_COD, 13, 2, HEXR_ERROR_UNSUPPORTED, "custom wavelet"},
        {HX_J2K_QCD, 4, 0x21, HEXR_ERROR_UNSUPPORTED, "quantisation"},
        {HX_J2K_QCD, 4, 0x00, HEXR_ERROR_CORRUPT, "packet"},
        {HX_J2K_QCD, 4, 0x40, HEXR_ERROR_UNSUPPORTED, "lacks its lowest bits"},
        {HX_J2K_NLT, 7, 2, HEXR_ERROR_UNSUPPORTED, "curve"},
        {HX_J2K_NLT, 5, 6, HEXR_ERROR_CORRUPT, "NLT"},
        {HX_J2K_SOT, 5, 1, HEXR_ERROR_CORRUPT, "tile-part"},
        {HX_J2K_SOT, 6, 1, HEXR_ERROR_CORRUPT, "tile-part"},
    };
    const hx_block block = block_of(mixed, HX_COUNT(mixed), (hexr_box){0, 0, 40, 20});
    uint8_t *raw = make_samples(&block, 3, 1);
    size_t size = 0;
    uint8_t *payload = encode_chunk(HTJ2K, &block, raw, &size);
    for (size_t i = 0; i < HX_COUNT(cases); i++) {
        uint8_t *changed = padded(payload, size);
        const size_t start = cases[i].marker != 0 ? find_marker(payload, size, cases[i].marker) : 0;
        changed[start + cases[i].at] = cases[i].value;
        assert_fails(decode_chunk(HTJ2K, &block, changed, size, raw), cases[i].status,
                     cases[i].words);
        free(changed);
    }
    free(payload);
    free(raw);
}

/* Precincts of one sample would be millions of packets, and each needs a byte. */
static void a_small_chunk_cannot_claim_many_packets(void **state)
{
    (void)state;
    hx_block block = block_of(mixed, 1, (hexr_box){0, 0, 1, 1});
    const j2k_variant variant = {.style = {0, 5, 5, false, (const uint8_t[]){0}}};
    size_t size = 0;
    uint8_t *payload = encode_variant(&block, (const uint8_t[2]){0}, &variant, &size);
    uint8_t *sizes = payload + find_marker(payload, size, HX_J2K_SIZ);
    sizes[8] = sizes[12] = sizes[24] = sizes[28] = 8;
    block = block_of(mixed, 1, (hexr_box){0, 0, 2049, 2049});
    uint8_t *raw = zeroed(block.size, 1);
    assert_fails(decode_chunk(HTJ2K, &block, payload, size, raw), HEXR_ERROR_CORRUPT,
                 "too short for its packets");
    free(raw);
    free(payload);
}

static void a_small_file_cannot_claim_more_than_the_greatest_ratio(void **state)
{
    (void)state;
    static const char name[] = "dataWindow\0box2i";
    for (hexr_compression c = HEXR_COMPRESSION_HTJ2K256; c <= HEXR_COMPRESSION_LJ2K; c++) {
        model file = {0};
        model_generate(&file, "", (hexr_layout){.data_window = {0, 0, 16, 32}, .compression = c},
                       "Y:f", MODEL_FLAT, 1);
        const hexr_buffer bytes = model_bytes(&file);
        uint8_t *window = bytes.data;
        while (memcmp(window, name, sizeof name) != 0) {
            window++;
        }
        /* After the attribute's size and its least x and y comes the greatest x: 2 GB in all. */
        hx_store32(window + sizeof name + 12, 16000000);
        hexr_reader *reader = NULL;
        hexr_status status =
            hexr_reader_open(hexr_from_memory(bytes.data, bytes.size), NULL, &reader, &test_error);
        status = status == HEXR_OK ? hexr_reader_read(reader, NULL, NULL, 0, &test_error) : status;
        assert_fails(status, HEXR_ERROR_CORRUPT, "is impossible for");
        hexr_reader_close(reader);
        free(bytes.data);
        model_free(&file);
    }
}

static void a_header_is_padded_to_what_the_greatest_ratio_needs(void **state)
{
    (void)state;
    uint8_t bytes[600];
    hx_j2k_component component = {.channel = mixed,
                                  .plane = &(hx_raw_plane){1, 1, 2, NULL},
                                  .style = {0, 5, 5, false, NULL},
                                  .ranges = {(const uint8_t[]){0x20, 0x88}, 2},
                                  .bands = &(hx_j2k_band){.planes = 17}};
    hx_j2k_image image = {.width = 1, .height = 1, .components = &component, .component_count = 1};
    hx_j2k_output out = {.bytes = bytes, .room = sizeof bytes};
    hx_j2k_write_header(&image, 500, &out);
    assert_in_range(out.size, 500, 510);
    hx_j2k_put(&out, HX_J2K_SOT, 2);
    hx_cursor cursor = hx_cursor_over(bytes, (size_t)out.size);
    assert_ok(hx_j2k_read_header(&cursor, &(hexr_box){0, 0, 1, 1}, false, &image, &test_error));
}

#ifdef CORPUS_DIR
static void every_sample_equals_its_twin(void **state)
{
    (void)state;
    static const char *const names[] = {"chroma_subsampled.htj2k32", "id_uint.htj2k32",
                                        "layers_mixed.htj2k256",     "rgb_float_specials.htj2k32",
                                        "rgb_half.htj2k32",          "rgba_half_specials.htj2k256",
                                        "tiled_mip_half.htj2k256",   "y_half.htj2k256"};
    for (size_t i = 0; i < HX_COUNT(names); i++) {
        assert_equals_twin(CORPUS_DIR "/htj2k", names[i]);
    }
}
#endif

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_known_block_has_its_known_segment),
        cmocka_unit_test(chunks_of_any_size_round_trip),
        cmocka_unit_test(flat_channels_are_coded_as_the_wavelet_would_code_them),
        cmocka_unit_test(the_most_extreme_samples_round_trip),
        cmocka_unit_test(any_levels_blocks_precincts_order_and_packet_markers_are_read),
        cmocka_unit_test(packets_follow_each_progression_order),
        cmocka_unit_test(over_256_channels_round_trip),
        cmocka_unit_test(colours_come_first_and_are_mixed_unless_a_channel_is_subsampled),
        cmocka_unit_test(sampling_that_openexr_would_refuse_is_stored_raw),
        cmocka_unit_test(channels_that_are_not_wanted_are_not_decoded),
        cmocka_unit_test(what_is_damaged_or_unsupported_is_refused_by_name),
        cmocka_unit_test(a_small_chunk_cannot_claim_many_packets),
        cmocka_unit_test(a_small_file_cannot_claim_more_than_the_greatest_ratio),
        cmocka_unit_test(a_header_is_padded_to_what_the_greatest_ratio_needs),
#ifdef CORPUS_DIR
        cmocka_unit_test(every_sample_equals_its_twin),
#endif
    };
    return cmocka_run_group_tests(tests, NULL, release_scratch);
}
