/* The byte filter. */
#include "codec/filter.h"

void hx_filter(uint8_t *filtered, const uint8_t *raw, size_t size)
{
    uint8_t before = 128;
    for (size_t odd = 0; odd < 2; odd++) {
        for (size_t i = odd; i < size; i += 2) {
            *filtered++ = (uint8_t)(raw[i] - before + 128);
            before = raw[i];
        }
    }
}

void hx_unfilter(uint8_t *raw, const uint8_t *filtered, size_t size)
{
    uint8_t before = 128;
    for (size_t odd = 0; odd < 2; odd++) {
        for (size_t i = odd; i < size; i += 2) {
            before = (uint8_t)(before + *filtered++ - 128);
            raw[i] = before;
        }
    }
}
