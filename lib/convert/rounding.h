/* What a sample should become in a file, before any lossy compression.
 *
 * It is worked out here from the definition of binary16. It shares no table and no
 * instruction with the writer, so a fault there cannot hide itself. */
#ifndef HX_ROUNDING_H
#define HX_ROUNDING_H

#include "base/bytes.h"
#include "hexr/convert.h"

#define HX_SIGN 0x80000000U
#define HX_INFINITE 0x7F800000U
#define HX_LARGEST_HALF 0x477FE000U      /* 65504 */
#define HX_LEAST_NORMAL_HALF 0x38800000U /* 2^-14 */
#define HX_SURPLUS 0x1FFFU               /* the bits of a float's fraction that half lacks */
#define HX_REBIAS 0x38000000U            /* 127 - 15, in a float's exponent */

/* Halves are handled as the bits of the equal float, which keeps NaN payloads apart. */
static inline uint32_t hx_widened(uint32_t half)
{
    const uint32_t sign = (half & 0x8000U) << 16;
    const uint32_t magnitude = half & 0x7FFFU;
    if (magnitude < 0x400U) {
        return sign | hx_float_bits((float)magnitude * 0x1p-24F);
    }
    return sign |
           (magnitude >= 0x7C00U ? magnitude << 13 | HX_INFINITE : (magnitude << 13) + HX_REBIAS);
}

/* The inverse. */
static inline hexr_half hx_half_of_widened(uint32_t bits)
{
    const uint32_t magnitude = bits & ~HX_SIGN;
    const uint32_t rest = magnitude < HX_LEAST_NORMAL_HALF
                              ? (uint32_t)(hx_bits_float(magnitude) * 0x1p24F)
                          : magnitude < HX_INFINITE ? (magnitude - HX_REBIAS) >> 13
                                                    : magnitude >> 13 & 0x7FFFU;
    return (hexr_half)((bits & HX_SIGN) >> 16 | rest);
}

static inline uint32_t hx_drop_bits(uint32_t value, uint32_t count, bool nearest)
{
    const uint32_t kept = value >> count;
    const uint32_t rest = value - (kept << count);
    return kept + (nearest && rest + kept % 2 > 1U << (count - 1));
}

/* A finite magnitude at half's precision, as if the exponent had no upper bound. */
static inline uint32_t hx_round_magnitude(uint32_t magnitude, bool nearest)
{
    if (magnitude >= HX_LEAST_NORMAL_HALF) {
        return hx_drop_bits(magnitude, 13, nearest) << 13;
    }
    /* Below that, the step is 2^-24. */
    const uint32_t surplus = HX_MIN(126 - (magnitude >> 23), 25);
    return hx_widened(hx_drop_bits((magnitude & 0x7FFFFFU) | 0x800000U, surplus, nearest));
}

typedef struct hx_rounding {
    bool nearest;
    bool to_half;
    bool half_range; /* the type or the compression has no more */
    uint32_t overflowed;
} hx_rounding;

static inline hx_rounding hx_rounding_of(const hexr_convert_options *options,
                                         const hexr_channel_report *channel)
{
    const bool nearest = options->rounding == HEXR_ROUND_NEAREST;
    const bool infinite = nearest && options->overflow == HEXR_OVERFLOW_INFINITY;
    return (hx_rounding){.nearest = nearest,
                         .to_half = channel->stored_type == HEXR_HALF,
                         .half_range = channel->stored_type == HEXR_HALF || channel->overflows > 0,
                         .overflowed = infinite ? HX_INFINITE : HX_LARGEST_HALF};
}

static inline uint32_t hx_rounded(uint32_t bits, const hx_rounding *how, bool *overflows)
{
    const uint32_t magnitude = bits & ~HX_SIGN;
    if (magnitude >= HX_INFINITE) {
        const uint32_t kept = bits & ~HX_SURPLUS;
        const bool turns_infinite = magnitude > HX_INFINITE && (kept & ~HX_SIGN) == HX_INFINITE;
        return how->to_half ? kept | (turns_infinite ? HX_SURPLUS + 1 : 0) : bits;
    }
    const uint32_t rounded = hx_round_magnitude(magnitude, how->nearest);
    *overflows = how->half_range && rounded > HX_LARGEST_HALF;
    if (!how->to_half) {
        return bits;
    }
    return (bits & HX_SIGN) | (*overflows ? how->overflowed : rounded);
}

static inline uint32_t hx_sample_bits(const hexr_read_slice *slice, size_t index)
{
    return slice->type == HEXR_HALF ? hx_widened(((const hexr_half *)slice->data)[index])
                                    : ((const uint32_t *)slice->data)[index];
}

#endif
