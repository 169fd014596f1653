/* The kernels for rows, for a file to include once it has defined HX_J2K_TARGET as the
 * attribute of its instruction set. */
#include "codec/htj2k/rows/samples.h"
#include "codec/htj2k/rows/wavelet.h"

HX_J2K_TARGET static void lift(hx_j2k_number number, uint32_t step, bool inverse, void *row,
                               const void *above, const void *below, size_t width)
{
    hx_j2k_lift(number, step, inverse, row, above, below, width);
}

HX_J2K_TARGET static void split(const hx_j2k_halves *halves)
{
    hx_j2k_split(halves);
}

HX_J2K_TARGET static void join(const hx_j2k_halves *halves, const void *low)
{
    hx_j2k_join(halves, low);
}

HX_J2K_TARGET static void load(const hx_j2k_exact *rows, const uint8_t *const samples[3])
{
    hx_j2k_load(rows, samples);
}

HX_J2K_TARGET static void store(const hx_j2k_exact *rows, uint8_t *const samples[3])
{
    hx_j2k_store(rows, samples);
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
