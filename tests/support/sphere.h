/* Environment maps as OpenEXR's documentation defines them, worked out with libm. */
#ifndef SPHERE_H
#define SPHERE_H

#include "support/specimen.h"

typedef struct sphere {
    bool cube;
    bool centred;           /* else the outermost texels lie on the edges */
    uint32_t width, height; /* of a face */
} sphere;

static inline uint32_t sphere_rows(sphere map)
{
    return map.cube ? 6 * map.height : map.height;
}

/* Of length 1. */
void sphere_direction(sphere map, uint32_t x, uint32_t y, double direction[3]);

double sphere_solid_angle(sphere map, uint32_t x, uint32_t y);

/* A file of a map, whose description needs no window. It is tagged unless it is a centred
 * lat-long map. The sample function finds the map in `sphere_in_making`. */
specimen *sphere_make(sphere map, specimen_part part);
extern sphere sphere_in_making;

/* R, G and B are 2 more than a direction's x, y and z, and any other channel is 1. */
specimen_sample_fn sphere_compass;

/* One channel of one level of a file. Its map is of width 0 if there is no room for faces. */
typedef struct sphere_level {
    sphere map;
    hexr_box box;
    uint32_t *bits; /* for free() */
} sphere_level;

sphere_level sphere_read(const specimen *file, uint32_t level, const char *channel);

static inline float sphere_value(const sphere_level *level, uint32_t x, uint32_t y)
{
    return hx_bits_float(level->bits[(size_t)y * level->box.width + x]);
}

/* The integral over all directions. */
double sphere_energy(const sphere_level *level);

#endif
