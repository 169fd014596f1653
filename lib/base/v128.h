/* Vectors of 128 bits: a thin layer over SSE4.1, NEON and WebAssembly SIMD.
 *
 * There is one type. An operation's name says what it takes the lanes for: hx_v8_ to hx_v64_ for
 * integers of so many bits, hx_vf_ for floats, hx_v_ if it does not matter. Where signs matter,
 * lanes are signed unless the name ends in _u. A mask has lanes of all ones or all zeros. Lane 0
 * comes first in memory. Every operation gives the same bits on all three sets.
 *
 * Use it inside `#if HX_VECTORS`, in functions that are marked HX_V128. */
#ifndef HX_V128_H
#define HX_V128_H

#include "base/bytes.h"
#include "base/cpu.h"

#if HX_VECTORS

/* Each operation is one row: its spelling for SSE4.1, for NEON and for WebAssembly. */
#if HX_X86
#include <immintrin.h>
typedef __m128i hx_v128;
#define HX_PER_SET(sse4, neon, wasm) (sse4)
#define HX_PS(v) _mm_castsi128_ps(v)
#define HX_SI(v) _mm_castps_si128(v)
#elif HX_ARM
#include <arm_neon.h>
typedef uint8x16_t hx_v128;
#define HX_PER_SET(sse4, neon, wasm) (neon)
/* NEON has a type for each kind of lane. These convert to it, and back. */
#define HX_AS(lanes, v) vreinterpretq_##lanes##_u8(v)
#define HX_OF(lanes, v) vreinterpretq_u8_##lanes(v)
#define HX_NEON(name, lanes, a, b) HX_OF(lanes, name##_##lanes(HX_AS(lanes, a), HX_AS(lanes, b)))
#define HX_NEON_GREATER(bits, a, b)                                                                \
    HX_OF(u##bits, vcgtq_s##bits(HX_AS(s##bits, a), HX_AS(s##bits, b)))
#define HX_NEON_SHIFT(lanes, bits, a, n)                                                           \
    HX_OF(lanes, vshlq_##lanes(HX_AS(lanes, a), vdupq_n_s##bits((int##bits##_t)(n))))
#else
#include <wasm_simd128.h>
typedef v128_t hx_v128;
#define HX_PER_SET(sse4, neon, wasm) (wasm)
#endif

#define HX_OPERATION(result, name, parameters, sse4, neon, wasm)                                   \
    HX_V128 HX_INLINE result hx_##name parameters                                                  \
    {                                                                                              \
        return HX_PER_SET(sse4, neon, wasm);                                                       \
    }
#define HX_UNARY(name, sse4, neon, wasm) HX_OPERATION(hx_v128, name, (hx_v128 a), sse4, neon, wasm)
#define HX_BINARY(name, sse4, neon, wasm)                                                          \
    HX_OPERATION(hx_v128, name, (hx_v128 a, hx_v128 b), sse4, neon, wasm)
#define HX_SHIFT(name, sse4, neon, wasm)                                                           \
    HX_OPERATION(hx_v128, name, (hx_v128 a, int32_t n), sse4, neon, wasm)

/* clang-format off */

/* ---- Making vectors, and taking them apart. Memory may have any alignment. ---- */

HX_OPERATION(hx_v128, v_load, (const void *from),
    _mm_loadu_si128(from), vld1q_u8(from), wasm_v128_load(from))

/* Eight bytes, and zeros after them. */
HX_OPERATION(hx_v128, v_load_low, (const void *from),
    _mm_loadl_epi64(from), vcombine_u8(vld1_u8(from), vdup_n_u8(0)), wasm_v128_load64_zero(from))

HX_V128 HX_INLINE void hx_v_store(void *to, hx_v128 a)
{
    HX_PER_SET(_mm_storeu_si128(to, a), vst1q_u8(to, a), wasm_v128_store(to, a));
}

/* The first or the last eight bytes. */
HX_V128 HX_INLINE void hx_v_store_low(void *to, hx_v128 a)
{
    HX_PER_SET(_mm_storel_epi64(to, a), vst1_u8(to, vget_low_u8(a)),
               hx_store64(to, (uint64_t)wasm_i64x2_extract_lane(a, 0)));
}

HX_V128 HX_INLINE void hx_v_store_high(void *to, hx_v128 a)
{
    HX_PER_SET(hx_store64(to, (uint64_t)_mm_extract_epi64(a, 1)), vst1_u8(to, vget_high_u8(a)),
               hx_store64(to, (uint64_t)wasm_i64x2_extract_lane(a, 1)));
}

/* The low bits of `x` in every lane. */
HX_OPERATION(hx_v128, v8_all, (uint32_t x),
    _mm_set1_epi8((char)x), vdupq_n_u8((uint8_t)x), wasm_i8x16_splat((int8_t)x))
HX_OPERATION(hx_v128, v16_all, (uint32_t x),
    _mm_set1_epi16((int16_t)x), HX_OF(u16, vdupq_n_u16((uint16_t)x)), wasm_i16x8_splat((int16_t)x))
HX_OPERATION(hx_v128, v32_all, (uint32_t x),
    _mm_set1_epi32((int32_t)x), HX_OF(u32, vdupq_n_u32(x)), wasm_i32x4_splat((int32_t)x))
HX_OPERATION(hx_v128, v64_all, (uint64_t x),
    _mm_set1_epi64x((int64_t)x), HX_OF(u64, vdupq_n_u64(x)), wasm_i64x2_splat((int64_t)x))
HX_OPERATION(hx_v128, vf_all, (float x),
    HX_SI(_mm_set1_ps(x)), HX_OF(f32, vdupq_n_f32(x)), wasm_f32x4_splat(x))
HX_OPERATION(hx_v128, v_zero, (void), _mm_setzero_si128(), vdupq_n_u8(0), wasm_i32x4_splat(0))

/* Constants, lane by lane. */
#define HX_V8(...) hx_v_load((const uint8_t[16]){__VA_ARGS__})
#define HX_V16(...) hx_v_load((const uint16_t[8]){__VA_ARGS__})

HX_OPERATION(uint32_t, v32_first, (hx_v128 a), (uint32_t)_mm_cvtsi128_si32(a),
    vgetq_lane_u32(HX_AS(u32, a), 0), (uint32_t)wasm_i32x4_extract_lane(a, 0))
HX_OPERATION(uint16_t, v16_last, (hx_v128 a), (uint16_t)_mm_extract_epi16(a, 7),
    vgetq_lane_u16(HX_AS(u16, a), 7), (uint16_t)wasm_i16x8_extract_lane(a, 7))

/* ---- Bits ---- */

HX_BINARY(v_and, _mm_and_si128(a, b), vandq_u8(a, b), wasm_v128_and(a, b))
HX_BINARY(v_or, _mm_or_si128(a, b), vorrq_u8(a, b), wasm_v128_or(a, b))
HX_BINARY(v_xor, _mm_xor_si128(a, b), veorq_u8(a, b), wasm_v128_xor(a, b))
HX_BINARY(v_and_not, _mm_andnot_si128(b, a), vbicq_u8(a, b), wasm_v128_andnot(a, b)) /* a & ~b */

/* mask ? a : b */
HX_OPERATION(hx_v128, v_select, (hx_v128 mask, hx_v128 a, hx_v128 b),
    _mm_blendv_epi8(b, a, mask), vbslq_u8(mask, a, b), wasm_v128_bitselect(a, b, mask))

/* Whether any bit is set. */
HX_OPERATION(bool, v_any, (hx_v128 a),
    !_mm_testz_si128(a, a), vmaxvq_u32(HX_AS(u32, a)) != 0, wasm_v128_any_true(a))

/* A bit for each byte of a mask. */
HX_V128 HX_INLINE uint32_t hx_v8_bits(hx_v128 mask)
{
#if HX_ARM
    const hx_v128 bits = vandq_u8(mask, hx_v64_all(0x8040201008040201U));
    return vaddvq_u16(HX_AS(u16, vzip1q_u8(bits, vextq_u8(bits, bits, 8))));
#else
    return (uint32_t)HX_PER_SET(_mm_movemask_epi8(mask), , wasm_i8x16_bitmask(mask));
#endif
}

/* By fewer bits than a lane has. */
HX_SHIFT(v16_left, _mm_slli_epi16(a, n), HX_NEON_SHIFT(u16, 16, a, n), wasm_i16x8_shl(a, (uint32_t)n))
HX_SHIFT(v32_left, _mm_slli_epi32(a, n), HX_NEON_SHIFT(u32, 32, a, n), wasm_i32x4_shl(a, (uint32_t)n))
HX_SHIFT(v64_left, _mm_slli_epi64(a, n), HX_NEON_SHIFT(u64, 64, a, n), wasm_i64x2_shl(a, (uint32_t)n))
HX_SHIFT(v16_right, _mm_srai_epi16(a, n), HX_NEON_SHIFT(s16, 16, a, -n), wasm_i16x8_shr(a, (uint32_t)n))
HX_SHIFT(v32_right, _mm_srai_epi32(a, n), HX_NEON_SHIFT(s32, 32, a, -n), wasm_i32x4_shr(a, (uint32_t)n))
HX_SHIFT(v16_right_u, _mm_srli_epi16(a, n), HX_NEON_SHIFT(u16, 16, a, -n), wasm_u16x8_shr(a, (uint32_t)n))
HX_SHIFT(v32_right_u, _mm_srli_epi32(a, n), HX_NEON_SHIFT(u32, 32, a, -n), wasm_u32x4_shr(a, (uint32_t)n))
HX_SHIFT(v64_right_u, _mm_srli_epi64(a, n), HX_NEON_SHIFT(u64, 64, a, -n), wasm_u64x2_shr(a, (uint32_t)n))

/* ---- Integers. Results wrap unless they are said to saturate. ---- */

HX_BINARY(v8_add, _mm_add_epi8(a, b), vaddq_u8(a, b), wasm_i8x16_add(a, b))
HX_BINARY(v16_add, _mm_add_epi16(a, b), HX_NEON(vaddq, u16, a, b), wasm_i16x8_add(a, b))
HX_BINARY(v32_add, _mm_add_epi32(a, b), HX_NEON(vaddq, u32, a, b), wasm_i32x4_add(a, b))
HX_BINARY(v8_sub, _mm_sub_epi8(a, b), vsubq_u8(a, b), wasm_i8x16_sub(a, b))
HX_BINARY(v16_sub, _mm_sub_epi16(a, b), HX_NEON(vsubq, u16, a, b), wasm_i16x8_sub(a, b))
HX_BINARY(v32_sub, _mm_sub_epi32(a, b), HX_NEON(vsubq, u32, a, b), wasm_i32x4_sub(a, b))
HX_BINARY(v16_mul, _mm_mullo_epi16(a, b), HX_NEON(vmulq, u16, a, b), wasm_i16x8_mul(a, b))
HX_BINARY(v32_mul, _mm_mullo_epi32(a, b), HX_NEON(vmulq, u32, a, b), wasm_i32x4_mul(a, b))

HX_BINARY(v8_add_saturated_u, _mm_adds_epu8(a, b), vqaddq_u8(a, b), wasm_u8x16_add_sat(a, b))
HX_BINARY(v8_sub_saturated_u, _mm_subs_epu8(a, b), vqsubq_u8(a, b), wasm_u8x16_sub_sat(a, b))
HX_BINARY(v16_sub_saturated_u, _mm_subs_epu16(a, b), HX_NEON(vqsubq, u16, a, b), wasm_u16x8_sub_sat(a, b))

HX_BINARY(v8_min_u, _mm_min_epu8(a, b), vminq_u8(a, b), wasm_u8x16_min(a, b))
HX_BINARY(v16_min_u, _mm_min_epu16(a, b), HX_NEON(vminq, u16, a, b), wasm_u16x8_min(a, b))
HX_BINARY(v32_min, _mm_min_epi32(a, b), HX_NEON(vminq, s32, a, b), wasm_i32x4_min(a, b))
HX_BINARY(v8_max_u, _mm_max_epu8(a, b), vmaxq_u8(a, b), wasm_u8x16_max(a, b))
HX_BINARY(v16_max_u, _mm_max_epu16(a, b), HX_NEON(vmaxq, u16, a, b), wasm_u16x8_max(a, b))
HX_BINARY(v32_max, _mm_max_epi32(a, b), HX_NEON(vmaxq, s32, a, b), wasm_i32x4_max(a, b))

/* These give masks. */
HX_BINARY(v8_equal, _mm_cmpeq_epi8(a, b), vceqq_u8(a, b), wasm_i8x16_eq(a, b))
HX_BINARY(v16_equal, _mm_cmpeq_epi16(a, b), HX_NEON(vceqq, u16, a, b), wasm_i16x8_eq(a, b))
HX_BINARY(v32_equal, _mm_cmpeq_epi32(a, b), HX_NEON(vceqq, u32, a, b), wasm_i32x4_eq(a, b))
HX_BINARY(v8_greater, _mm_cmpgt_epi8(a, b), vcgtq_s8(HX_AS(s8, a), HX_AS(s8, b)), wasm_i8x16_gt(a, b))
HX_BINARY(v16_greater, _mm_cmpgt_epi16(a, b), HX_NEON_GREATER(16, a, b), wasm_i16x8_gt(a, b))
HX_BINARY(v32_greater, _mm_cmpgt_epi32(a, b), HX_NEON_GREATER(32, a, b), wasm_i32x4_gt(a, b))

/* ---- Into lanes of another width ---- */

/* The sum of each two neighbours. */
HX_UNARY(v8_add_pairs_u, _mm_maddubs_epi16(a, _mm_set1_epi8(1)), HX_OF(u16, vpaddlq_u8(a)),
    wasm_u16x8_extadd_pairwise_u8x16(a))
HX_UNARY(v16_add_pairs, _mm_madd_epi16(a, _mm_set1_epi16(1)), HX_OF(s32, vpaddlq_s16(HX_AS(s16, a))),
    wasm_i32x4_extadd_pairwise_i16x8(a))

/* The sum of each two neighbouring products. */
HX_BINARY(v16_dot, _mm_madd_epi16(a, b),
    HX_OF(s32, vpaddq_s32(vmull_s16(vget_low_s16(HX_AS(s16, a)), vget_low_s16(HX_AS(s16, b))),
                          vmull_high_s16(HX_AS(s16, a), HX_AS(s16, b)))),
    wasm_i32x4_dot_i16x8(a, b))

/* The same for unsigned bytes in `a` and signed ones in `b`. The sums must fit. */
HX_V128 HX_INLINE hx_v128 hx_v8_dot(hx_v128 a, hx_v128 b)
{
#if HX_X86
    return _mm_maddubs_epi16(a, b);
#else
    const hx_v128 even = hx_v16_mul(hx_v_and(a, hx_v16_all(0xFF)), hx_v16_right(hx_v16_left(b, 8), 8));
    return hx_v16_add(even, hx_v16_mul(hx_v16_right_u(a, 8), hx_v16_right(b, 8)));
#endif
}

/* The 64-bit products of lanes 0 and 2. */
HX_BINARY(v32_mul_even_u, _mm_mul_epu32(a, b),
    HX_OF(u64, vmull_u32(vmovn_u64(HX_AS(u64, a)), vmovn_u64(HX_AS(u64, b)))),
    wasm_u64x2_extmul_low_u32x4(wasm_i32x4_shuffle(a, a, 0, 2, 0, 2), wasm_i32x4_shuffle(b, b, 0, 2, 0, 2)))

/* The signed lanes of `a` and then `b`, saturated to half as many bits, signed or unsigned. */
HX_BINARY(v16_pack, _mm_packs_epi16(a, b),
    HX_OF(s8, vqmovn_high_s16(vqmovn_s16(HX_AS(s16, a)), HX_AS(s16, b))), wasm_i8x16_narrow_i16x8(a, b))
HX_BINARY(v16_pack_u, _mm_packus_epi16(a, b),
    vqmovun_high_s16(vqmovun_s16(HX_AS(s16, a)), HX_AS(s16, b)), wasm_u8x16_narrow_i16x8(a, b))
HX_BINARY(v32_pack, _mm_packs_epi32(a, b),
    HX_OF(s16, vqmovn_high_s32(vqmovn_s32(HX_AS(s32, a)), HX_AS(s32, b))), wasm_i16x8_narrow_i32x4(a, b))

/* ---- Moving lanes ---- */

/* The bytes of `a` at the places in `b`, each below 16, or from 128 on to give zero. */
HX_BINARY(v8_look_up, _mm_shuffle_epi8(a, b), vqtbl1q_u8(a, b), wasm_i8x16_swizzle(a, b))

/* The same for any place: all from 16 on give zero. */
HX_BINARY(v8_look_up_any, _mm_shuffle_epi8(a, _mm_adds_epu8(b, _mm_set1_epi8(0x70))),
    vqtbl1q_u8(a, b), wasm_i8x16_swizzle(a, b))

/* Lanes of `a` and `b` in turn, from their first or second halves. */
HX_BINARY(v8_zip_low, _mm_unpacklo_epi8(a, b), vzip1q_u8(a, b),
    wasm_i8x16_shuffle(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23))
HX_BINARY(v8_zip_high, _mm_unpackhi_epi8(a, b), vzip2q_u8(a, b),
    wasm_i8x16_shuffle(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31))
HX_BINARY(v16_zip_low, _mm_unpacklo_epi16(a, b), HX_NEON(vzip1q, u16, a, b),
    wasm_i16x8_shuffle(a, b, 0, 8, 1, 9, 2, 10, 3, 11))
HX_BINARY(v16_zip_high, _mm_unpackhi_epi16(a, b), HX_NEON(vzip2q, u16, a, b),
    wasm_i16x8_shuffle(a, b, 4, 12, 5, 13, 6, 14, 7, 15))
HX_BINARY(v32_zip_low, _mm_unpacklo_epi32(a, b), HX_NEON(vzip1q, u32, a, b), wasm_i32x4_shuffle(a, b, 0, 4, 1, 5))
HX_BINARY(v32_zip_high, _mm_unpackhi_epi32(a, b), HX_NEON(vzip2q, u32, a, b), wasm_i32x4_shuffle(a, b, 2, 6, 3, 7))
HX_BINARY(v64_zip_low, _mm_unpacklo_epi64(a, b), HX_NEON(vzip1q, u64, a, b), wasm_i64x2_shuffle(a, b, 0, 2))
HX_BINARY(v64_zip_high, _mm_unpackhi_epi64(a, b), HX_NEON(vzip2q, u64, a, b), wasm_i64x2_shuffle(a, b, 1, 3))

/* Lanes of `a` and `b` in turn, from their even or odd places. */
HX_BINARY(v16_zip_even, _mm_blend_epi16(a, _mm_slli_epi32(b, 16), 0xAA), HX_NEON(vtrn1q, u16, a, b),
    wasm_i16x8_shuffle(a, b, 0, 8, 2, 10, 4, 12, 6, 14))
HX_BINARY(v16_zip_odd, _mm_blend_epi16(_mm_srli_epi32(a, 16), b, 0xAA), HX_NEON(vtrn2q, u16, a, b),
    wasm_i16x8_shuffle(a, b, 1, 9, 3, 11, 5, 13, 7, 15))
HX_BINARY(v32_zip_even, _mm_blend_epi16(a, _mm_slli_epi64(b, 32), 0xCC), HX_NEON(vtrn1q, u32, a, b),
    wasm_i32x4_shuffle(a, b, 0, 4, 2, 6))
HX_BINARY(v32_zip_odd, _mm_blend_epi16(_mm_srli_epi64(a, 32), b, 0xCC), HX_NEON(vtrn2q, u32, a, b),
    wasm_i32x4_shuffle(a, b, 1, 5, 3, 7))

/* The 16 bytes from the nth on, of `a` followed by `b`. `n` is a literal, from 1 to 15. */
#define HX_V_WINDOW(a, b, n) HX_PER_SET(_mm_alignr_epi8(b, a, n), vextq_u8(a, b, n),               \
    wasm_i8x16_shuffle(a, b, n, (n) + 1, (n) + 2, (n) + 3, (n) + 4, (n) + 5, (n) + 6, (n) + 7,     \
                       (n) + 8, (n) + 9, (n) + 10, (n) + 11, (n) + 12, (n) + 13, (n) + 14, (n) + 15))

/* Moves the bytes `n` places on, and zeros in. */
#define HX_V_DELAY(a, n) HX_PER_SET(_mm_slli_si128(a, n), HX_V_ZEROS_THEN(a, n), HX_V_ZEROS_THEN(a, n))
#if HX_ARM
#define HX_V_ZEROS_THEN(a, n) vextq_u8(hx_v_zero(), a, 16 - (n))
#elif HX_WASM
#define HX_V_ZEROS_THEN(a, n) wasm_i8x16_shuffle(hx_v_zero(), a, 16 - (n), 17 - (n), 18 - (n),     \
    19 - (n), 20 - (n), 21 - (n), 22 - (n), 23 - (n), 24 - (n), 25 - (n), 26 - (n), 27 - (n),      \
    28 - (n), 29 - (n), 30 - (n), 31 - (n))
#endif

/* ---- Floats. Which NaN comes out differs from set to set. ---- */

HX_BINARY(vf_add, HX_SI(_mm_add_ps(HX_PS(a), HX_PS(b))), HX_NEON(vaddq, f32, a, b), wasm_f32x4_add(a, b))
HX_BINARY(vf_sub, HX_SI(_mm_sub_ps(HX_PS(a), HX_PS(b))), HX_NEON(vsubq, f32, a, b), wasm_f32x4_sub(a, b))
HX_BINARY(vf_mul, HX_SI(_mm_mul_ps(HX_PS(a), HX_PS(b))), HX_NEON(vmulq, f32, a, b), wasm_f32x4_mul(a, b))
HX_UNARY(v32_to_float, HX_SI(_mm_cvtepi32_ps(a)), HX_OF(f32, vcvtq_f32_s32(HX_AS(s32, a))),
    wasm_f32x4_convert_i32x4(a))

/* Toward zero. The results must fit. */
HX_UNARY(vf_to_integer, _mm_cvttps_epi32(HX_PS(a)), HX_OF(s32, vcvtq_s32_f32(HX_AS(f32, a))),
    wasm_i32x4_trunc_sat_f32x4(a))

/* clang-format on */

/* ---- Across the lanes ---- */

HX_V128 HX_INLINE uint32_t hx_v32_sum(hx_v128 a)
{
    a = hx_v32_add(a, hx_v64_zip_high(a, a));
    return hx_v32_first(hx_v32_add(a, hx_v64_right_u(a, 32)));
}

HX_V128 HX_INLINE uint16_t hx_v16_lowest_u(hx_v128 a)
{
#if HX_X86
    return (uint16_t)hx_v32_first(_mm_minpos_epu16(a));
#elif HX_ARM
    return vminvq_u16(HX_AS(u16, a));
#else
    a = hx_v16_min_u(a, hx_v64_zip_high(a, a));
    a = hx_v16_min_u(a, hx_v64_right_u(a, 32));
    return (uint16_t)hx_v32_first(hx_v16_min_u(a, hx_v32_right_u(a, 16)));
#endif
}

HX_V128 HX_INLINE uint16_t hx_v16_highest_u(hx_v128 a)
{
    return (uint16_t)~hx_v16_lowest_u(hx_v_xor(a, hx_v8_all(0xFF)));
}

#endif
#endif
