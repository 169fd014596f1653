/* PXR24's portable kernels. Samples are handled at the top of 32 bits, whatever their size. */
#include "codec/pxr24/rows.h"

#include "half/tables.h"

/* To nearest with ties away from zero, but finite values stay finite and NaNs stay NaNs. */
static inline uint32_t round_float(uint32_t bits)
{
    const uint32_t magnitude = bits & HX_FLOAT_MAGNITUDE;
    uint32_t rounded = magnitude + 0x80 < HX_FLOAT_INFINITY ? bits + 0x80 : bits;
    if (magnitude > HX_FLOAT_INFINITY && magnitude < HX_FLOAT_INFINITY + 0x100) {
        rounded |= 0x100;
    }
    return rounded & ~0xFFU;
}

HX_INLINE uint32_t load_sample(const uint8_t *samples, size_t x, hexr_type type)
{
    if (type == HEXR_HALF) {
        return (uint32_t)hx_load16(samples + 2 * x) << 16;
    }
    const uint32_t bits = hx_load32(samples + 4 * x);
    return type == HEXR_FLOAT ? round_float(bits) : bits;
}

HX_INLINE void split(uint8_t *restrict runs, const uint8_t *restrict samples, size_t width,
                     hexr_type type)
{
    uint32_t before = 0;
    for (size_t x = 0; x < width; x++) {
        const uint32_t sample = load_sample(samples, x, type);
        for (size_t run = 0; run < hx_pxr24_sample_size(type); run++) {
            runs[run * width + x] = (uint8_t)((sample - before) >> (24 - 8 * run));
        }
        before = sample;
    }
}

HX_INLINE void join(uint8_t *restrict samples, const uint8_t *restrict runs, size_t width,
                    hexr_type type)
{
    uint32_t sum = 0;
    for (size_t x = 0; x < width; x++) {
        uint32_t difference = 0;
        for (size_t run = 0; run < hx_pxr24_sample_size(type); run++) {
            difference |= (uint32_t)runs[run * width + x] << (24 - 8 * run);
        }
        sum += difference;
        if (type == HEXR_HALF) {
            hx_store16(samples + 2 * x, (uint16_t)(sum >> 16));
        } else {
            hx_store32(samples + 4 * x, sum);
        }
    }
}

static void split_row(uint8_t *restrict to, const uint8_t *restrict from, size_t width,
                      hexr_type type)
{
    hx_pxr24_by_type(split, to, from, width, type);
}

static void join_row(uint8_t *restrict to, const uint8_t *restrict from, size_t width,
                     hexr_type type)
{
    hx_pxr24_by_type(join, to, from, width, type);
}

void hx_pxr24_fill(hx_pxr24_kernels *table, hx_cpu level)
{
    *table = (hx_pxr24_kernels){split_row, join_row};
    HX_IF_V128(level, table->split = hx_pxr24_split_v128);
    HX_IF_V128(level, table->join = hx_pxr24_join_v128);
    HX_IF_AVX2(level, table->split = hx_pxr24_split_avx2);
    HX_IF_AVX2(level, table->join = hx_pxr24_join_avx2);
}

HX_CHOOSE_KERNELS(pxr24)
