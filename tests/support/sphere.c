/* Environment maps as OpenEXR's documentation defines them, worked out with libm. */
#include "support/sphere.h"

#include <math.h>

#define PI 3.14159265358979323846

sphere sphere_in_making;

/* From -1 to 1, for a position in texels. */
static double across(sphere map, uint32_t count, double position)
{
    const double place =
        map.centred || count == 1 ? (position + 0.5) / count : position / (count - 1);
    return 2 * fmin(fmax(place, 0), 1) - 1;
}

void sphere_direction(sphere map, uint32_t x, uint32_t y, double direction[3])
{
    const double right = across(map, map.width, x);
    const double up = -across(map, map.height, y % map.height);
    const double ring = cos(up * PI / 2);
    const double round[3] = {ring * sin(-right * PI), sin(up * PI / 2), ring * cos(right * PI)};
    const double faces[6][3] = {{1, up, right},   {-1, up, -right}, {right, 1, up},
                                {right, -1, -up}, {-right, up, 1},  {right, up, -1}};
    const double *way = map.cube ? faces[y / map.height] : round;
    for (size_t i = 0; i < 3; i++) {
        direction[i] = way[i] / sqrt(way[0] * way[0] + way[1] * way[1] + way[2] * way[2]);
    }
}

/* The solid angle of the rectangle from a face's middle to this point. */
static double to_corner(double u, double v)
{
    return atan(u * v / sqrt(1 + u * u + v * v));
}

double sphere_solid_angle(sphere map, uint32_t x, uint32_t y)
{
    const double left = across(map, map.width, x - 0.5);
    const double right = across(map, map.width, x + 0.5);
    const double top = across(map, map.height, y % map.height - 0.5);
    const double bottom = across(map, map.height, y % map.height + 0.5);
    return map.cube ? to_corner(right, bottom) - to_corner(left, bottom) - to_corner(right, top) +
                          to_corner(left, top)
                    : (right - left) * PI * (sin(bottom * PI / 2) - sin(top * PI / 2));
}

specimen *sphere_make(sphere map, specimen_part part)
{
    hexr_attribute *next = part.attributes;
    while (next->name != NULL) {
        next++;
    }
    if (map.cube || !map.centred) {
        *next++ = (hexr_attribute){
            .name = "envmap", .type = HEXR_ATTRIBUTE_ENVMAP, .value.code = map.cube};
    }
    if (map.cube && map.centred) {
        *next = (hexr_attribute){
            .name = "envmapTexelCenters", .type = HEXR_ATTRIBUTE_INT, .value.ints = {1}};
    }
    part.layout.data_window.width = map.width;
    part.layout.data_window.height = sphere_rows(map);
    part.layout.compression = HEXR_COMPRESSION_NONE;
    sphere_in_making = map;
    return specimen_make(&part, 1);
}

uint32_t sphere_compass(const char *channel, int32_t x, int32_t y, uint32_t k)
{
    (void)k;
    const char *found = strchr("RGB", channel[0]);
    if (found == NULL) {
        return hx_float_bits(1);
    }
    double direction[3];
    sphere_direction(sphere_in_making, (uint32_t)x, (uint32_t)y, direction);
    return hx_float_bits((float)(2 + direction[3 - strlen(found)]));
}

sphere_level sphere_read(const specimen *file, uint32_t level, const char *channel)
{
    const hexr_header *header = hexr_reader_header(file->reader, 0);
    const hexr_attribute *tag = hexr_header_find(header, "envmap");
    const hexr_box box = hexr_header_level(header, level).box;
    sphere map = {tag != NULL && tag->value.code == 1,
                  tag == NULL || hexr_header_find(header, "envmapTexelCenters") != NULL, box.width,
                  box.height};
    if (map.cube) {
        map.width = map.height = HX_MIN(box.width, box.height / 6);
    }
    return (sphere_level){map, box, specimen_plane(file, 0, level, channel)};
}

double sphere_energy(const sphere_level *level)
{
    const sphere map = level->map;
    double sum = map.width == 0 ? 4 * PI * (double)sphere_value(level, 0, 0) : 0;
    for (uint32_t y = 0; y < sphere_rows(map); y++) {
        for (uint32_t x = 0; x < map.width; x++) {
            const double value = sphere_value(level, x, y);
            sum += value != 0 ? value * sphere_solid_angle(map, x, y) : 0;
        }
    }
    return sum;
}
