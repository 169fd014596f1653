/* The kinds of uncompressed texels, and taking their components apart. */
#include "formats/texture/texture.h"

#include <math.h>

/* clang-format off */
const hx_texel hx_texels[] = {
    {76,  54, 111, "r",    HX_SAMPLE_HALF,  false, HX_PACKING_NONE},
    {83,  34, 112, "rg",   HX_SAMPLE_HALF,  false, HX_PACKING_NONE},
    {90,  0,  0,   "rgb",  HX_SAMPLE_HALF,  false, HX_PACKING_NONE},
    {97,  10, 113, "rgba", HX_SAMPLE_HALF,  false, HX_PACKING_NONE},
    {100, 41, 114, "r",    HX_SAMPLE_FLOAT, false, HX_PACKING_NONE},
    {103, 16, 115, "rg",   HX_SAMPLE_FLOAT, false, HX_PACKING_NONE},
    {106, 6,  0,   "rgb",  HX_SAMPLE_FLOAT, false, HX_PACKING_NONE},
    {109, 2,  116, "rgba", HX_SAMPLE_FLOAT, false, HX_PACKING_NONE},
    {122, 26, 0,   "rgb",  HX_SAMPLE_HALF,  false, HX_PACKING_SMALL_FLOATS},
    {123, 67, 0,   "rgb",  HX_SAMPLE_HALF,  false, HX_PACKING_SHARED_EXPONENT},
    {70,  56, 0,   "r",    HX_SAMPLE_16,    false, HX_PACKING_NONE},
    {77,  35, 0,   "rg",   HX_SAMPLE_16,    false, HX_PACKING_NONE},
    {84,  0,  0,   "rgb",  HX_SAMPLE_16,    false, HX_PACKING_NONE},
    {91,  11, 36,  "rgba", HX_SAMPLE_16,    false, HX_PACKING_NONE},
    {15,  0,  0,   "r",    HX_SAMPLE_8,     true,  HX_PACKING_NONE},
    {22,  0,  0,   "rg",   HX_SAMPLE_8,     true,  HX_PACKING_NONE},
    {29,  0,  0,   "rgb",  HX_SAMPLE_8,     true,  HX_PACKING_NONE},
    {36,  0,  0,   "bgr",  HX_SAMPLE_8,     true,  HX_PACKING_NONE},
    {43,  29, 0,   "rgba", HX_SAMPLE_8,     true,  HX_PACKING_NONE},
    {0,   0,  0,   "rgbx", HX_SAMPLE_8,     true,  HX_PACKING_NONE},
    {50,  91, 0,   "bgra", HX_SAMPLE_8,     true,  HX_PACKING_NONE},
    {0,   93, 0,   "bgrx", HX_SAMPLE_8,     true,  HX_PACKING_NONE},
    {9,   61, 0,   "r",    HX_SAMPLE_8,     false, HX_PACKING_NONE},
    {16,  49, 0,   "rg",   HX_SAMPLE_8,     false, HX_PACKING_NONE},
    {23,  0,  0,   "rgb",  HX_SAMPLE_8,     false, HX_PACKING_NONE},
    {30,  0,  0,   "bgr",  HX_SAMPLE_8,     false, HX_PACKING_NONE},
    {37,  28, 0,   "rgba", HX_SAMPLE_8,     false, HX_PACKING_NONE},
    {44,  87, 0,   "bgra", HX_SAMPLE_8,     false, HX_PACKING_NONE},
    {0,   88, 0,   "bgrx", HX_SAMPLE_8,     false, HX_PACKING_NONE},
    {0},
};
/* clang-format on */

size_t hx_texel_size(const hx_texel *texel)
{
    return texel->packing != HX_PACKING_NONE ? 4
                                             : strlen(texel->order) * hx_sample_size(texel->sample);
}

/* Both packings have half's exponent, and no more than its precision. */
static uint16_t unpack_component(hx_packing packing, uint32_t word, size_t component)
{
    if (packing == HX_PACKING_SMALL_FLOATS) {
        return (uint16_t)(component < 2 ? (word >> (11 * component) & 0x7FF) << 4
                                        : word >> 22 << 5);
    }
    const uint32_t mantissa = word >> (9 * component) & 0x1FF;
    return hexr_float_to_half(ldexpf((float)mantissa, (int)(word >> 27) - 24));
}

void hx_texels_unpack(const hx_texel *texel, const char *sources, const uint8_t *texels,
                      uint32_t count, bool backward, uint8_t *stored)
{
    static const uint32_t ones[] = {[HX_SAMPLE_8] = UINT8_MAX,
                                    [HX_SAMPLE_16] = UINT16_MAX,
                                    [HX_SAMPLE_HALF] = 0x3C00,
                                    [HX_SAMPLE_FLOAT] = 0x3F800000};
    const size_t size = hx_sample_size(texel->sample);
    const size_t pixel_size = strlen(sources) * size;
    const ptrdiff_t step = (ptrdiff_t)hx_texel_size(texel) * (backward ? -1 : 1);
    const uint8_t *first = backward ? texels - (ptrdiff_t)(count - 1) * step : texels;
    for (const char *source = sources; *source != '\0'; source++, stored += size) {
        const char *letter = strchr(texel->order, *source);
        const size_t component = letter != NULL ? (size_t)(letter - texel->order) : 0;
        if (letter == NULL) {
            const uint32_t constant = *source == '1' ? ones[texel->sample] : 0;
            hx_copy_components(stored, (ptrdiff_t)pixel_size, (const uint8_t *)&constant, 0, count,
                               size);
        } else if (texel->packing != HX_PACKING_NONE) {
            for (uint32_t x = 0; x < count; x++) {
                const uint32_t word = hx_load32(first + (ptrdiff_t)x * step);
                hx_store16(stored + x * pixel_size,
                           unpack_component(texel->packing, word, component));
            }
        } else if (size == 2) {
            hx_copy_components(stored, (ptrdiff_t)pixel_size, first + component * 2, step, count,
                               2);
        } else if (size == 4) {
            hx_copy_components(stored, (ptrdiff_t)pixel_size, first + component * 4, step, count,
                               4);
        } else {
            hx_copy_components(stored, (ptrdiff_t)pixel_size, first + component, step, count, 1);
        }
    }
}
