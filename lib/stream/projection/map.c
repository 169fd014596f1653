/* Between texels and directions, by OpenEXR's conventions: +Y is up, the middle of a lat-long
 * map is +Z, and +X lies a quarter of its width to the left of that. */
#include "stream/projection/map.h"

#include "base/checked.h"
#include "stream/projection/angles.h"

typedef struct signed_axis {
    uint8_t axis;
    int8_t sign;
} signed_axis;

enum { X, Y, Z };

static const struct {
    signed_axis ahead, right, down;
} faces[HX_FACES] = {
    {{X, 1}, {Z, 1}, {Y, -1}}, {{X, -1}, {Z, -1}, {Y, -1}}, {{Y, 1}, {X, 1}, {Z, -1}},
    {{Y, -1}, {X, 1}, {Z, 1}}, {{Z, 1}, {X, -1}, {Y, -1}},  {{Z, -1}, {X, 1}, {Y, -1}},
};

hx_map hx_map_within(uint32_t width, uint32_t height, bool cube, bool centred)
{
    const uint32_t side = HX_MIN(width, height / HX_FACES);
    return (hx_map){cube, centred, cube ? side : width, cube ? side : height};
}

uint32_t hx_map_index(const hx_map *map, uint32_t count, double place)
{
    const double index = place * hx_map_cells(map, count) + (hx_map_on_edges(map, count) ? 0.5 : 0);
    return (uint32_t)HX_MIN(HX_MAX(index, 0), count - 1);
}

static double place_of(const hx_map *map, uint32_t count, uint32_t index)
{
    return (index + (hx_map_on_edges(map, count) ? 0 : 0.5)) / hx_map_cells(map, count);
}

static void find_direction(const hx_map *map, hx_texel_place texel, double direction[3])
{
    const double u = place_of(map, map->width, texel.x);
    const double v = place_of(map, map->height, texel.y % map->height);
    if (map->cube) {
        const uint32_t face = texel.y / map->height;
        direction[faces[face].ahead.axis] = faces[face].ahead.sign;
        direction[faces[face].right.axis] = faces[face].right.sign * (2 * u - 1);
        direction[faces[face].down.axis] = faces[face].down.sign * (2 * v - 1);
        return;
    }
    const double radius = hx_sine(v / 2);
    direction[X] = radius * hx_sine(0.5 - u);
    direction[Y] = hx_cosine(v / 2);
    direction[Z] = radius * hx_cosine(0.5 - u);
}

static double along(const double direction[3], signed_axis way)
{
    return direction[way.axis] * way.sign;
}

static hx_texel_place texel_at(const hx_map *map, uint32_t face, double u, double v)
{
    return (hx_texel_place){hx_map_index(map, map->width, u),
                            face * map->height + hx_map_index(map, map->height, v)};
}

static hx_texel_place texel_on_face(const hx_map *cube, uint32_t face, const double direction[3])
{
    const double depth = 2 * along(direction, faces[face].ahead);
    return texel_at(cube, face, along(direction, faces[face].right) / depth + 0.5,
                    along(direction, faces[face].down) / depth + 0.5);
}

hx_texel_place hx_map_nearest(const hx_map *from, const hx_map *to, hx_texel_place texel)
{
    if (from->cube == to->cube) {
        return texel_at(from, texel.y / to->height, place_of(to, to->width, texel.x),
                        place_of(to, to->height, texel.y % to->height));
    }
    double direction[3] = {0};
    find_direction(to, texel, direction);
    if (!from->cube) {
        const double radius = sqrt(direction[X] * direction[X] + direction[Z] * direction[Z]);
        return texel_at(from, 0, 0.5 - hx_angle(direction[X], direction[Z]),
                        2 * hx_angle(radius, direction[Y]));
    }
    uint32_t face = 0;
    for (uint32_t i = 1; i < HX_FACES; i++) {
        face = along(direction, faces[i].ahead) > along(direction, faces[face].ahead) ? i : face;
    }
    return texel_on_face(from, face, direction);
}

size_t hx_map_twins(const hx_map *cube, hx_texel_place texel, hx_texel_place twins[3])
{
    double direction[3] = {0};
    find_direction(cube, texel, direction);
    size_t count = 0;
    for (uint32_t face = 0; face < HX_FACES; face++) {
        if (along(direction, faces[face].ahead) == 1) {
            twins[count++] = texel_on_face(cube, face, direction);
        }
    }
    return count;
}
