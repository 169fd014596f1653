/* The way from one map to another: mostly a single pass, but through a map in between where that
 * alone would be coarse or blocky. */
#include "stream/projection/pass.h"

/* Cells in a quarter turn. With this many, taking cells for flat misplaces well under a percent
 * of the energy; with more, small maps would only take longer. */
enum { FINE = 64 };

/* A pass between kinds does not interpolate. Up to this much enlargement that does not show. */
#define UNSEEN 1.25

static uint32_t quarters_across(const hx_map *map)
{
    return map->cube ? 1 : 4;
}

static uint32_t quarters_down(const hx_map *map)
{
    return map->cube ? 1 : 2;
}

/* Cells in a quarter turn, in the direction that has fewer. */
static double fineness(const hx_map *map)
{
    return HX_MIN((double)map->width / quarters_across(map),
                  (double)map->height / quarters_down(map));
}

bool hx_map_is_fine(const hx_map *map)
{
    return fineness(map) >= FINE;
}

/* Each cell is cut into an odd number, so that the old bounds are among the new. */
static uint32_t subdivided(const hx_map *map, uint32_t count, uint32_t least)
{
    const uint32_t cells = hx_map_cells(map, count);
    const uint32_t parts = (uint32_t)hx_ceil_div(least, cells) | 1;
    return count >= least ? count : cells * parts + (count - cells);
}

static hx_map refined(hx_map map)
{
    const hx_map coarse = map;
    map.width = subdivided(&coarse, map.width, FINE * quarters_across(&map));
    map.height = subdivided(&coarse, map.height, FINE * quarters_down(&map));
    return map;
}

static hx_map enlarged(hx_map map, double cells)
{
    map.width = (uint32_t)HX_MAX(map.width, cells * quarters_across(&map));
    map.height = (uint32_t)HX_MAX(map.height, cells * quarters_down(&map));
    return map;
}

typedef hexr_status step_fn(hx_raster *from, hx_raster *to, hexr_error *error);

static hexr_status go_through(hx_raster *from, step_fn *first, hx_map map, step_fn *second,
                              hx_raster *to, hexr_error *error)
{
    hx_raster between = {.projector = to->projector, .map = map};
    hexr_status status = first(from, &between, error);
    if (status == HEXR_OK) {
        status = second(&between, to, error);
    }
    hx_raster_close(&between);
    return status;
}

static hexr_status scale(hx_raster *from, hx_raster *to, hexr_error *error)
{
    const hx_map *map = &from->map;
    /* Interpolation stops at a face's edges, so to be smooth there it needs texels on them. */
    if (map->cube && !hx_map_on_edges(map, map->width) && to->map.width > UNSEEN * map->width + 1) {
        const hx_map on_edges = {true, false, map->width + 1, map->width + 1};
        return go_through(from, hx_scale_map, on_edges, hx_scale_map, to, error);
    }
    return hx_scale_map(from, to, error);
}

static hexr_status to_fine_map(hx_raster *from, hx_raster *to, hexr_error *error)
{
    if (from->map.cube == to->map.cube) {
        return scale(from, to, error);
    }
    step_fn *project = to->map.cube ? hx_latlong_to_cube : hx_cube_to_latlong;
    return fineness(&to->map) > UNSEEN * fineness(&from->map)
               ? go_through(from, scale, enlarged(from->map, fineness(&to->map)), project, to,
                            error)
               : project(from, to, error);
}

static hexr_status to_any_map(hx_raster *from, hx_raster *to, hexr_error *error)
{
    const bool direct = hx_map_is_fine(&to->map) ||
                        (from->map.cube == to->map.cube && fineness(&from->map) < 8 * FINE);
    return direct ? to_fine_map(from, to, error)
                  : go_through(from, to_fine_map, refined(to->map), hx_scale_map, to, error);
}

hexr_status hx_resample_map(hx_raster *from, hx_raster *to, hexr_error *error)
{
    const hx_map *map = &from->map;
    const bool subdivides =
        (map->cube || to->map.cube) && !hx_map_is_fine(map) && fineness(&to->map) <= fineness(map);
    return subdivides ? go_through(from, hx_subdivide_map, refined(*map), to_any_map, to, error)
                      : to_any_map(from, to, error);
}
