/* Making float vectors round to nearest for a while, whatever the caller's thread has set.
 * Writing the control register is slow, so it is left alone if it is right. */
#ifndef HX_ROUNDING_H
#define HX_ROUNDING_H

#include "base/cpu.h"

#if HX_X86
#include <xmmintrin.h>

/* To nearest, with no traps. The low six bits are not settings, but record exceptions. */
#define HX_IEEE_CONTROL UINT64_C(0x1F80)
#define HX_CONTROL_SETTINGS UINT64_C(0x7F80)
#else
/* On Arm, all zero is IEEE 754 to nearest. WebAssembly knows nothing else. */
#define HX_IEEE_CONTROL UINT64_C(0)
#define HX_CONTROL_SETTINGS UINT64_MAX
#endif

HX_INLINE uint64_t hx_read_float_control(void)
{
    uint64_t control = HX_IEEE_CONTROL;
#if HX_X86
    control = _mm_getcsr();
#elif HX_ARM && HX_GNU
    __asm__ volatile("mrs %0, fpcr" : "=r"(control) : : "memory");
#elif HX_ARM
    control = (uint64_t)_ReadStatusReg(ARM64_FPCR);
#endif
    return control;
}

/* No load or store moves across this, and so no arithmetic that lies between the two. */
HX_INLINE void hx_write_float_control(uint64_t control)
{
#if HX_X86 && HX_GNU
    const uint32_t word = (uint32_t)control;
    __asm__ volatile("ldmxcsr %0" : : "m"(word) : "memory");
#elif HX_X86
    _mm_setcsr((uint32_t)control);
#elif HX_ARM && HX_GNU
    __asm__ volatile("msr fpcr, %0" : : "r"(control) : "memory");
#elif HX_ARM
    _WriteStatusReg(ARM64_FPCR, (__int64)control);
#else
    (void)control;
#endif
}

/* Returns what hx_restore_rounding() takes. */
HX_INLINE uint64_t hx_round_to_nearest(void)
{
    const uint64_t before = hx_read_float_control();
    if (HX_UNLIKELY((before & HX_CONTROL_SETTINGS) != HX_IEEE_CONTROL)) {
        hx_write_float_control(HX_IEEE_CONTROL);
    }
    return before;
}

HX_INLINE void hx_restore_rounding(uint64_t before)
{
    if (HX_UNLIKELY((before & HX_CONTROL_SETTINGS) != HX_IEEE_CONTROL)) {
        hx_write_float_control(before);
    }
}

#endif
