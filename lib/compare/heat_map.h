/* A picture of where, and by how much, two images differ. */
#ifndef HX_HEAT_MAP_H
#define HX_HEAT_MAP_H

#include "base/context.h"

typedef struct hx_heat_map {
    uint32_t width, height;
    uint8_t pixels[]; /* three bytes each: at first an error's code, then its colour */
} hx_heat_map;

/* Without errors; free it with hx_free(). NULL means HEXR_ERROR_MEMORY, with the error set. */
hx_heat_map *hx_heat_map_new(const hexr_context *context, uint32_t width, uint32_t height,
                             hexr_error *error);

/* Raises a pixel to a positive error. Threads may mark different pixels. */
void hx_heat_map_mark(hx_heat_map *map, uint32_t x, uint32_t y, double distance);

/* Turns the errors into colours, once all are in. */
void hx_heat_map_paint(hx_heat_map *map);

#endif
