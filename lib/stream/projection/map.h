/* Where the texels of an environment map lie on the sphere.
 *
 * A texel stands for a cell: the directions that are nearer to it in the image than to any other.
 * OpenEXR puts the outermost texels on the edges, so they have half cells, and those that share
 * a direction (along a cube's edges, at a pole or on the date line) ought to be equal. GPUs and
 * untagged panoramas have whole cells throughout: their maps are called centred. */
#ifndef HX_MAP_H
#define HX_MAP_H

#include "hexr/header.h"

enum { HX_FACES = 6 };

/* The int attribute that marks a tagged map as centred. */
#define HX_CENTRED_ATTRIBUTE "envmapTexelCenters"

typedef struct hx_map {
    bool cube;
    bool centred;
    uint32_t width, height; /* of a face; a lat-long map is one, and a cube stacks six */
} hx_map;

typedef struct hx_texel_place {
    uint32_t x, y;
} hx_texel_place;

/* The map in an image of this size. A cube may leave rows or columns spare, and has a width
 * of 0 if there is no room for its faces. */
hx_map hx_map_within(uint32_t width, uint32_t height, bool cube, bool centred);

static inline uint32_t hx_map_rows(const hx_map *map)
{
    return map->cube ? HX_FACES * map->height : map->height;
}

/* Whether the first and last of `count` texels in a line lie on its ends. */
static inline bool hx_map_on_edges(const hx_map *map, uint32_t count)
{
    return !map->centred && count > 1;
}

/* How many whole cells such a line is long. */
static inline uint32_t hx_map_cells(const hx_map *map, uint32_t count)
{
    return count - hx_map_on_edges(map, count);
}

/* Where a texel's cell starts in such a line, from 0 to 1. `index` may be `count`. */
static inline double hx_map_bound(const hx_map *map, uint32_t count, uint32_t index)
{
    const double start = index - (hx_map_on_edges(map, count) ? 0.5 : 0);
    return index == 0 ? 0 : index == count ? 1 : start / hx_map_cells(map, count);
}

/* The texel of such a line whose cell holds a place from 0 to 1. */
uint32_t hx_map_index(const hx_map *map, uint32_t count, double place);

/* The texel of `from` whose cell holds the direction of a texel of `to`. */
hx_texel_place hx_map_nearest(const hx_map *from, const hx_map *to, hx_texel_place texel);

/* Stores the texels that have the same direction as one of a cube on edges, itself included,
 * in the order of their faces. Returns how many there are. */
size_t hx_map_twins(const hx_map *cube, hx_texel_place texel, hx_texel_place twins[3]);

#endif
