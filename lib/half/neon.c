/* Array conversion with AArch64's NEON. */
#include "half/arrays.h"

#if HX_ARM
#include <arm_neon.h>

enum { RUN = 16 };

/* The instructions take their rounding, and their treatment of NaN, from the
 * control register. All zero is IEEE 754, to nearest. */
#define CONTROL_DEFAULT UINT64_C(0)
#define CONTROL_TOWARD_ZERO (UINT64_C(3) << 22)

/* Returns the old value. Writing the register is slow, so it is left if right. */
static uint64_t exchange_control(uint64_t wanted)
{
    uint64_t old = 0;
    __asm__ volatile("mrs %0, fpcr" : "=r"(old) : : "memory");
    if (old != wanted) {
        __asm__ volatile("msr fpcr, %0" : : "r"(wanted) : "memory");
    }
    return old;
}

static uint16_t largest_magnitude(uint16x8_t a, uint16x8_t b)
{
    const uint16x8_t mask = vdupq_n_u16(HX_HALF_MAGNITUDE);
    return vmaxvq_u16(vmaxq_u16(vandq_u16(a, mask), vandq_u16(b, mask)));
}

/* Converts 8 values and returns the halves. */
static uint16x8_t widen_8(uint8_t *out, const uint8_t *in)
{
    const float16x8_t halves = vreinterpretq_f16_u8(vld1q_u8(in));
    vst1q_u8(out, vreinterpretq_u8_f32(vcvt_f32_f16(vget_low_f16(halves))));
    vst1q_u8(out + 16, vreinterpretq_u8_f32(vcvt_high_f32_f16(halves)));
    return vreinterpretq_u16_f16(halves);
}

/* Likewise. */
static uint16x8_t narrow_8(uint8_t *out, const uint8_t *in)
{
    const float16x4_t low = vcvt_f16_f32(vreinterpretq_f32_u8(vld1q_u8(in)));
    const float16x8_t halves = vcvt_high_f16_f32(low, vreinterpretq_f32_u8(vld1q_u8(in + 16)));
    vst1q_u8(out, vreinterpretq_u8_f16(halves));
    return vreinterpretq_u16_f16(halves);
}

void hx_widen_neon(void *floats, const void *halves, size_t count)
{
    uint8_t *out = floats;
    const uint8_t *in = halves;
    const uint64_t control = exchange_control(CONTROL_DEFAULT);
    for (; count >= RUN; count -= RUN, in += 2 * RUN, out += 4 * RUN) {
        const uint16_t largest = largest_magnitude(widen_8(out, in), widen_8(out + 32, in + 16));
        if (HX_UNLIKELY(largest > HX_HALF_INFINITY)) {
            hx_widen_portable(out, in, RUN);
        }
    }
    (void)exchange_control(control);
    hx_widen_portable(out, in, count);
}

size_t hx_narrow_neon(void *halves, const void *floats, size_t count, hx_narrowing how)
{
    uint8_t *out = halves;
    const uint8_t *in = floats;
    /* Toward zero, an overflow looks like the largest finite half. */
    const uint32_t bound = HX_HALF_LARGEST - how.toward_zero;
    size_t overflows = 0;
    const uint64_t control =
        exchange_control(how.toward_zero ? CONTROL_TOWARD_ZERO : CONTROL_DEFAULT);
    for (; count >= RUN; count -= RUN, in += 4 * RUN, out += 2 * RUN) {
        const uint16_t largest = largest_magnitude(narrow_8(out, in), narrow_8(out + 16, in + 32));
        if (HX_UNLIKELY(largest > bound)) {
            overflows += hx_narrow_portable(out, in, RUN, how);
        }
    }
    (void)exchange_control(control);
    return overflows + hx_narrow_portable(out, in, count, how);
}
#endif
