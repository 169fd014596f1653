/* The kernels for rows that are plain loops, for a file to include once it has defined
 * HX_J2K_TARGET as the attribute of its instruction set, and split() and join(). */
#include "codec/htj2k/rows/samples.h"
#include "codec/htj2k/rows/wavelet.h"

HX_J2K_TARGET static void lift(hx_j2k_number number, uint32_t step, bool inverse, void *row,
                               const void *above, const void *below, size_t width)
{
    hx_j2k_lift(number, step, inverse, row, above, below, width);
}

HX_J2K_TARGET static void load(const hx_j2k_exact *rows, const uint8_t *const samples[3])
{
    hx_j2k_load(rows, samples);
}

/* Inlined, it would lose `restrict`, and GCC gives up on six rows that might overlap. */
HX_J2K_TARGET HX_NOINLINE static void store_mixed(const hx_j2k_exact *rows, uint8_t *restrict red,
                                                  uint8_t *restrict green, uint8_t *restrict blue)
{
    if (rows->number == HX_J2K_INT32) {
        hx_j2k_store_mixed(false, *rows, red, green, blue);
    } else {
        hx_j2k_store_mixed(true, *rows, red, green, blue);
    }
}

HX_J2K_TARGET static void store(const hx_j2k_exact *rows, uint8_t *const samples[3])
{
    if (rows->count == 3) {
        store_mixed(rows, samples[0], samples[1], samples[2]);
    } else if (rows->number == HX_J2K_INT32) {
        hx_j2k_store_alone(false, *rows, samples[0]);
    } else {
        hx_j2k_store_alone(true, *rows, samples[0]);
    }
}

HX_J2K_TARGET static void mix(float *const rows[3], size_t width)
{
    hx_j2k_mix(rows[0], rows[1], rows[2], width);
}

HX_J2K_TARGET static void unmix(float *const to[3], const float *const from[3], size_t width)
{
    hx_j2k_unmix(to[0], to[1], to[2], from, width);
}

HX_J2K_TARGET static void apply(const hx_j2k_table *table, const float *row, size_t width,
                                uint8_t *samples)
{
    hx_j2k_apply(table, row, width, samples);
}

HX_J2K_TARGET static void quantise(void *row, size_t width, float step, uint32_t planes)
{
    hx_j2k_quantise(row, width, step, planes);
}

HX_J2K_TARGET static void dequantise(void *row, size_t width, float step)
{
    hx_j2k_dequantise(row, width, step);
}

static const hx_j2k_kernels instances = {lift, split, join,  load,     store,
                                         mix,  unmix, apply, quantise, dequantise};
