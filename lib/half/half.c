/* The public conversion functions, and the choice of kernel. */
#include "half/arrays.h"

static const struct {
    hx_widen_fn *widen;
    hx_narrow_fn *narrow;
} kernels[] = {
    [HX_CPU_PORTABLE] = {hx_widen_portable, hx_narrow_portable},
#if HX_X86
    [HX_CPU_AVX2] = {hx_widen_avx2, hx_narrow_avx2},
    [HX_CPU_AVX512] = {hx_widen_avx512, hx_narrow_avx512},
#elif HX_ARM
    [HX_CPU_NEON] = {hx_widen_neon, hx_narrow_neon},
#endif
};

void hx_widen_array(void *floats, const void *halves, size_t count)
{
    kernels[hx_cpu_level()].widen(floats, halves, count);
}

size_t hx_narrow_array(void *halves, const void *floats, size_t count, hx_narrowing how)
{
    return kernels[hx_cpu_level()].narrow(halves, floats, count, how);
}

static hx_narrowing narrowing(const hexr_half_options *options)
{
    if (options == NULL) {
        return (hx_narrowing){false, false};
    }
    return (hx_narrowing){options->rounding == HEXR_ROUND_ZERO, options->saturate};
}

float hexr_half_to_float(hexr_half value)
{
    return hx_widen(value);
}

hexr_half hexr_float_to_half(float value)
{
    return hx_narrow(value);
}

hexr_half hexr_float_to_half_with(float value, const hexr_half_options *options)
{
    size_t overflows = 0;
    return hx_narrow_bits(hx_float_bits(value), narrowing(options), &overflows);
}

void hexr_halves_to_floats(float *out, const hexr_half *in, size_t count)
{
    hx_widen_array(out, in, count);
}

size_t hexr_floats_to_halves(hexr_half *out, const float *in, size_t count,
                             const hexr_half_options *options)
{
    return hx_narrow_array(out, in, count, narrowing(options));
}
