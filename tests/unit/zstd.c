/* ZSTD chunks against their description and OpenEXR's samples, and whole files of them. */
#include "base/bytes.h"
#include "support/chunk.h"
#include "support/files.h"
#include "support/ledger.h"
#include "support/model.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define ZSTD HEXR_COMPRESSION_ZSTD
#define COUNT(array) (sizeof(array) / sizeof *(array))

#if HAVE_ZSTD
#include <zstd.h>

enum { PREFIX = 24 };

/* Two lines, of which only the first has RY. */
static const hexr_channel mixed[] = {
    {"A", HEXR_HALF, 1, 1, false}, {"G", HEXR_FLOAT, 1, 1, false}, {"RY", HEXR_HALF, 2, 2, false}};
static const hexr_box two_by_two = {0, 0, 2, 2};

/* A frame with no content size, and one block of 42 bytes stored as they are. */
static size_t make_by_hand(uint8_t payload[128], uint8_t version, uint8_t flags)
{
    /* clang-format off */
    const uint8_t bytes[] = {
        'z', 's', 't', 'd', '-', 'e', 'x', 'r', version, 0, 0, 0, flags, 0, 0, 0,
        51, 0, 0, 0, 0, 0, 0, 0,
        0x28, 0xB5, 0x2F, 0xFD, 0, 0, (42 << 3 | 1) & 0xFF, 42 >> 5, 0,
        10, 0, 0, 0, 0, 0, 0, 0,
        0x01, 0xFF, 0x03, 0x04, 0x05,  0x10, 0xFF, 0x30, 0x40, 0x50,
        16, 0, 0, 0, 0, 0, 0, 0,
        1, 2, 3, 0xFF,  0, 0, 0, 0xFF,  0, 0, 0, 0xFF,  0x3F, 1, 0x40, 0xFF};
    /* clang-format on */
    memcpy(payload, bytes, sizeof bytes);
    return sizeof bytes;
}

static void a_chunk_made_by_hand_decodes_with_and_without_differences(void **state)
{
    (void)state;
    /* clang-format off */
    static const uint8_t plain[] = {
        0x01, 0x10, 0xFF, 0xFF,  1, 0, 0, 0x3F, 2, 0, 0, 1,  0x03, 0x30,
        0x04, 0x40, 0x05, 0x50,  3, 0, 0, 0x40, 0xFF, 0xFF, 0xFF, 0xFF};
    static const uint8_t summed[] = {
        0x01, 0x10, 0x00, 0x10,  1, 0, 0, 0x3F, 3, 0, 0, 0x40,  0x03, 0x30,
        0x04, 0x40, 0x09, 0x90,  3, 0, 0, 0x40, 2, 0, 0, 0x40};
    /* clang-format on */
    const hx_block block = block_of(mixed, 3, two_by_two);
    for (uint8_t form = 0; form < 3; form++) {
        uint8_t payload[128];
        uint8_t raw[sizeof plain];
        const size_t size = make_by_hand(payload, form == 0 ? 1 : 2, form == 2);
        assert_ok(decode_chunk(ZSTD, &block, payload, size, raw));
        assert_memory_equal(raw, form == 2 ? summed : plain, sizeof raw);
    }
}

static void each_wrong_field_is_named(void **state)
{
    (void)state;
    static const struct {
        size_t at;
        uint8_t value;
        hexr_status status;
        const char *words;
    } cases[] = {
        {4, '_', HEXR_ERROR_CORRUPT, "prefix"},
        {8, 3, HEXR_ERROR_UNSUPPORTED, "version 3"},
        {8, 1, HEXR_ERROR_UNSUPPORTED, "version 1, flags 1"},
        {12, 2, HEXR_ERROR_UNSUPPORTED, "flags 2"},
        {23, 1, HEXR_ERROR_CORRUPT, "as long as it says"},
        {24, 0x27, HEXR_ERROR_CORRUPT, "one whole frame"},
        {30, (41 << 3 | 1) & 0xFF, HEXR_ERROR_CORRUPT, "one whole frame"},
        {30, (42 << 3 | 5) & 0xFF, HEXR_ERROR_CORRUPT, "damaged"},
        {33, 12, HEXR_ERROR_CORRUPT, "section"},
        {58, 1, HEXR_ERROR_CORRUPT, "section"},
    };
    const hx_block block = block_of(mixed, 3, two_by_two);
    uint8_t payload[128];
    uint8_t raw[128];
    for (size_t i = 0; i < COUNT(cases); i++) {
        const size_t size = make_by_hand(payload, 2, 1);
        payload[cases[i].at] = cases[i].value;
        assert_fails(decode_chunk(ZSTD, &block, payload, size, raw), cases[i].status,
                     cases[i].words);
    }
    const size_t size = make_by_hand(payload, 2, 1);
    const hx_block smaller = block_of(mixed, 2, two_by_two);
    const hx_block larger = block_of(mixed, 3, (hexr_box){0, 0, 2, 3});
    assert_fails(decode_chunk(ZSTD, &smaller, payload, size, raw), HEXR_ERROR_CORRUPT, "longer");
    assert_fails(decode_chunk(ZSTD, &larger, payload, size, raw), HEXR_ERROR_CORRUPT, "shorter");
    const uint32_t table[] = {1, 2, 1, UINT32_MAX};
    hx_block deep = smaller;
    deep.sample_table = (const uint8_t *)table;
    assert_fails(decode_chunk(ZSTD, &deep, payload, size, raw), HEXR_ERROR_CORRUPT, "add up");
    for (size_t cut = 1; cut < size; cut++) {
        hx_store64(payload + 16, cut - PREFIX);
        assert_fails(decode_chunk(ZSTD, &block, payload, cut, raw), HEXR_ERROR_CORRUPT, "ZSTD");
    }
}

static void what_is_written_is_planes_of_differences_in_one_frame(void **state)
{
    (void)state;
    enum { WIDTH = 300, SIZE = WIDTH * 6 };
    uint8_t raw[SIZE];
    uint8_t wanted[SIZE + 16] = {0};
    for (uint32_t x = 0; x < WIDTH; x++) {
        hx_store16(raw + 2 * x, (uint16_t)(0x0201 * (x + 1)));
        hx_store32(raw + 2 * WIDTH + 4 * x, 0x06050403 * (x + 1));
    }
    for (uint8_t plane = 0; plane < 6; plane++) {
        memset(wanted + (plane < 2 ? 8 : 16) + plane * WIDTH, plane + 1, WIDTH);
    }
    hx_store64(wanted, 2 * WIDTH);
    hx_store64(wanted + 8 + 2 * WIDTH, 4 * WIDTH);

    const hx_block block = block_of(mixed, 2, (hexr_box){0, 0, WIDTH, 1});
    size_t size = 0;
    uint8_t *payload = encode_chunk(ZSTD, &block, raw, &size);
    uint8_t got[sizeof wanted + 1];
    assert_memory_equal(payload, "zstd-exr\2\0\0\0\1\0\0\0", 16);
    assert_int_equal(hx_load64(payload + 16), size - PREFIX);
    assert_int_equal(ZSTD_findFrameCompressedSize(payload + PREFIX, size - PREFIX), size - PREFIX);
    assert_int_equal(ZSTD_decompress(got, sizeof got, payload + PREFIX, size - PREFIX),
                     sizeof wanted);
    assert_memory_equal(got, wanted, sizeof wanted);
    free(payload);
}

static hexr_buffer written(const model *file, hexr_effort effort, uint32_t threads)
{
    hexr_buffer bytes = {0};
    const hexr_write_options options = {.context = &(hexr_context){.threads = threads},
                                        .effort = effort};
    assert_ok(model_write(file, hexr_to_memory(&bytes), &options, 0, &test_error));
    model back;
    assert_ok(model_read(hexr_from_memory(bytes.data, bytes.size), NULL, &back, &test_error));
    model_assert_equal(&back, file, false);
    model_free(&back);
    return bytes;
}

static void files_of_every_shape_come_back_and_ignore_the_thread_count(void **state)
{
    (void)state;
    static const struct {
        hexr_layout layout;
        const char *channels;
    } shapes[] = {
        {{.data_window = {-4, -6, 700, 90}}, "A:h BY:h2x2 Y:f Z:f1x3 id:u"},
        {{.data_window = {0, 0, 1, 3}}, "Y:h"},
        {{.data_window = {3, 1, 70, 45}, .tiling = {32, 16, HEXR_LEVELS_RIPMAP}}, "A:h G:f R:h"},
        {{.data_window = {0, 0, 300, 300}, .tiling = {300, 300}}, "id:u"},
        {{.data_window = {-1, 2, 150, 9}, .deep = true}, "A:h Z:f id:u"},
        {{.data_window = {0, 0, 33, 49}, .tiling = {16, 24, HEXR_LEVELS_MIPMAP}, .deep = true},
         "A:h R:h Z:f"},
    };
    for (size_t i = 0; i < COUNT(shapes) * 4; i++) {
        hexr_layout layout = shapes[i / 4].layout;
        layout.compression = ZSTD;
        model file = {0};
        model_generate(&file, "", layout, shapes[i / 4].channels, (model_content)(i % 4), i);
        const hexr_buffer one = written(&file, HEXR_EFFORT_DEFAULT, 1);
        const hexr_buffer three = written(&file, HEXR_EFFORT_DEFAULT, 3);
        assert_int_equal(one.size, three.size);
        assert_memory_equal(one.data, three.data, one.size);
        free(one.data);
        free(three.data);
        model_free(&file);
    }
}

static void more_effort_gives_a_smaller_file(void **state)
{
    (void)state;
    static const hexr_effort efforts[] = {HEXR_EFFORT_FAST, HEXR_EFFORT_DEFAULT, HEXR_EFFORT_SMALL};
    const hexr_layout layout = {
        .data_window = {0, 0, 256, 128}, .compression = ZSTD, .tiling = {128, 128}};
    model file = {0};
    model_generate(&file, "", layout, "B:h G:h R:h", MODEL_SMOOTH, 1);
    size_t before = SIZE_MAX;
    for (size_t i = 0; i < COUNT(efforts); i++) {
        const hexr_buffer bytes = written(&file, efforts[i], 1);
        assert_true(bytes.size < before);
        before = bytes.size;
        free(bytes.data);
    }
    model_free(&file);
}

/* The chunks of a file with one part start where its first offset says. */
static const uint8_t *offset_table(hexr_buffer file)
{
    require(file.data != NULL);
    const uint8_t *at = file.data + 8;
    while (*at != 0) {
        at += strlen((const char *)at) + 1;
        at += strlen((const char *)at) + 1;
        at += 4 + hx_load32(at);
    }
    return at + 1;
}

static void a_chunk_may_claim_only_what_zstandard_can_hold(void **state)
{
    (void)state;
    model file = {0};
    model_generate(&file, "", (hexr_layout){.data_window = {0, 0, 1 << 20, 1}, .compression = ZSTD},
                   "Y:f", MODEL_FLAT, 1);
    const hexr_buffer bytes = written(&file, HEXR_EFFORT_DEFAULT, 1);
    const size_t chunk = (size_t)hx_load64(offset_table(bytes));
    /* The flattest image comes within a few times the bound, which is 128 bytes for this one. */
    assert_in_range(bytes.size - chunk, 128, 640);

    hx_store32(bytes.data + chunk + 4, 127);
    ledger book = {0};
    const hexr_context context = ledger_context(&book);
    hexr_image image;
    assert_fails(hexr_load(hexr_from_memory(bytes.data, chunk + 8 + 127),
                           &(hexr_load_options){.read.context = &context}, &image, &test_error),
                 HEXR_ERROR_CORRUPT, "impossible");
    assert_int_equal(book.live, 0);
    free(bytes.data);
    model_free(&file);
}

static void libzstd_takes_its_memory_from_the_caller(void **state)
{
    (void)state;
    model file = {0};
    model_generate(&file, "", (hexr_layout){.data_window = {0, 0, 64, 1}, .compression = ZSTD},
                   "Y:f", MODEL_FLAT, 1);
    const hexr_buffer bytes = model_bytes(&file);
    /* Nothing of hexr's own comes near the size of libzstd's state, for so small an image. */
    const hexr_context context = {.limits.memory = 20000};
    model back;
    assert_fails(model_read(hexr_from_memory(bytes.data, bytes.size),
                            &(hexr_read_options){.context = &context}, &back, &test_error),
                 HEXR_ERROR_MEMORY, "row 0: the memory needed");
    hexr_buffer again;
    assert_fails(model_write(&file, hexr_to_memory(&again),
                             &(hexr_write_options){.context = &context}, 0, &test_error),
                 HEXR_ERROR_MEMORY, "row 0: the memory needed");
    model_free(&back);
    model_free(&file);
    free(bytes.data);
}

#ifdef CASES_DIR
static bool is_packed(const uint8_t *payload, uint64_t size)
{
    return size > PREFIX && memcmp(payload, "zstd-exr", 8) == 0;
}

/* Two payloads must agree in all but how the frame is coded. Near the break-even point, one
 * writer may store raw what the other packs. Returns whether both were packed. */
static bool compare_payloads(const uint8_t *const payloads[2], const uint64_t sizes[2])
{
    static uint8_t contents[2][1 << 16];
    size_t lengths[2] = {0};
    const bool packed[2] = {is_packed(payloads[0], sizes[0]), is_packed(payloads[1], sizes[1])};
    for (size_t i = 0; i < 2; i++) {
        lengths[i] = (size_t)sizes[i];
        if (packed[i]) {
            assert_int_equal(hx_load64(payloads[i] + 16), sizes[i] - PREFIX);
            lengths[i] = ZSTD_decompress(contents[i], sizeof contents[i], payloads[i] + PREFIX,
                                         lengths[i] - PREFIX);
        }
    }
    if (packed[0] != packed[1]) {
        assert_in_range(lengths[packed[1]] - lengths[packed[0]], 8, 16);
        return false;
    }
    assert_int_equal(lengths[0], lengths[1]);
    assert_memory_equal(payloads[0], payloads[1], packed[0] ? 16 : lengths[0]);
    assert_memory_equal(contents[0], contents[1], packed[0] ? lengths[0] : 0);
    return packed[0];
}

static size_t compare_chunks(const hexr_buffer files[2], const hexr_layout *layout)
{
    const uint8_t *tables[2] = {offset_table(files[0]), offset_table(files[1])};
    const size_t count = (size_t)(files[0].data + hx_load64(tables[0]) - tables[0]) / 8;
    const size_t place = layout->tiling.width > 0 ? 16 : 4;
    size_t packed = 0;
    for (size_t chunk = 0; chunk < count; chunk++) {
        const uint8_t *at[2];
        const uint8_t *payloads[2][2];
        uint64_t sizes[2][2];
        for (size_t i = 0; i < 2; i++) {
            at[i] = files[i].data + hx_load64(tables[i] + 8 * chunk) + place;
            sizes[0][i] = hx_load32(at[i]);
            sizes[1][i] = layout->deep ? hx_load64(at[i] + 8) : 0;
            payloads[0][i] = at[i] + (layout->deep ? 24 : 4);
            payloads[1][i] = payloads[0][i] + sizes[0][i];
        }
        assert_memory_equal(at[0] - place, at[1] - place, place);
        assert_true(!layout->deep || hx_load64(at[0] + 16) == hx_load64(at[1] + 16));
        packed += compare_payloads(payloads[0], sizes[0]);
        packed += compare_payloads(payloads[1], sizes[1]);
    }
    return packed;
}

static void openexrs_samples_equal_their_twins_and_ours_field_by_field(void **state)
{
    (void)state;
    static const char *const names[] = {
        "chroma_subsampled", "deep_narrow",        "deep_scanline",      "deep_tiled", "mixed",
        "mixed_tiled",       "rgb_float_specials", "rgb_half_noise_rows"};
    for (size_t i = 0; i < COUNT(names); i++) {
        char path[1024];
        (void)snprintf(path, sizeof path, CASES_DIR "/zstd/%s.zstd.exr", names[i]);
        hexr_buffer files[2] = {read_file(path)};
        model sample;
        model twin;
        assert_ok(model_read(hexr_from_file(path), NULL, &sample, &test_error));
        (void)snprintf(path, sizeof path, CASES_DIR "/zstd/%s.%s.exr", names[i],
                       sample.parts[0].layout.deep ? "zips" : "zip");
        assert_ok(model_read(hexr_from_file(path), NULL, &twin, &test_error));
        twin.parts[0].layout.compression = ZSTD;
        model_assert_equal(&sample, &twin, false);

        files[1] = model_bytes(&twin);
        const size_t packed = compare_chunks(files, &twin.parts[0].layout);
        print_message("%s: %zu packed payloads agree\n", names[i], packed);
        assert_true(packed > 0);
        free(files[0].data);
        free(files[1].data);
        model_free(&sample);
        model_free(&twin);
    }
}
#endif

#else
static void a_build_without_libzstd_refuses_it_by_name(void **state)
{
    (void)state;
    model file = {0};
    model_generate(&file, "", (hexr_layout){.data_window = {0, 0, 2, 2}, .compression = ZSTD},
                   "Y:h", MODEL_FLAT, 1);
    hexr_buffer bytes;
    assert_fails(model_write(&file, hexr_to_memory(&bytes), NULL, 0, &test_error),
                 HEXR_ERROR_UNSUPPORTED, "zstd");
    model_free(&file);
}
#endif

int main(void)
{
    const struct CMUnitTest tests[] = {
#if HAVE_ZSTD
        cmocka_unit_test(a_chunk_made_by_hand_decodes_with_and_without_differences),
        cmocka_unit_test(each_wrong_field_is_named),
        cmocka_unit_test(what_is_written_is_planes_of_differences_in_one_frame),
        cmocka_unit_test(files_of_every_shape_come_back_and_ignore_the_thread_count),
        cmocka_unit_test(more_effort_gives_a_smaller_file),
        cmocka_unit_test(a_chunk_may_claim_only_what_zstandard_can_hold),
        cmocka_unit_test(libzstd_takes_its_memory_from_the_caller),
#ifdef CASES_DIR
        cmocka_unit_test(openexrs_samples_equal_their_twins_and_ours_field_by_field),
#endif
#else
        cmocka_unit_test(a_build_without_libzstd_refuses_it_by_name),
#endif
    };
    return cmocka_run_group_tests(tests, NULL, release_scratch);
}
