/* Decoding Huffman blocks, several in lockstep.
 *
 * Each code must wait for the length of the one before, which leaves most of
 * the processor idle. So a word of each block is decoded in turn. */
#include "codec/huffman/huffman.h"

#include "base/cpu.h"
#include "codec/huffman/table.h"

/* One block on its way. */
typedef struct lane {
    const hx_huffman_table *table;
    uint64_t position; /* in bits; passes the bit count only if the block is bad */
    uint16_t *next, *start, *end;
} lane;

enum {
    /* A load gives at least 56 bits and a marker, for this many codes this long. */
    WORDS_PER_LOAD = 3,
    LONGEST_FAST_CODE = 18,
    RUN_STRIDE = 16
};

/* Writes up to RUN_STRIDE words too many, into the padding at worst. */
static inline void repeat_word(uint16_t *to, uint16_t word, size_t count)
{
    size_t done = 0;
    do {
        for (size_t i = 0; i < RUN_STRIDE; i++) {
            to[done + i] = word;
        }
        done += RUN_STRIDE;
    } while (done < count);
}

/* Decodes one code of any kind. There must be room for a word. */
HX_INLINE hexr_status decode_code(lane *at, hexr_error *error)
{
    const hx_huffman_table *table = at->table;
    const uint64_t ninth_byte = table->data[at->position / 8 + 8];
    const uint64_t bits =
        hx_peek_bits(table->data, at->position) | ninth_byte << (at->position % 8) >> 8;
    size_t length = table->lengths[bits >> (64 - HX_PREFIX_BITS)] % HX_UNCERTAIN;
    while (bits >> (64 - length) < table->firsts[length]) {
        length++;
    }
    const uint32_t index = (uint32_t)(bits >> (64 - length)) + table->offsets[length];
    at->position += length;
    if (index != table->run_index) {
        *at->next++ = table->words[index];
        return HEXR_OK;
    }
    const size_t repeats = (size_t)(hx_peek_bits(table->data, at->position) >> (64 - HX_RUN_BITS));
    at->position += HX_RUN_BITS;
    if (HX_UNLIKELY(at->next == at->start)) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the Huffman data starts with a run");
    }
    if (HX_UNLIKELY(repeats > (size_t)(at->end - at->next))) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT,
                       "a run in the Huffman data goes past the last word");
    }
    repeat_word(at->next, at->next[-1], repeats);
    at->next += repeats;
    return HEXR_OK;
}

/* How many more loads the lane surely has both room and data for. */
static inline size_t loads_left(const lane *at)
{
    const uint64_t bits = at->table->bit_count - HX_MIN(at->position, at->table->bit_count);
    return HX_MIN((size_t)(at->end - at->next) / WORDS_PER_LOAD, (size_t)(bits / 64));
}

/* A lane in registers. The lowest set bit of `bits` is a marker that moves up as
 * codes are shifted out, so that nothing else has to count them. */
typedef struct fast_lane {
    const hx_huffman_table *table;
    const uint8_t *in;
    uint64_t bits;
    uint16_t *out;
} fast_lane;

HX_INLINE void load_bits(fast_lane *at)
{
    const size_t used = (size_t)__builtin_ctzll(at->bits);
    at->in += used / 8;
    at->bits = (__builtin_bswap64(hx_load64(at->in)) | 1) << (used % 8);
}

/* Returns false, and leaves the code, if it is long or uncertain. */
HX_INLINE bool decode_word(fast_lane *at, size_t index)
{
    const hx_huffman_table *table = at->table;
    const uint64_t bits = at->bits;
    const size_t length = table->lengths[bits >> (64 - HX_PREFIX_BITS)];
    if (HX_UNLIKELY(length > LONGEST_FAST_CODE)) {
        return false;
    }
    at->bits <<= length;
    at->out[index] = table->words[(uint32_t)(bits >> (-length & 63)) + table->offsets[length]];
    return true;
}

/* The lanes before `stalled` have made one word more than `made`. */
typedef struct progress {
    size_t made, stalled;
} progress;

HX_INLINE progress decode_words(fast_lane *fast, size_t count, size_t wanted)
{
    for (size_t made = 0; made < wanted; made += WORDS_PER_LOAD) {
#pragma GCC unroll 4
        for (size_t i = 0; i < count; i++) {
            load_bits(&fast[i]);
        }
#pragma GCC unroll 3
        for (size_t word = 0; word < WORDS_PER_LOAD; word++) {
#pragma GCC unroll 4
            for (size_t i = 0; i < count; i++) {
                if (!decode_word(&fast[i], made + word)) {
                    return (progress){made + word, i};
                }
            }
        }
    }
    return (progress){wanted, 0};
}

/* Goes on until one of the lanes is near its end. `count` is a constant. */
HX_INLINE hexr_status run_lanes(lane *lanes, size_t count, hexr_error *error)
{
    for (;;) {
        fast_lane fast[HX_HUFFMAN_BATCH];
        size_t loads = SIZE_MAX;
#pragma GCC unroll 4
        for (size_t i = 0; i < count; i++) {
            const lane *at = &lanes[i];
            loads = HX_MIN(loads, loads_left(at));
            fast[i] = (fast_lane){at->table, at->table->data + at->position / 8,
                                  UINT64_C(1) << (at->position % 8), at->next};
        }
        if (loads == 0) {
            return HEXR_OK;
        }
        const progress done = decode_words(fast, count, loads * WORDS_PER_LOAD);
#pragma GCC unroll 4
        for (size_t i = 0; i < count; i++) {
            lanes[i].position = 8 * (uint64_t)(fast[i].in - fast[i].table->data) +
                                (uint64_t)__builtin_ctzll(fast[i].bits);
            lanes[i].next += done.made + (i < done.stalled);
        }
        if (done.made < loads * WORDS_PER_LOAD) {
            HX_TRY(decode_code(&lanes[done.stalled], error));
        }
    }
}

HX_INLINE hexr_status run_any_lanes(lane *lanes, size_t count, hexr_error *error)
{
    switch (count) {
    case 1:
        return run_lanes(lanes, 1, error);
    case 2:
        return run_lanes(lanes, 2, error);
    case 3:
        return run_lanes(lanes, 3, error);
    default:
        return run_lanes(lanes, HX_HUFFMAN_BATCH, error);
    }
}

#if HX_X86
/* The same code, with BMI2's cheaper shifts. */
HX_AVX2 static hexr_status run_lanes_avx2(lane *lanes, size_t count, hexr_error *error)
{
    return run_any_lanes(lanes, count, error);
}
#endif

static hexr_status advance(lane *lanes, size_t count, hexr_error *error)
{
#if HX_X86
    if (hx_cpu_has_avx2()) {
        return run_lanes_avx2(lanes, count, error);
    }
#endif
    return run_any_lanes(lanes, count, error);
}

static hexr_status finish(lane *at, hexr_error *error)
{
    const uint64_t bit_count = at->table->bit_count;
    while (at->next < at->end && at->position < bit_count) {
        HX_TRY(decode_code(at, error));
    }
    if (at->next < at->end || at->position > bit_count) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the Huffman data ends before the last word");
    }
    if (at->position < bit_count) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the Huffman data goes on after the last word");
    }
    return HEXR_OK;
}

static hexr_status decode_blocks(hx_scratch *scratch, const hx_huffman_job *jobs, size_t count,
                                 hexr_error *error)
{
    lane lanes[HX_HUFFMAN_BATCH];
    for (size_t i = 0; i < count; i++) {
        uint16_t *words = jobs[i].words;
        lanes[i] = (lane){.next = words, .start = words, .end = words + jobs[i].word_count};
        HX_TRY(hx_huffman_read_table(scratch, jobs[i].in, jobs[i].in_size, &lanes[i].table, error));
    }
    while (count > 0) {
        HX_TRY(advance(lanes, count, error));
        for (size_t i = count; i-- > 0;) {
            if (loads_left(&lanes[i]) == 0) {
                HX_TRY(finish(&lanes[i], error));
                lanes[i] = lanes[--count];
            }
        }
    }
    return HEXR_OK;
}

hexr_status hx_huffman_decode(hx_scratch *scratch, const hx_huffman_job *jobs, size_t count,
                              hexr_error *error)
{
    const size_t mark = hx_scratch_mark(scratch);
    const hexr_status status = decode_blocks(scratch, jobs, count, error);
    hx_scratch_rewind(scratch, mark);
    return status;
}
