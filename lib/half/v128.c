/* Array conversion with 128-bit vectors. */
#include "half/v128.h"

#include "base/rounding.h"
#include "half/arrays.h"

#if HX_VECTORS
/* Values between two looks for one that needs the portable code. */
enum { RUN = 32 };

HX_V128 HX_INLINE void widen_run(uint8_t *out, const uint8_t *in, size_t count)
{
    hx_v128 largest = hx_v_zero();
    for (size_t i = 0; i < count; i += 8) {
        const hx_v128 halves = hx_v_load(in + 2 * i);
        hx_store_floats_8(out + 4 * i, hx_widen_8(halves));
        largest = hx_v16_max_u(largest, hx_half_magnitudes(halves));
    }
    if (HX_UNLIKELY(hx_any_above(largest, HX_WIDENED_UP_TO))) {
        hx_widen_portable(out, in, count);
    }
}

HX_V128 void hx_widen_v128(void *floats, const void *halves, size_t count)
{
    uint8_t *out = floats;
    const uint8_t *in = halves;
    const uint64_t rounding = hx_round_to_nearest();
    for (; count >= RUN; count -= RUN, in += 2 * RUN, out += 4 * RUN) {
        widen_run(out, in, RUN);
    }
    for (; count >= 8; count -= 8, in += 16, out += 32) {
        widen_run(out, in, 8);
    }
    hx_restore_rounding(rounding);
    hx_widen_portable(out, in, count);
}

HX_V128 HX_INLINE size_t narrow_run(uint8_t *out, const uint8_t *in, size_t count, hx_narrowing how)
{
    hx_v128 largest = hx_v_zero();
    for (size_t i = 0; i < count; i += 8) {
        hx_v_store(out + 2 * i,
                   hx_narrow_8(hx_load_floats_8(in + 4 * i), how.toward_zero, &largest));
    }
    return HX_UNLIKELY(hx_any_above(largest, HX_HALF_LARGEST))
               ? hx_narrow_portable(out, in, count, how)
               : 0;
}

HX_V128 HX_INLINE size_t narrow(uint8_t *out, const uint8_t *in, size_t count, hx_narrowing how)
{
    size_t overflows = 0;
    for (; count >= RUN; count -= RUN, in += 4 * RUN, out += 2 * RUN) {
        overflows += narrow_run(out, in, RUN, how);
    }
    for (; count >= 8; count -= 8, in += 32, out += 16) {
        overflows += narrow_run(out, in, 8, how);
    }
    return overflows + hx_narrow_portable(out, in, count, how);
}

HX_V128 size_t hx_narrow_v128(void *halves, const void *floats, size_t count, hx_narrowing how)
{
    const uint64_t rounding = hx_round_to_nearest();
    const size_t overflows =
        how.toward_zero ? narrow(halves, floats, count, (hx_narrowing){true, how.saturate})
                        : narrow(halves, floats, count, (hx_narrowing){false, how.saturate});
    hx_restore_rounding(rounding);
    return overflows;
}
#endif
