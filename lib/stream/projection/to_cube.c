/* From a lat-long map to a cube, ring by ring. The source goes by from the top down. */
#include "stream/projection/rings.h"

typedef struct cubing {
    hx_pass pass;
    hx_cells columns;
    const float *stretches;
    float *depths[2];   /* of the rows' bounds, for the north and for the south */
    hx_taps level_taps; /* for all the rings on the sides */
} cubing;

/* With a row to spare at either end, for rounding. */
static hx_rows_span reach(const hx_pass *pass, uint32_t ring)
{
    const hx_map *from = &pass->from->map;
    double extent[2];
    hx_ring_extent(&pass->to->map, ring, extent);
    const uint32_t first = HX_MAX(hx_map_index(from, from->height, extent[0]), 1) - 1;
    const uint32_t end = HX_MIN(hx_map_index(from, from->height, extent[1]) + 2, from->height);
    return (hx_rows_span){first, end - first};
}

static void weigh_rows(const cubing *self, uint32_t ring, hx_line *line)
{
    const hx_map *cube = &self->pass.to->map;
    const bool south = ring >= hx_ring_count(cube) / 2;
    const hx_belt belt = {hx_ring_rim(cube, ring), hx_ring_rim(cube, ring + 1),
                          south ? -1.0F : 1.0F,    self->stretches,
                          self->depths[south],     reach(&self->pass, ring)};
    hx_projection_best()->weigh_belt(&belt, &line->down, line->totals, line->spare);
}

static hexr_status plan(const hx_pass *pass, uint32_t ring, hx_line *line, hx_scratch *scratch,
                        hexr_error *error)
{
    const cubing *self = (const cubing *)pass;
    const hx_map *cube = &pass->to->map;
    weigh_rows(self, ring, line);
    const uint32_t count = hx_ring_runs(cube, ring, line->runs);
    if (hx_ring_is_level(cube, ring)) {
        line->across = self->level_taps;
        return HEXR_OK;
    }
    double *bounds = hx_scratch_take(scratch, count + 1ULL, sizeof *bounds, error);
    if (bounds == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    hx_ring_bounds(cube, ring, bounds);
    return hx_taps_new(&self->columns, bounds, count, NULL, scratch, &line->across, error);
}

hexr_status hx_latlong_to_cube(hx_raster *from, hx_raster *to, hexr_error *error)
{
    void *arena = from->projector->stream->arena;
    const hx_map *map = &from->map;
    const uint32_t rings = hx_ring_count(&to->map);
    cubing self = {.pass = {from, to, from, rings, reach, plan},
                   .columns = {.bounds = hx_longitudes(map, arena, error),
                               .count = map->width,
                               .cyclic = true,
                               .density = hx_map_cells(map, map->width)},
                   .stretches = hx_stretches(map, arena, error)};
    float *depths = hx_arena_alloc(arena, map->height + 1ULL, 2 * sizeof *depths, error);
    double *bounds = hx_arena_alloc(arena, 4ULL * to->map.width + 1, sizeof *bounds, error);
    if (self.columns.bounds == NULL || self.stretches == NULL || depths == NULL || bounds == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    self.depths[0] = depths;
    self.depths[1] = depths + map->height + 1;
    for (uint32_t y = 0; y <= map->height; y++) {
        self.depths[0][y] = hx_row_depth_from(map, y, 1);
        self.depths[1][y] = hx_row_depth_from(map, y, -1);
    }
    hx_ring_bounds(&to->map, rings / 2, bounds);
    HX_TRY(hx_taps_new(&self.columns, bounds, 4 * to->map.width, arena, NULL, &self.level_taps,
                       error));
    return hx_pass_run(&self.pass, error);
}
