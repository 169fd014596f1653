/* Decoding Huffman blocks, several in lockstep.
 *
 * Each code must wait for the length of the one before, which leaves most of
 * the processor idle. Blocks therefore take turns, a few words at a time. */
#include "codec/huffman/huffman.h"

#include "base/cpu.h"
#include "codec/huffman/table.h"

/* One block on its way. */
typedef struct lane {
    const hx_huffman_table *table;
    uint64_t position; /* in bits; passes the bit count only if the block is bad */
    uint16_t *next, *start, *end;
} lane;

enum { TURN = 4, RUN_STRIDE = 16 };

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

/* Decodes up to TURN words from one load, and returns false if it met a code
 * that is uncertain or reaches past the load: one comparison finds both. */
HX_INLINE bool take_turn(lane *at)
{
    const hx_huffman_table *table = at->table;
    uint16_t *const next = at->next;
    const uint64_t limit = at->position + HX_PEEKED_BITS;
    uint64_t bits = hx_peek_bits(table->data, at->position);
    ptrdiff_t left = HX_PEEKED_BITS;
#pragma GCC unroll 8
    for (size_t i = 0; i < TURN; i++) {
        const size_t length = table->lengths[bits >> (64 - HX_PREFIX_BITS)];
        left -= (ptrdiff_t)length;
        if (HX_UNLIKELY(left < 0)) {
            at->position = limit - (size_t)(left + (ptrdiff_t)length);
            at->next = next + i;
            return false;
        }
        next[i] = table->words[(uint32_t)(bits >> (-length & 63)) + table->offsets[length]];
        bits <<= length;
    }
    at->position = limit - (size_t)left;
    at->next = next + TURN;
    return true;
}

static inline bool has_turn(const lane *at)
{
    return at->end - at->next >= TURN && at->position < at->table->bit_count;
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

/* Goes on until one of the lanes is near its end. */
HX_INLINE hexr_status take_turns(lane *lanes, size_t count, hexr_error *error)
{
    for (;;) {
#pragma GCC unroll 4
        for (size_t i = 0; i < HX_HUFFMAN_BATCH; i++) {
            if (i == count) {
                break;
            }
            if (HX_UNLIKELY(!has_turn(&lanes[i]))) {
                return HEXR_OK;
            }
            if (HX_UNLIKELY(!take_turn(&lanes[i]))) {
                HX_TRY(decode_code(&lanes[i], error));
            }
        }
    }
}

#if HX_X86
/* The same code, with BMI2's cheaper shifts. */
HX_AVX2 static hexr_status take_turns_avx2(lane *lanes, size_t count, hexr_error *error)
{
    return take_turns(lanes, count, error);
}
#endif

static hexr_status advance(lane *lanes, size_t count, hexr_error *error)
{
#if HX_X86
    if (hx_cpu_has_avx2()) {
        return take_turns_avx2(lanes, count, error);
    }
#endif
    return take_turns(lanes, count, error);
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
            if (!has_turn(&lanes[i])) {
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
