/* Texels that share a direction each have a part of its cell, and all get the mean. The parts are
 * equal by symmetry, but for the two half ones at a pole. */
#include "stream/projection/raster.h"

#include <math.h>
#include <string.h>

typedef struct mean {
    double sum, weight;
} mean;

static void add(mean *total, float value, double weight)
{
    if (isfinite(value)) {
        total->sum += weight * (double)value;
        total->weight += weight;
    }
}

/* What is picked, or not finite anywhere, stays as it is in `first`. */
static void settle(float *first, const mean *total, bool picked)
{
    if (!picked && total->weight > 0) {
        *first = (float)(total->sum / total->weight);
    }
}

static void join(const hx_raster *raster, const hx_texel_place *twins, size_t count)
{
    for (size_t channel = 0; channel < raster->projector->stream->channel_count; channel++) {
        float *first = hx_raster_row(raster, channel, twins[0].y) + twins[0].x;
        mean total = {0};
        for (size_t i = 0; i < count; i++) {
            add(&total, hx_raster_row(raster, channel, twins[i].y)[twins[i].x], 1);
        }
        settle(first, &total, hx_is_picked(raster->projector, channel));
        for (size_t i = 1; i < count; i++) {
            memcpy(hx_raster_row(raster, channel, twins[i].y) + twins[i].x, first, sizeof *first);
        }
    }
}

static void join_pole(const hx_raster *raster, uint32_t y)
{
    const hx_map *map = &raster->map;
    for (size_t channel = 0; channel < raster->projector->stream->channel_count; channel++) {
        float *row = hx_raster_row(raster, channel, y);
        mean total = {0};
        for (uint32_t x = 0; x < map->width; x++) {
            add(&total, row[x], x == 0 || x == map->width - 1 ? 1 : 2);
        }
        settle(row, &total, hx_is_picked(raster->projector, channel));
        for (uint32_t x = 1; x < map->width; x++) {
            memcpy(row + x, row, sizeof *row);
        }
    }
}

static void join_faces(const hx_raster *raster)
{
    const uint32_t last = raster->map.width - 1;
    for (uint32_t y = 0; y < hx_map_rows(&raster->map); y++) {
        const uint32_t row = y % raster->map.height;
        for (uint32_t x = 0; x <= last; x += row == 0 || row == last ? 1 : last) {
            hx_texel_place twins[3] = {{0}};
            const size_t count = hx_map_twins(&raster->map, (hx_texel_place){x, y}, twins);
            if (twins[0].y == y) {
                join(raster, twins, count);
            }
        }
    }
}

void hx_join_seams(const hx_raster *raster)
{
    const hx_map *map = &raster->map;
    if (map->cube) {
        if (hx_map_on_edges(map, map->width)) {
            join_faces(raster);
        }
        return;
    }
    if (hx_map_on_edges(map, map->height)) {
        join_pole(raster, 0);
        join_pole(raster, map->height - 1);
    }
    for (uint32_t y = 0; hx_map_on_edges(map, map->width) && y < map->height; y++) {
        join(raster, (const hx_texel_place[]){{0, y}, {map->width - 1, y}}, 2);
    }
}
