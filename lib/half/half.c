/* The public conversion functions, and the choice of kernel. */
#include "half/arrays.h"

void hx_half_fill(hx_half_kernels *table, hx_cpu level)
{
    *table = (hx_half_kernels){hx_widen_portable, hx_narrow_portable};
    HX_IF_V128(level, table->widen = hx_widen_v128);
    HX_IF_V128(level, table->narrow = hx_narrow_v128);
    HX_IF_AVX2(level, table->widen = hx_widen_avx2);
    HX_IF_AVX2(level, table->narrow = hx_narrow_avx2);
    HX_IF_AVX512(level, table->widen = hx_widen_avx512);
    HX_IF_AVX512(level, table->narrow = hx_narrow_avx512);
}

HX_CHOOSE_KERNELS(half)

void hx_widen_array(void *floats, const void *halves, size_t count)
{
    hx_half_best()->widen(floats, halves, count);
}

size_t hx_narrow_array(void *halves, const void *floats, size_t count, hx_narrowing how)
{
    return hx_half_best()->narrow(halves, floats, count, how);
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
