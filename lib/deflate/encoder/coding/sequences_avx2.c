/* Writing the literals of a banded code with AVX2, 32 at a time.
 *
 * A shuffle looks up one of 16 bytes, and a code has up to 14 bits. But long canonical
 * codes start with ones, so what is looked up is the code's complement, its rank from the
 * last code of its length, which nearly always fits a byte. Within a band the rank falls
 * by one from byte to byte, so three tables give the ranks of all 256, and three the lengths.
 * The complements are joined in pairs, fours and eights, and inverted as they are stored. */
#include "deflate/encoder/kernels.h"

#if HX_X86
#include <immintrin.h>

#include "deflate/encoder/coding/huffman.h"
#include "deflate/encoder/coding/sequences.h"

/* For the outer bands by band, and for each central band by the byte's low bits. */
typedef struct table {
    __m256i outer, central[2];
} table;

typedef struct banded_code {
    table lengths;
    table ranks; /* each with its byte added */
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
    enum { ENTRIES = HX_BANDS + 2 * HX_BAND, CENTRE = HX_CENTRAL_BAND * HX_BAND };
    uint8_t lengths[ENTRIES] = {0};
    uint8_t ranks[ENTRIES] = {0};
    uint32_t highest = 0;
    for (size_t i = 0; i < ENTRIES; i++) {
        if (hx_is_central(i)) {
            continue;
        }
        const size_t byte = i < HX_BANDS ? i * HX_BAND : CENTRE + i - HX_BANDS;
        const uint32_t complement = hx_reverse_16((uint16_t)~code->litlen_codes[byte]);
        lengths[i] = code->litlen_lengths[byte];
        const uint32_t rank = complement >> (16 - lengths[i]);
        ranks[i] = (uint8_t)(rank + byte);
        highest |= rank;
    }
    *tables = (banded_code){load_table(lengths), load_table(ranks)};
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

/* 32 literals that have been looked up. */
typedef struct codes {
    __m256i tails; /* the last 8 bits of each complement, in the order of the stream */
    __m256i lengths;
} codes;

HX_AVX2 HX_INLINE codes look_up_codes(const banded_code *code, const uint8_t *literals)
{
    const __m256i bytes = _mm256_loadu_si256((const void *)literals);
    const __m256i ranks = _mm256_sub_epi8(look_up(&code->ranks, bytes), bytes);
    return (codes){reverse_bits(ranks), look_up(&code->lengths, bytes)};
}

/* Empties all but the first `count`. */
HX_AVX2 HX_INLINE codes first_codes(codes all, size_t count)
{
    const __m256i places = _mm256_setr_epi64x(0x0706050403020100, 0x0F0E0D0C0B0A0908,
                                              0x1716151413121110, 0x1F1E1D1C1B1A1918);
    const __m256i wanted = _mm256_cmpgt_epi8(_mm256_set1_epi8((char)count), places);
    return (codes){_mm256_and_si256(all.tails, wanted), _mm256_and_si256(all.lengths, wanted)};
}

/* Bits that have been joined, in each 64-bit lane. */
typedef struct words {
    __m256i bits, lengths;
} words;

HX_AVX2 HX_INLINE __m256i low_bits(__m256i lanes, int64_t mask)
{
    return _mm256_and_si256(lanes, _mm256_set1_epi64x(mask));
}

/* One byte of each 32-bit lane. */
HX_AVX2 HX_INLINE __m256i byte_of_4(__m256i lanes, int index)
{
    const int first = -256 + index;
    const __m128i places = _mm_setr_epi32(first, first + 4, first + 8, first + 12);
    return index == 0 ? _mm256_and_si256(lanes, _mm256_set1_epi32(0xFF))
                      : _mm256_shuffle_epi8(lanes, _mm256_set_m128i(places, places));
}

/* The first or second half of each 64-bit lane. */
HX_AVX2 HX_INLINE __m256i half_of(__m256i lanes, int index)
{
    return index == 0 ? low_bits(lanes, UINT32_MAX) : _mm256_srli_epi64(lanes, 32);
}

/* The sum of the bytes in each 64-bit lane that a mask selects. */
HX_AVX2 HX_INLINE __m256i sum_of(__m256i bytes, uint64_t mask)
{
    return _mm256_sad_epu8(low_bits(bytes, (int64_t)mask), _mm256_setzero_si256());
}

/* In each 32-bit lane, joins the tail at `index` and the next. */
HX_AVX2 HX_INLINE __m256i join_pair(codes from, int index)
{
    const __m256i next =
        _mm256_sllv_epi32(byte_of_4(from.tails, index + 1), byte_of_4(from.lengths, index + 1));
    return _mm256_or_si256(byte_of_4(from.tails, index), next);
}

/* Of each 8 literals, joins the first four in fours[0] and the others in fours[1]. A tail
 * goes where its code ends; if the code is shorter, only zeros reach into the one before. */
HX_AVX2 HX_INLINE void join_fours(words *fours, codes from)
{
    const __m256i front = join_pair(from, 0);
    const __m256i back = join_pair(from, 2);
    HX_UNROLLED
    for (int i = 0; i < 2; i++) {
        const __m256i own = i == 0 ? from.lengths : half_of(from.lengths, 1);
        const __m256i joined =
            _mm256_or_si256(_mm256_sllv_epi64(half_of(front, i), low_bits(own, 0xFF)),
                            _mm256_sllv_epi64(half_of(back, i), sum_of(own, 0xFFFFFF)));
        fours[i] = (words){_mm256_srli_epi64(joined, 8), sum_of(own, 0xFFFFFFFF)};
    }
}

/* Where the writing stands. */
typedef struct cursor {
    uint8_t *base;
    __m256i position; /* in bits from the base, in every lane */
    __m256i partial;  /* the complement of the byte that is partly filled, in the first lane */
} cursor;

/* Returns the position after each of four words, and moves on to the last. */
HX_AVX2 HX_INLINE __m256i advance(cursor *out, __m256i lengths)
{
    const __m256i pairs = _mm256_add_epi64(lengths, _mm256_slli_si256(lengths, 8));
    const __m256i first_pair = _mm256_permute4x64_epi64(pairs, _MM_SHUFFLE(1, 1, 1, 1));
    const __m256i sums =
        _mm256_add_epi64(pairs, _mm256_blend_epi32(first_pair, _mm256_setzero_si256(), 0x0F));
    const __m256i ends = _mm256_add_epi64(out->position, sums);
    out->position =
        _mm256_add_epi64(out->position, _mm256_permute4x64_epi64(sums, _MM_SHUFFLE(3, 3, 3, 3)));
    return ends;
}

/* Stores four complements of 128 bits in order, each over the unused end of the one before. */
HX_AVX2 HX_INLINE void store_eights(uint8_t *base, __m256i offsets, __m256i low, __m256i high)
{
    uint64_t at[4];
    _mm256_storeu_si256((void *)at, offsets);
    HX_IN_MEMORY(at); /* loads are cheaper than the extractions that compilers prefer */
    const __m256i even = _mm256_xor_si256(_mm256_unpacklo_epi64(low, high), _mm256_set1_epi8(-1));
    const __m256i odd = _mm256_xor_si256(_mm256_unpackhi_epi64(low, high), _mm256_set1_epi8(-1));
    _mm_storeu_si128((void *)(base + at[0]), _mm256_castsi256_si128(even));
    _mm_storeu_si128((void *)(base + at[1]), _mm256_castsi256_si128(odd));
    _mm_storeu_si128((void *)(base + at[2]), _mm256_extracti128_si256(even, 1));
    _mm_storeu_si128((void *)(base + at[3]), _mm256_extracti128_si256(odd, 1));
}

/* Writes 32 literals as four words of 128 bits. Only in the `last` call may some be empty. */
HX_AVX2 HX_INLINE void put_eights(cursor *out, const words *fours, bool last)
{
    /* Each eight is shifted to its place within a byte. A shift by 64 or more gives zero. */
    const __m256i word = _mm256_set1_epi64x(64);
    const __m256i lengths = _mm256_add_epi64(fours[0].lengths, fours[1].lengths);
    const __m256i starts = _mm256_sub_epi64(advance(out, lengths), lengths);
    const __m256i first = low_bits(starts, 7);
    const __m256i second = _mm256_add_epi64(first, fours[0].lengths);
    __m256i low = _mm256_or_si256(_mm256_sllv_epi64(fours[0].bits, first),
                                  _mm256_sllv_epi64(fours[1].bits, second));
    const __m256i high = _mm256_srlv_epi64(fours[1].bits, _mm256_sub_epi64(word, second));

    /* It has at least 8 bits, so the byte that it shares with the next holds no others. */
    const __m256i whole = low_bits(_mm256_add_epi64(first, lengths), ~7);
    const __m256i shared = _mm256_or_si256(_mm256_srlv_epi64(low, whole),
                                           _mm256_srlv_epi64(high, _mm256_sub_epi64(whole, word)));
    const __m256i passed_on = _mm256_permute4x64_epi64(shared, _MM_SHUFFLE(2, 1, 0, 3));
    low = _mm256_or_si256(low, _mm256_blend_epi32(passed_on, out->partial, 0x03));
    out->partial = passed_on;

    __m256i offsets = _mm256_srli_epi64(starts, 3);
    if (last) {
        /* An empty eight is stored a byte further on, where it does no harm. */
        offsets = _mm256_sub_epi64(offsets, _mm256_cmpeq_epi64(lengths, _mm256_setzero_si256()));
    }
    store_eights(out->base, offsets, low, high);
}

HX_AVX2 HX_INLINE void put_banded(hx_bits *bits, const void *code, const uint8_t *literals,
                                  size_t count)
{
    const uint64_t partial = _bzhi_u64(~bits->pending, (uint32_t)bits->count);
    cursor out = {bits->at, _mm256_set1_epi64x((int64_t)bits->count),
                  _mm256_setr_epi64x((int64_t)partial, 0, 0, 0)};
    words fours[2];
    codes next = look_up_codes(code, literals);
    /* Each step is a long chain of instructions, so three vectors are under way at once. */
    if (count > 32) {
        join_fours(fours, next);
        next = look_up_codes(code, literals += 32);
        for (count -= 32; count > 32; count -= 32) {
            put_eights(&out, fours, false);
            join_fours(fours, next);
            next = look_up_codes(code, literals += 32);
        }
        put_eights(&out, fours, false);
    }
    join_fours(fours, first_codes(next, count));
    put_eights(&out, fours, true);

    const uint64_t position = (uint64_t)_mm_cvtsi128_si64(_mm256_castsi256_si128(out.position));
    bits->at += position / 8;
    bits->count = position % 8;
    bits->pending = _bzhi_u64(*bits->at, (uint32_t)bits->count);
}

HX_AVX2 void hx_put_sequences_avx2(hx_bits *bits, const hx_code *code, const hx_parse *parse)
{
    banded_code tables;
    /* A run takes whole vectors, which only pays if runs are long. */
    const bool long_runs = parse->literal_count > 16 * parse->sequence_count;
    if (code->banded && long_runs && make_tables(&tables, code)) {
        hx_put_sequences(bits, code, parse, put_banded, &tables);
    } else {
        hx_put_sequences(bits, code, parse, hx_put_literals, code);
    }
}
#endif
