/* The portable kernels for rows, and the choice among them. */
#include "codec/htj2k/rows/wavelet.h"

/* One step along a row whose halves are apart. */
HX_INLINE void lift_halves(hx_j2k_number number, uint32_t step, bool inverse, void *low, void *high,
                           size_t width)
{
    hx_j2k_mirror(number, step, low, high, width);
    if (step % 2 == 0) {
        hx_j2k_sweep(number, step, inverse, high, low, hx_j2k_at(number, low, 1), width / 2);
    } else {
        hx_j2k_sweep(number, step, inverse, low, hx_j2k_at(number, high, -1), high,
                     (width + 1) / 2);
    }
}

HX_INLINE void multiply(float *to, const float *from, size_t count, float scale)
{
    for (size_t i = 0; i < count; i++) {
        to[i] = from[i] * scale;
    }
}

HX_INLINE void deal(size_t size, const uint8_t *row, uint8_t *low, uint8_t *high, size_t width)
{
    for (size_t i = 0; i < width / 2; i++) {
        memcpy(low + i * size, row + 2 * i * size, size);
        memcpy(high + i * size, row + (2 * i + 1) * size, size);
    }
    memcpy(low + (width - 1) / 2 * size, row + (width - 1) / 2 * 2 * size, size);
}

HX_INLINE void split_as(hx_j2k_number number, const hx_j2k_halves *halves)
{
    const size_t width = halves->width;
    deal(hx_j2k_size_of(number), halves->row, halves->low, halves->high, width);
    HX_UNROLLED
    for (uint32_t step = 0; step < hx_j2k_steps(number); step++) {
        lift_halves(number, step, false, halves->low, halves->high, width);
    }
    if (number == HX_J2K_REAL) {
        multiply(halves->low, halves->low, (width + 1) / 2, halves->scale / HX_J2K_GAIN);
        multiply(halves->high, halves->high, width / 2, halves->scale * HX_J2K_GAIN);
    }
}

static void split(const hx_j2k_halves *halves)
{
    if (halves->width == 1) {
        hx_j2k_pass_one(halves, halves->low, halves->row);
    } else if (halves->number == HX_J2K_INT32) {
        split_as(HX_J2K_INT32, halves);
    } else if (halves->number == HX_J2K_INT64) {
        split_as(HX_J2K_INT64, halves);
    } else {
        split_as(HX_J2K_REAL, halves);
    }
}

/* The last coefficient of the row may be one too many. */
HX_INLINE void interleave(size_t size, uint8_t *row, const uint8_t *low, const uint8_t *high,
                          size_t width)
{
    for (size_t i = 0; i < (width + 1) / 2; i++) {
        memcpy(row + 2 * i * size, low + i * size, size);
        memcpy(row + (2 * i + 1) * size, high + i * size, size);
    }
}

HX_INLINE void join_as(hx_j2k_number number, const hx_j2k_halves *halves, const void *given)
{
    const size_t width = halves->width;
    if (number == HX_J2K_REAL) {
        multiply(halves->low, given, (width + 1) / 2, HX_J2K_GAIN);
        multiply(halves->high, halves->high, width / 2, 1 / HX_J2K_GAIN);
    } else {
        memcpy(halves->low, given, (width + 1) / 2 * hx_j2k_size_of(number));
    }
    HX_UNROLLED
    for (uint32_t done = 1; done <= hx_j2k_steps(number); done++) {
        lift_halves(number, hx_j2k_steps(number) - done, true, halves->low, halves->high, width);
    }
    interleave(hx_j2k_size_of(number), halves->row, halves->low, halves->high, width);
    if (number == HX_J2K_REAL) {
        multiply(halves->row, halves->row, width, halves->scale);
    }
}

static void join(const hx_j2k_halves *halves, const void *low)
{
    if (halves->width == 1) {
        hx_j2k_pass_one(halves, halves->row, low);
    } else if (halves->number == HX_J2K_INT32) {
        join_as(HX_J2K_INT32, halves, low);
    } else if (halves->number == HX_J2K_INT64) {
        join_as(HX_J2K_INT64, halves, low);
    } else {
        join_as(HX_J2K_REAL, halves, low);
    }
}

#define HX_J2K_TARGET
#include "codec/htj2k/rows/instances.h"

void hx_j2k_fill(hx_j2k_kernels *table, hx_cpu level)
{
    *table = instances;
    HX_IF_AVX2(level, hx_j2k_fill_avx2(table));
}

HX_CHOOSE_KERNELS(j2k)
