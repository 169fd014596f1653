/* A picture of where, and by how much, two images differ. */
#include "compare/heat_map.h"

#include "base/bytes.h"

#include <float.h>

/* An error's code is the top of its float, which is close to its logarithm. */
enum {
    CODES_PER_STOP = 128,
    INFINITE_CODE = 0x7F80,
    STOPS_SHOWN = 12, /* below the largest finite error; anything less has the first colour */
    RGB = 3
};

hx_heat_map *hx_heat_map_new(const hexr_context *context, uint32_t width, uint32_t height,
                             hexr_error *error)
{
    const uint64_t bytes = hx_mul(hx_mul(width, height), RGB);
    hx_heat_map *map = hx_alloc_zero(context, 1, hx_add(sizeof *map, bytes), error);
    if (map != NULL) {
        map->width = width;
        map->height = height;
    }
    return map;
}

void hx_heat_map_mark(hx_heat_map *map, uint32_t x, uint32_t y, double distance)
{
    const uint32_t code = distance <= (double)FLT_MAX
                              ? HX_MAX(hx_float_bits((float)distance) >> 16, 1)
                              : INFINITE_CODE;
    uint8_t *pixel = map->pixels + ((size_t)y * map->width + x) * RGB;
    hx_store16(pixel, (uint16_t)HX_MAX(code, hx_load16(pixel)));
}

static void paint_pixel(uint8_t *pixel, int32_t codes_below_largest)
{
    static const uint8_t ramp[][RGB] = {
        {32, 48, 192}, {224, 32, 32}, {255, 224, 0}, {255, 255, 255}};
    const int32_t segments = HX_COUNT(ramp) - 1;
    const int32_t length = STOPS_SHOWN * CODES_PER_STOP / segments;
    const int32_t place = HX_MAX(segments * length - HX_MAX(codes_below_largest, 0), 0);
    const int32_t segment = HX_MIN(place / length, segments - 1);
    const int32_t along = place - segment * length;
    for (size_t i = 0; i < RGB; i++) {
        pixel[i] = (uint8_t)((ramp[segment][i] * (length - along) + ramp[segment + 1][i] * along) /
                             length);
    }
}

void hx_heat_map_paint(hx_heat_map *map)
{
    uint8_t *const end = map->pixels + (size_t)map->width * map->height * RGB;
    int32_t largest = 0;
    for (const uint8_t *pixel = map->pixels; pixel < end; pixel += RGB) {
        const int32_t code = hx_load16(pixel);
        largest = code < INFINITE_CODE ? HX_MAX(largest, code) : largest;
    }
    for (uint8_t *pixel = map->pixels; pixel < end; pixel += RGB) {
        if (hx_load16(pixel) > 0) {
            paint_pixel(pixel, largest - hx_load16(pixel));
        }
    }
}
