/* Array conversion by table. */
#include "half/arrays.h"

void hx_widen_portable(void *floats, const void *halves, size_t count)
{
    uint8_t *out = floats;
    const uint8_t *in = halves;
    for (size_t i = 0; i < count; i++) {
        hx_store32(out + 4 * i, hx_widen_bits(hx_load16(in + 2 * i)));
    }
}

size_t hx_narrow_portable(void *halves, const void *floats, size_t count, hx_narrowing how)
{
    uint8_t *out = halves;
    const uint8_t *in = floats;
    size_t overflows = 0;
    for (size_t i = 0; i < count; i++) {
        hx_store16(out + 2 * i, hx_narrow_bits(hx_load32(in + 4 * i), how, &overflows));
    }
    return overflows;
}
