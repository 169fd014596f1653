/* A cube as rings of texels round its Y axis, from the north pole to the south: the nested squares
 * of the top face, the rows of the four sides, and the squares of the bottom face.
 *
 * Every meridian crosses each ring once, so a cube and a lat-long map can be resampled into each
 * other one direction at a time. For that a ring is cut into cells along meridians. On the sides
 * those are the texels' own bounds. On the top and bottom they give slanted cells of the texels'
 * areas, which is as exact in energy, and a little softer towards the diagonals. */
#ifndef HX_RINGS_H
#define HX_RINGS_H

#include "stream/projection/pass.h"

uint32_t hx_ring_count(const hx_map *cube);

/* Whether a ring is on the four sides. All those have the same cells. */
bool hx_ring_is_level(const hx_map *cube, uint32_t ring);

/* Stores where its texels lie, in the order of a lat-long map's columns, and returns how many
 * there are: no more than four times the cube's side. */
uint32_t hx_ring_runs(const hx_map *cube, uint32_t ring, hx_run runs[HX_MOST_RUNS]);

/* Stores the bounds of their cells, in turns from a lat-long map's left edge. */
void hx_ring_bounds(const hx_map *cube, uint32_t ring, double *bounds);

/* The rim above a ring, which may be their count. */
hx_rim hx_ring_rim(const hx_map *cube, uint32_t ring);

/* The stretch, as for hx_rim_depth(), of each column of a lat-long map, in whole blocks. NULL means
 * HEXR_ERROR_MEMORY, with the error set. */
const float *hx_stretches(const hx_map *latlong, void *arena, hexr_error *error);

/* hx_row_depth() in the form of hx_rim_depth(). */
static inline float hx_row_depth_from(const hx_map *latlong, uint32_t row, float pole)
{
    return pole * (float)hx_row_depth(latlong, pole > 0 ? row : latlong->height - row);
}

/* The latitudes that a ring reaches, from 0 at the north pole to 1 at the south. */
void hx_ring_extent(const hx_map *cube, uint32_t ring, double extent[2]);

#endif
