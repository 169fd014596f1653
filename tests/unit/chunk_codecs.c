/* What every codec must do, on chunks of every shape. */
#include "base/bytes.h"
#include "support/chunk.h"
#include "support/ledger.h"

#include <stdlib.h>

static const hexr_compression compressions[] = {
    HEXR_COMPRESSION_RLE,   HEXR_COMPRESSION_ZIP,     HEXR_COMPRESSION_PIZ,
    HEXR_COMPRESSION_PXR24, HEXR_COMPRESSION_B44,     HEXR_COMPRESSION_B44A,
    HEXR_COMPRESSION_DWAA,  HEXR_COMPRESSION_HTJ2K32, HEXR_COMPRESSION_LJ2K};

typedef struct chunk {
    hexr_channel channels[4];
    hx_block block;
    uint8_t *raw, *payload;
    size_t payload_size;
} chunk;

static void choose_shape(chunk *made, uint64_t *seed)
{
    const size_t count = 1 + random_below(seed, HX_COUNT(made->channels));
    for (size_t c = 0; c < count; c++) {
        const hexr_type types[] = {HEXR_HALF, HEXR_HALF, HEXR_FLOAT, HEXR_UINT};
        /* A sampling of 40 often leaves a plane empty. */
        const uint32_t samplings[] = {1, 1, 1, 1, 2, 3, 40};
        made->channels[c] =
            (hexr_channel){"C", types[random_below(seed, HX_COUNT(types))],
                           samplings[random_below(seed, HX_COUNT(samplings))],
                           samplings[random_below(seed, HX_COUNT(samplings))], false};
    }
    hexr_box box = {.x = (int32_t)random_below(seed, 200) - 100};
    box.y = (int32_t)random_below(seed, 200) - 100;
    box.width = 1 + random_below(seed, 4U << random_below(seed, 7));
    box.height = 1 + random_below(seed, 40);
    made->block = block_of(made->channels, count, box);
}

/* Samples that even the lossy codecs keep: a channel's halves are within 31 of
 * each other, its floats have 24 bits, and its name is none that DWA takes for colour. */
static void fill_samples(const chunk *made, uint64_t *seed)
{
    const hx_block *block = &made->block;
    const uint32_t changes = 1U << random_below(seed, 7); /* in 64 samples */
    uint32_t noise = 0;
    uint8_t *next = made->raw;
    for (int32_t y = block->box.y; y < block->box.y + (int32_t)block->box.height; y++) {
        for (uint32_t c = 0; c < block->channel_count; c++) {
            const hexr_channel *channel = &block->channels[c];
            const size_t size = hexr_type_size(channel->type);
            for (size_t x = 0; hx_has_line(channel, y) && x < hx_columns(&block->box, channel);
                 x++) {
                noise = random_below(seed, 64) < changes ? random_below(seed, 32) : noise;
                const uint32_t sample = (100 * c + noise) << (channel->type == HEXR_FLOAT ? 16 : 0);
                memcpy(next, &sample, size);
                next += size;
            }
        }
    }
}

/* Tries chunks until one is not stored raw. */
static void make_chunk(chunk *made, hexr_compression compression, uint64_t *seed)
{
    *made = (chunk){0};
    while (made->payload_size == 0) {
        choose_shape(made, seed);
        if (made->block.size > 0) {
            free(made->raw);
            free(made->payload);
            made->raw = padded(NULL, made->block.size);
            fill_samples(made, seed);
            made->payload = encode_chunk(compression, &made->block, made->raw, &made->payload_size);
        }
    }
}

static void free_chunk(const chunk *made)
{
    free(made->raw);
    free(made->payload);
}

static void batches_round_trip_at_odd_addresses(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (size_t round = 0; round < 560; round++) {
        const hexr_compression compression = compressions[round % HX_COUNT(compressions)];
        const hx_codec *codec = hx_codec_find(compression);
        const size_t count = 1 + random_below(&seed, codec->batch);
        chunk chunks[HX_LARGEST_BATCH];
        hx_decode_job jobs[HX_LARGEST_BATCH];
        for (size_t i = 0; i < count; i++) {
            make_chunk(&chunks[i], compression, &seed);
            uint8_t *room = padded(NULL, chunks[i].block.size + 1);
            jobs[i] = (hx_decode_job){chunks[i].block, chunks[i].payload, chunks[i].payload_size,
                                      room + 1, NULL};
        }
        assert_ok(codec->decode(empty_scratch(), jobs, count, &test_error));
        for (size_t i = 0; i < count; i++) {
            assert_memory_equal(jobs[i].raw, chunks[i].raw, chunks[i].block.size);
            free(jobs[i].raw - 1);
            free_chunk(&chunks[i]);
        }
    }
}

static void noise_is_left_to_be_stored_raw(void **state)
{
    (void)state;
    uint64_t seed = 2;
    const hexr_channel id = {"id", HEXR_UINT, 1, 1, false};
    for (uint32_t width = 1; width < 1000; width *= 3) {
        const hx_block block = block_of(&id, 1, (hexr_box){0, 0, width, 16});
        uint8_t *raw = padded(NULL, block.size);
        for (size_t i = 0; i < block.size; i += 4) {
            hx_store32(raw + i, random_bits(&seed));
        }
        for (size_t i = 0; i < HX_COUNT(compressions); i++) {
            size_t size = 1;
            free(encode_chunk(compressions[i], &block, raw, &size));
            assert_int_equal(size, 0);
        }
        free(raw);
    }
}

static void a_large_black_chunk_stays_within_the_greatest_ratio(void **state)
{
    (void)state;
    for (size_t i = 0; i < HX_COUNT(compressions); i++) {
        const hexr_type type = compressions[i] == HEXR_COMPRESSION_PXR24 ? HEXR_FLOAT : HEXR_HALF;
        const hexr_channel channel = {"Y", type, 1, 1, false};
        const hx_block block = block_of(&channel, 1, (hexr_box){0, 0, 70000, 16});
        uint8_t *raw = zeroed(block.size, 1);
        uint8_t *back = padded(NULL, block.size);
        size_t size = 0;
        uint8_t *payload = encode_chunk(compressions[i], &block, raw, &size);
        assert_true(size * hx_codec_find(compressions[i])->greatest_ratio >= block.size);
        assert_ok(decode_chunk(compressions[i], &block, payload, size, back));
        assert_true(memcmp(back, raw, block.size) == 0);
        free(payload);
        free(back);
        free(raw);
    }
}

static void payloads_that_are_cut_short_are_refused(void **state)
{
    (void)state;
    uint64_t seed = 3;
    for (size_t round = 0; round < 70; round++) {
        const hexr_compression compression = compressions[round % HX_COUNT(compressions)];
        chunk made;
        make_chunk(&made, compression, &seed);
        for (size_t cut = 1; cut < made.payload_size; cut += 1 + cut / 8) {
            assert_fails(decode_chunk(compression, &made.block, made.payload,
                                      made.payload_size - cut, made.raw),
                         HEXR_ERROR_CORRUPT, "");
        }
        free_chunk(&made);
    }
}

/* Most of these formats have no checksum, so damage may decode; the sanitizers judge how. */
static void damaged_payloads_decode_or_are_refused_as_corrupt(void **state)
{
    (void)state;
    uint64_t seed = 4;
    for (size_t round = 0; round < 140; round++) {
        const hexr_compression compression = compressions[round % HX_COUNT(compressions)];
        chunk made;
        make_chunk(&made, compression, &seed);
        for (size_t trial = 0; trial < 60; trial++) {
            uint8_t *damaged = padded(made.payload, made.payload_size);
            const size_t reach = trial % 2 == 0 ? made.payload_size : HX_MIN(made.payload_size, 99);
            for (size_t hits = 0; hits <= trial % 3; hits++) {
                const uint32_t at = random_below(&seed, (uint32_t)reach);
                damaged[at] ^= (uint8_t)(1U << random_below(&seed, 8));
            }
            const hexr_status status =
                decode_chunk(compression, &made.block, damaged, made.payload_size, made.raw);
            /* Damage to JPEG 2000's markers can ask for a feature that hexr lacks. */
            assert_true(status == HEXR_OK || status == HEXR_ERROR_CORRUPT ||
                        (status == HEXR_ERROR_UNSUPPORTED && compression > HEXR_COMPRESSION_DWAB));
            free(damaged);
        }
        free_chunk(&made);
    }
}

/* Encodes the chunk into `payload` and decodes that into `raw`, each in fresh scratch memory. */
static hexr_status code_afresh(const hx_codec *codec, chunk *made, ledger *book)
{
    const hexr_context given = ledger_context(book);
    const hexr_context context = hx_context_resolve(&given);
    const hx_encode_job encoding = {
        .block = made->block, .dwa_level = 45, .raw = made->raw, .payload = made->payload};
    hx_scratch scratch;
    hx_scratch_init(&scratch, &context);
    hexr_status status = codec->encode(&scratch, &encoding, &made->payload_size, &test_error);
    hx_scratch_destroy(&scratch);
    hx_scratch_init(&scratch, &context);
    if (status == HEXR_OK && made->payload_size > 0) {
        const hx_decode_job decoding = {made->block, made->payload, made->payload_size, made->raw,
                                        NULL};
        status = codec->decode(&scratch, &decoding, 1, &test_error);
    }
    hx_scratch_destroy(&scratch);
    assert_int_equal(book->live, 0);
    return status;
}

static void every_failed_allocation_is_reported(void **state)
{
    (void)state;
    uint64_t seed = 5;
    for (size_t i = 0; i < HX_COUNT(compressions); i++) {
        chunk made;
        make_chunk(&made, compressions[i], &seed);
        const hx_codec *codec = hx_codec_find(compressions[i]);
        ledger whole = {0};
        assert_ok(code_afresh(codec, &made, &whole));
        for (size_t failing = 1; failing <= whole.calls; failing++) {
            ledger book = {.failing = failing};
            assert_fails(code_afresh(codec, &made, &book), HEXR_ERROR_MEMORY, "memory");
        }
        free_chunk(&made);
    }
}

/* Scratch memory and padding hold whatever a thread did before. If that showed, files and
 * pixels would depend on the number of threads. */
static void stale_memory_changes_neither_payload_nor_samples(void **state)
{
    (void)state;
    static const char *const names[] = {"A", "B", "G", "R"};
    uint64_t seed = 6;
    for (size_t round = 0; round < 280; round++) {
        const hexr_compression compression = compressions[round % HX_COUNT(compressions)];
        chunk made;
        make_chunk(&made, compression, &seed);
        for (size_t c = 0; c < made.block.channel_count; c++) {
            made.channels[c].name = names[c + HX_COUNT(names) - made.block.channel_count];
        }
        const size_t size = made.block.size;
        chunk twins[2] = {made, made};
        for (size_t i = 0; i < 2; i++) {
            ledger book = {.stain = i == 0 ? 0x01 : 0xFF};
            twins[i].raw = padded(made.raw, size);
            twins[i].payload = memset(padded(NULL, size), book.stain, size + HX_PADDING);
            /* The first twin's padding goes on with its last byte, to tempt runs and matches. */
            memset(twins[i].raw + size, i == 0 ? made.raw[size - 1] : 0xFF, HX_PADDING);
            assert_ok(code_afresh(hx_codec_find(compression), &twins[i], &book));
        }
        assert_int_equal(twins[0].payload_size, twins[1].payload_size);
        assert_memory_equal(twins[0].payload, twins[1].payload, twins[0].payload_size);
        assert_memory_equal(twins[0].raw, twins[1].raw, size);
        free_chunk(&twins[0]);
        free_chunk(&twins[1]);
        free_chunk(&made);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(batches_round_trip_at_odd_addresses),
        cmocka_unit_test(noise_is_left_to_be_stored_raw),
        cmocka_unit_test(a_large_black_chunk_stays_within_the_greatest_ratio),
        cmocka_unit_test(payloads_that_are_cut_short_are_refused),
        cmocka_unit_test(damaged_payloads_decode_or_are_refused_as_corrupt),
        cmocka_unit_test(every_failed_allocation_is_reported),
        cmocka_unit_test(stale_memory_changes_neither_payload_nor_samples),
    };
    return cmocka_run_group_tests(tests, NULL, release_scratch);
}
