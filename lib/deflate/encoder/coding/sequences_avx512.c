/* Writing the literals of any code with AVX-512, 64 at a time.
 *
 * Byte permutes look up the codes. Those are joined in fours, each in a 64-bit word, and moved to
 * their place within a byte. A word gives the bytes that it completes and passes the rest on to the
 * next, and one instruction packs those bytes together. */
#include "deflate/encoder/kernels.h"

#if HX_X86
#include <immintrin.h>

#include "deflate/encoder/coding/sequences.h"

enum { STEP = 64, FOURS = STEP / 4 };

/* An entry for each value of a byte. */
typedef struct table {
    __m512i quarters[4];
} table;

typedef struct code_tables {
    table low, high; /* the bytes of the codes */
    table lengths;
} code_tables;

HX_AVX512 HX_INLINE __m512i byte_places(void)
{
    return _mm512_setr_epi64(0x0706050403020100, 0x0F0E0D0C0B0A0908, 0x1716151413121110,
                             0x1F1E1D1C1B1A1918, 0x2726252423222120, 0x2F2E2D2C2B2A2928,
                             0x3736353433323130, 0x3F3E3D3C3B3A3938);
}

HX_AVX512 HX_INLINE code_tables make_tables(const hx_code *code)
{
    const __m512i even = _mm512_add_epi8(byte_places(), byte_places());
    const __m512i odd = _mm512_or_si512(even, _mm512_set1_epi8(1));
    code_tables made;
    HX_UNROLLED
    for (size_t i = 0; i < 4; i++) {
        const __m512i front = _mm512_loadu_si512(code->litlen_codes + i * STEP);
        const __m512i back = _mm512_loadu_si512(code->litlen_codes + i * STEP + STEP / 2);
        made.low.quarters[i] = _mm512_permutex2var_epi8(front, even, back);
        made.high.quarters[i] = _mm512_permutex2var_epi8(front, odd, back);
        made.lengths.quarters[i] = _mm512_loadu_si512(code->litlen_lengths + i * STEP);
    }
    return made;
}

/* Zero for the bytes that are not `wanted`. */
HX_AVX512 HX_INLINE __m512i look_up(const table *entries, __m512i bytes, __mmask64 wanted)
{
    const __m512i *quarters = entries->quarters;
    return _mm512_mask_blend_epi8(
        _mm512_movepi8_mask(bytes),
        _mm512_maskz_permutex2var_epi8(wanted, quarters[0], bytes, quarters[1]),
        _mm512_maskz_permutex2var_epi8(wanted, quarters[2], bytes, quarters[3]));
}

/* A number of 64 bits for each four literals, as two 32-bit lanes. */
typedef struct words {
    __m512i lower, upper;
} words;

/* Shifts to the left by the low five bits of each lane of `by`. */
HX_AVX512 HX_INLINE words shifted(words from, __m512i by)
{
    return (words){_mm512_shldv_epi32(from.lower, _mm512_setzero_si512(), by),
                   _mm512_shldv_epi32(from.upper, from.lower, by)};
}

/* Takes the two bytes and the length of each code, and the length of each pair in 16 bits. */
HX_AVX512 HX_INLINE words join_fours(__m512i low, __m512i high, __m512i lengths,
                                     __m512i pair_lengths)
{
    const __m512i zero = _mm512_setzero_si512();
    const __m512i low_halves = _mm512_set1_epi32(0xFFFF);
    const __m512i even = _mm512_shrdi_epi16(_mm512_slli_epi16(low, 8), high, 8);
    const __m512i odd = _mm512_mask_blend_epi8(0xAAAAAAAAAAAAAAAA, _mm512_srli_epi16(low, 8), high);
    const __m512i front =
        _mm512_or_si512(_mm512_and_si512(even, low_halves),
                        _mm512_rolv_epi32(_mm512_and_si512(odd, low_halves), lengths));
    const __m512i back = _mm512_or_si512(
        _mm512_srli_epi32(even, 16),
        _mm512_rolv_epi32(_mm512_srli_epi32(odd, 16), _mm512_srli_epi32(lengths, 16)));
    const words moved = shifted((words){back, zero}, pair_lengths);
    return (words){_mm512_or_si512(front, moved.lower), moved.upper};
}

/* Each 32-bit lane moved up by one, with the last of `before` coming in. */
HX_AVX512 HX_INLINE __m512i passed_on(__m512i lanes, __m512i before)
{
    return _mm512_alignr_epi32(lanes, before, 15);
}

/* The sum of each 32-bit lane and all before it. */
HX_AVX512 HX_INLINE __m512i running_sums(__m512i lanes)
{
    const __m512i zero = _mm512_setzero_si512();
    lanes = _mm512_add_epi32(lanes, _mm512_slli_epi64(lanes, 32));
    lanes = _mm512_mask_add_epi32(lanes, 0xCCCC, lanes, _mm512_shuffle_epi32(lanes, _MM_PERM_BBBB));
    const __m512i sums = _mm512_shuffle_epi32(lanes, _MM_PERM_DDDD);
    const __m512i two = _mm512_add_epi32(sums, _mm512_alignr_epi32(sums, zero, 12));
    return _mm512_add_epi32(_mm512_add_epi32(lanes, _mm512_alignr_epi32(sums, zero, 12)),
                            _mm512_alignr_epi32(two, zero, 8));
}

/* Where the writing stands. Of each vector only the last lane counts. */
typedef struct cursor {
    uint8_t *at;
    __m512i ends;    /* in bits; only their place within a byte matters */
    __m512i partial; /* the byte that is partly filled */
} cursor;

/* Stores the first `counts` bytes of each word of one half, 0 or 1. */
HX_AVX512 HX_INLINE void store_half(cursor *out, words bits, __m512i counts, int half)
{
    const __m512i zip =
        _mm512_add_epi32(_mm512_setr_epi32(0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23),
                         _mm512_set1_epi32(8 * half));
    const __m512i own_count = _mm512_add_epi8(
        _mm512_and_si512(_mm512_srli_epi16(byte_places(), 1), _mm512_set1_epi8(0x1C)),
        _mm512_set1_epi8((char)(32 * half)));
    const __mmask64 whole =
        _mm512_cmplt_epu8_mask(_mm512_and_si512(byte_places(), _mm512_set1_epi8(7)),
                               _mm512_permutexvar_epi8(own_count, counts));
    const uint64_t size = (uint64_t)_mm_popcnt_u64(whole);
    _mm512_mask_storeu_epi8(
        out->at, _bzhi_u64(UINT64_MAX, (uint32_t)size),
        _mm512_maskz_compress_epi8(whole, _mm512_permutex2var_epi32(bits.lower, zip, bits.upper)));
    out->at += size;
}

/* Returns what each word leaves of a byte, which holds even for a last word of fewer than four. */
HX_AVX512 HX_INLINE __m512i put_step(cursor *out, const code_tables *code, const uint8_t *literals,
                                     __mmask64 wanted)
{
    const __m512i bytes = _mm512_loadu_si512(literals);
    const __m512i lengths = look_up(&code->lengths, bytes, wanted);
    const __m512i pair_lengths = _mm512_maddubs_epi16(lengths, _mm512_set1_epi8(1));
    const __m512i four_lengths = _mm512_madd_epi16(pair_lengths, _mm512_set1_epi16(1));
    out->ends = _mm512_add_epi32(running_sums(four_lengths),
                                 _mm512_permutexvar_epi32(_mm512_set1_epi32(FOURS - 1), out->ends));
    const __m512i starts =
        _mm512_and_si512(_mm512_sub_epi32(out->ends, four_lengths), _mm512_set1_epi32(7));
    words bits = shifted(join_fours(look_up(&code->low, bytes, wanted),
                                    look_up(&code->high, bytes, wanted), lengths, pair_lengths),
                         starts);

    /* A four has at least four bits, so a byte that it does not complete, the next one does. A
     * shift by 32 or more gives zero. */
    const __m512i whole_bits =
        _mm512_and_si512(_mm512_add_epi32(starts, four_lengths), _mm512_set1_epi32(~7));
    const __m512i own = _mm512_or_si512(
        _mm512_srlv_epi32(bits.lower, whole_bits),
        _mm512_srlv_epi32(bits.upper, _mm512_sub_epi32(whole_bits, _mm512_set1_epi32(32))));
    const __m512i partial =
        _mm512_or_si512(own, _mm512_srlv_epi32(passed_on(own, out->partial), whole_bits));
    const __m512i received = passed_on(partial, out->partial);
    bits.lower = _mm512_or_si512(bits.lower, received);
    out->partial = partial;

    const __m512i counts = _mm512_srli_epi32(whole_bits, 3);
    store_half(out, bits, counts, 0);
    store_half(out, bits, counts, 1);
    return _mm512_or_si512(own, _mm512_srlv_epi32(received, whole_bits));
}

HX_AVX512 HX_INLINE uint32_t lane_of(__m512i lanes, size_t index)
{
    return (uint32_t)_mm_cvtsi128_si32(
        _mm512_castsi512_si128(_mm512_permutexvar_epi32(_mm512_set1_epi32((int)index), lanes)));
}

HX_AVX512 HX_INLINE void put_literals(hx_bits *bits, const void *code, const uint8_t *literals,
                                      size_t count)
{
    cursor out = {bits->at, _mm512_set1_epi32((int)bits->count),
                  _mm512_set1_epi32((int)bits->pending)};
    for (; count > STEP; count -= STEP, literals += STEP) {
        put_step(&out, code, literals, UINT64_MAX);
    }
    const __m512i partial = put_step(&out, code, literals, _bzhi_u64(UINT64_MAX, (uint32_t)count));
    bits->at = out.at;
    bits->count = lane_of(out.ends, FOURS - 1) % 8;
    bits->pending = lane_of(partial, (count - 1) / 4);
}

HX_AVX512 void hx_put_sequences_avx512(hx_bits *bits, const hx_code *code, const hx_parse *parse)
{
    const code_tables tables = make_tables(code);
    hx_put_sequences(bits, code, parse, put_literals, &tables);
}
#endif
