/* Writing the literals of a banded code with AVX2, 32 at a time.
 *
 * A shuffle looks up one of 16 bytes, and a code has up to 14 bits. But long canonical
 * codes start with ones, so what is looked up is the code's complement, its rank from the
 * last code of its length, which nearly always fits a byte. Within a band the rank falls
 * by one from byte to byte, so three tables give the ranks of all 256, and three the lengths. */
#include "deflate/encoder/kernels.h"

#if HX_X86
#include <immintrin.h>

#include "deflate/encoder/huffman.h"
#include "deflate/encoder/sequences.h"

/* For the outer bands by band, and for each central band by the byte's low bits. */
typedef struct table {
    __m256i outer, central[2];
} table;

typedef struct banded_code {
    table lengths;
    table ranks; /* each with its byte added */
    const hx_code *code;
} banded_code;

HX_AVX2 HX_INLINE __m256i in_both_lanes(const uint8_t *bytes)
{
    return _mm256_broadcastsi128_si256(_mm_loadu_si128((const void *)bytes));
}

/* Takes an entry for each outer band, and then those of the central bytes. */
HX_AVX2 static table load_table(const uint8_t *entries)
{
    return (table){in_both_lanes(entries),
                   {in_both_lanes(entries + HX_BAND), in_both_lanes(entries + 2 * HX_BAND)}};
}

/* Fails if a rank does not fit a byte. */
HX_AVX2 static bool make_tables(banded_code *tables, const hx_code *code)
{
    enum { ENTRIES = HX_BANDS + 2 * HX_BAND };
    uint8_t lengths[ENTRIES] = {0};
    uint8_t ranks[ENTRIES] = {0};
    uint32_t highest = 0;
    for (size_t i = 0; i < ENTRIES; i++) {
        if (!hx_is_central(i)) {
            const size_t byte =
                i < HX_BANDS ? i * HX_BAND : HX_CENTRAL_BAND * HX_BAND + i - HX_BANDS;
            lengths[i] = code->litlen_lengths[byte];
            const uint32_t rank =
                (uint32_t)hx_reverse_16((uint16_t)~code->litlen_codes[byte]) >> (16 - lengths[i]);
            ranks[i] = (uint8_t)(rank + byte);
            highest |= rank;
        }
    }
    *tables = (banded_code){load_table(lengths), load_table(ranks), code};
    return highest <= UINT8_MAX;
}

HX_AVX2 HX_INLINE __m256i high_nibbles(__m256i bytes)
{
    return _mm256_and_si256(_mm256_srli_epi16(bytes, 4), _mm256_set1_epi8(15));
}

/* Indices that give zero for the bytes outside a band. */
HX_AVX2 HX_INLINE __m256i within_band(__m256i bytes, int band)
{
    return _mm256_adds_epu8(_mm256_xor_si256(bytes, _mm256_set1_epi8((char)(band * HX_BAND))),
                            _mm256_set1_epi8(0x70));
}

HX_AVX2 HX_INLINE __m256i look_up(const table *entries, __m256i bytes)
{
    const __m256i central = _mm256_or_si256(
        _mm256_shuffle_epi8(entries->central[0], within_band(bytes, HX_CENTRAL_BAND)),
        _mm256_shuffle_epi8(entries->central[1], within_band(bytes, HX_CENTRAL_BAND + 1)));
    return _mm256_or_si256(central, _mm256_shuffle_epi8(entries->outer, high_nibbles(bytes)));
}

HX_AVX2 HX_INLINE __m256i reverse_bits(__m256i bytes)
{
    static const uint8_t reversed[16] = {0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15};
    const __m256i to_low = in_both_lanes(reversed);
    const __m256i low = _mm256_and_si256(bytes, _mm256_set1_epi8(15));
    return _mm256_or_si256(_mm256_shuffle_epi8(_mm256_slli_epi16(to_low, 4), low),
                           _mm256_shuffle_epi8(to_low, high_nibbles(bytes)));
}

/* One byte of each 32-bit lane. */
HX_AVX2 HX_INLINE __m256i byte_of(__m256i lanes, int index)
{
    const int first = -256 + index;
    const __m128i places = _mm_setr_epi32(first, first + 4, first + 8, first + 12);
    return _mm256_shuffle_epi8(lanes, _mm256_set_m128i(places, places));
}

/* One byte of each 64-bit lane. */
HX_AVX2 HX_INLINE __m256i pick(__m256i lanes, int index)
{
    const int64_t first = -256 + index;
    return _mm256_shuffle_epi8(lanes, _mm256_setr_epi64x(first, first + 8, first, first + 8));
}

/* The first or second 32 bits of each 64. */
HX_AVX2 HX_INLINE __m256i half_of(__m256i lanes, int index)
{
    return index == 0 ? _mm256_blend_epi32(lanes, _mm256_setzero_si256(), 0xAA)
                      : _mm256_srli_epi64(lanes, 32);
}

/* Codes that have been joined, in each 64-bit lane. */
typedef struct words {
    __m256i bits, lengths;
} words;

/* Joins the codes of bytes 0 to 3 of each 8 in quads[0], and of bytes 4 to 7 in quads[1].
 * `tails` are the last 8 bits of each code's complement, so each goes where its code ends. */
HX_AVX2 HX_INLINE void join_quads(words *quads, __m256i tails, __m256i lengths)
{
    const __m256i front = _mm256_or_si256(
        byte_of(tails, 0), _mm256_sllv_epi32(byte_of(tails, 1), byte_of(lengths, 1)));
    const __m256i back = _mm256_or_si256(byte_of(tails, 2),
                                         _mm256_sllv_epi32(byte_of(tails, 3), byte_of(lengths, 3)));
    /* The product's bytes are running sums. */
    const __m256i ends = _mm256_mullo_epi32(lengths, _mm256_set1_epi32(0x01010101));
    for (int i = 0; i < 2; i++) {
        const __m256i joined =
            _mm256_or_si256(_mm256_sllv_epi64(half_of(front, i), pick(ends, 4 * i)),
                            _mm256_sllv_epi64(half_of(back, i), pick(ends, 4 * i + 2)));
        quads[i] = (words){_mm256_srli_epi64(joined, 8), pick(ends, 4 * i + 3)};
    }
}

/* The words of one vector of literals, on their way from vector to scalar registers. */
typedef struct staged {
    uint64_t codes[4], lengths[4];
} staged;

/* Turns complements back into codes. */
HX_AVX2 HX_INLINE void stage(staged *to, words joined)
{
    const __m256i ones = _mm256_set1_epi8(-1);
    const __m256i filled = _mm256_or_si256(joined.bits, _mm256_sllv_epi64(ones, joined.lengths));
    _mm256_storeu_si256((void *)to->codes, _mm256_xor_si256(filled, ones));
    _mm256_storeu_si256((void *)to->lengths, joined.lengths);
}

/* Joins the codes of the first `count` of 32 literals, or of all if it is more. */
HX_AVX2 HX_INLINE void join_vector(words *quads, const banded_code *code, const uint8_t *literals,
                                   size_t count)
{
    const __m256i bytes = _mm256_loadu_si256((const void *)literals);
    __m256i lengths = look_up(&code->lengths, bytes);
    __m256i ranks = _mm256_sub_epi8(look_up(&code->ranks, bytes), bytes);
    if (count < 32) {
        const __m256i places =
            _mm256_setr_epi8(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19,
                             20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31);
        const __m256i wanted = _mm256_cmpgt_epi8(_mm256_set1_epi8((char)count), places);
        lengths = _mm256_and_si256(lengths, wanted);
        ranks = _mm256_and_si256(ranks, wanted);
    }
    join_quads(quads, reverse_bits(ranks), lengths);
}

enum { BATCH = 8 };

HX_AVX2 HX_INLINE void put_banded(hx_bits *bits, const banded_code *code, const uint8_t *literals,
                                  size_t count, bool eights)
{
    while (count > 0) {
        staged batch[BATCH][2];
        size_t vectors = 0;
        const uint8_t *first = literals;
        const size_t part = HX_MIN(count, 32 * BATCH);
        for (size_t done = 0; done < part; done += 32, vectors++) {
            words quads[2];
            join_vector(quads, code, literals + done, part - done);
            if (eights) {
                const __m256i second = _mm256_sllv_epi64(quads[1].bits, quads[0].lengths);
                stage(&batch[vectors][0],
                      (words){_mm256_or_si256(quads[0].bits, second),
                              _mm256_add_epi64(quads[0].lengths, quads[1].lengths)});
            } else {
                stage(&batch[vectors][0], quads[0]);
                stage(&batch[vectors][1], quads[1]);
            }
        }
        for (size_t v = 0; v < vectors; v++) {
#pragma GCC unroll 4
            for (size_t i = 0; i < 4; i++) {
                if (eights && HX_UNLIKELY(batch[v][0].lengths[i] > HX_BITS_PER_FLUSH)) {
                    const size_t at = 32 * v + 8 * i;
                    hx_put_literals(bits, code->code, first + at, HX_MIN(8, part - at));
                    continue;
                }
                hx_bits_put(bits, batch[v][0].codes[i], batch[v][0].lengths[i]);
                if (!eights) {
                    hx_bits_put(bits, batch[v][1].codes[i], batch[v][1].lengths[i]);
                }
            }
        }
        literals += part;
        count -= part;
    }
}

HX_AVX2 HX_INLINE void put_by_fours(hx_bits *bits, const void *code, const uint8_t *literals,
                                    size_t count)
{
    put_banded(bits, code, literals, count, false);
}

HX_AVX2 HX_INLINE void put_by_eights(hx_bits *bits, const void *code, const uint8_t *literals,
                                     size_t count)
{
    put_banded(bits, code, literals, count, true);
}

HX_AVX2 void hx_put_sequences_avx2(hx_bits *bits, const hx_code *code, const hx_parse *parse)
{
    banded_code tables;
    const bool long_runs = parse->literal_count > 16 * parse->sequence_count;
    if (code->banded && long_runs && make_tables(&tables, code)) {
        if (code->mean_literal_cost < 72) {
            hx_put_sequences(bits, code, parse, put_by_eights, &tables);
        } else {
            hx_put_sequences(bits, code, parse, put_by_fours, &tables);
        }
    } else {
        hx_put_sequences(bits, code, parse, hx_put_literals, code);
    }
}
#endif
