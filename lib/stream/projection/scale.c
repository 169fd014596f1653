/* Resampling a map into another of its kind. Each face is scaled by itself, since cells end
 * where faces do. */
#include "stream/projection/angles.h"
#include "stream/projection/pass.h"

#include <string.h>

/* On faces of this size, solid angle varies so little within a texel that it is not worth the time
 * to weigh: a sun gains or loses a thousandth. */
enum { EVEN_SIDE = 256 };

typedef struct scaling {
    hx_pass pass;
    bool interpolates;
    hx_cells rows;
    const double *row_bounds; /* of the target */
    hx_rows_span *reaches;    /* by row of the target's first face */
    hx_taps across;
    float *squares; /* of a source cube, or NULL: 1 + u * u, for the coordinate u of each line */
} scaling;

/* A cube's lines are measured by angle. */
static const double *measure_rows(const hx_map *map, void *arena, hexr_error *error)
{
    double *bounds = hx_arena_alloc(arena, map->height + 1ULL, sizeof *bounds, error);
    for (uint32_t y = 0; bounds != NULL && y <= map->height; y++) {
        bounds[y] = map->cube ? hx_small_angle(2 * hx_map_bound(map, map->height, y) - 1, 1)
                              : hx_row_depth(map, y);
    }
    return bounds;
}

/* The more a line is enlarged, the nearer it comes to linear interpolation. */
static double blend_for(const scaling *self, uint32_t from_count, uint32_t to_count)
{
    const double ratio = (double)hx_map_cells(&self->pass.from->map, from_count) /
                         hx_map_cells(&self->pass.to->map, to_count);
    return self->interpolates ? HX_MAX(1 - ratio, 0) : 0;
}

static hx_rows_span reach(const hx_pass *pass, uint32_t index)
{
    const uint32_t height = pass->to->map.height;
    hx_rows_span rows = ((const scaling *)pass)->reaches[index % height];
    rows.first += index / height * pass->from->map.height;
    return rows;
}

/* On a face that is measured by angle, a texel's solid angle still varies a little. */
static void weigh_by_density(const scaling *self, const float *shares, hx_rows_span rows,
                             const hx_line *line)
{
    float *weights = line->down.weights;
    for (size_t left = 0; left < line->down.count; left += HX_LANES) {
        float totals[HX_LANES] = {0};
        for (uint32_t i = 0; i < rows.count; i++, weights += HX_LANES) {
            float own[HX_LANES];
            for (size_t lane = 0; lane < HX_LANES; lane++) {
                const float u = self->squares[left + lane];
                const float v = self->squares[rows.first + i];
                own[lane] = shares[i] * u * v / ((u + v - 1) * sqrtf(u + v - 1));
                totals[lane] += own[lane];
            }
            memcpy(weights, own, sizeof own);
        }
        memcpy(line->totals + left, totals, sizeof totals);
    }
}

static void weigh_evenly(const float *shares, uint32_t count, const hx_line *line)
{
    const size_t blocks = hx_blocks(line->down.count);
    float total = 0;
    for (uint32_t i = 0; i < count; i++) {
        const float share = shares[i];
        total += share;
        for (size_t block = 0; block < blocks; block++) {
            float *weights = line->down.weights + (block * count + i) * HX_LANES;
            for (size_t lane = 0; lane < HX_LANES; lane++) {
                weights[lane] = share;
            }
        }
    }
    for (size_t x = 0; x < blocks * HX_LANES; x++) {
        line->totals[x] = total;
    }
}

static hexr_status plan(const hx_pass *pass, uint32_t index, hx_line *line, hx_scratch *scratch,
                        hexr_error *error)
{
    const scaling *self = (const scaling *)pass;
    const uint32_t y = index % pass->to->map.height;
    const hx_rows_span rows = self->reaches[y];
    float *shares = hx_scratch_take(scratch, rows.count, sizeof *shares, error);
    if (shares == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    int64_t first = rows.first;
    (void)hx_cells_weigh(&self->rows, self->row_bounds[y], self->row_bounds[y + 1], &first, shares,
                         1);
    const hx_rows_span span = reach(pass, index);
    for (size_t block = 0; block < hx_blocks(line->down.count); block++) {
        line->down.spans[block] = span;
    }
    if (self->squares != NULL) {
        weigh_by_density(self, shares, rows, line);
    } else {
        weigh_evenly(shares, rows.count, line);
    }
    line->across = self->across;
    line->runs[0] = (hx_run){{0, index}, 1, 0, pass->to->map.width};
    return HEXR_OK;
}

static hexr_status prepare_rows(scaling *self, void *arena, hexr_error *error)
{
    const hx_map *from = &self->pass.from->map;
    const hx_map *to = &self->pass.to->map;
    self->rows = (hx_cells){measure_rows(from, arena, error), from->height, false,
                            blend_for(self, from->height, to->height), 0};
    self->row_bounds = measure_rows(to, arena, error);
    self->reaches = hx_arena_alloc(arena, to->height, sizeof *self->reaches, error);
    if (self->rows.bounds == NULL || self->row_bounds == NULL || self->reaches == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    int64_t first = 0;
    for (uint32_t y = 0; y < to->height; y++) {
        float unused = 0;
        const uint32_t count = hx_cells_weigh(&self->rows, self->row_bounds[y],
                                              self->row_bounds[y + 1], &first, &unused, 0);
        self->reaches[y] = (hx_rows_span){(uint32_t)first, count};
    }
    return HEXR_OK;
}

static hexr_status prepare_faces(scaling *self, void *arena, hexr_error *error)
{
    const hx_map *from = &self->pass.from->map;
    const uint32_t side = self->pass.to->map.width;
    HX_TRY(hx_taps_new(&self->rows, self->row_bounds, side, arena, NULL, &self->across, error));
    if (HX_MIN(from->width, side) >= EVEN_SIDE) {
        return HEXR_OK;
    }
    const size_t room = hx_blocks(from->width) * HX_LANES;
    self->squares = hx_arena_alloc(arena, room, sizeof *self->squares, error);
    for (size_t i = 0; self->squares != NULL && i < room; i++) {
        const uint32_t x = (uint32_t)HX_MIN(i, from->width - 1);
        const double u =
            hx_map_bound(from, from->width, x) + hx_map_bound(from, from->width, x + 1) - 1;
        self->squares[i] = (float)(1 + u * u);
    }
    return self->squares != NULL ? HEXR_OK : HEXR_ERROR_MEMORY;
}

static hexr_status prepare_longitudes(scaling *self, void *arena, hexr_error *error)
{
    const hx_map *from = &self->pass.from->map;
    const hx_map *to = &self->pass.to->map;
    const hx_cells columns = {hx_longitudes(from, arena, error), from->width,
                              from->centred && from->width > 1,
                              blend_for(self, from->width, to->width), 0};
    const double *bounds = hx_longitudes(to, arena, error);
    return columns.bounds != NULL && bounds != NULL
               ? hx_taps_new(&columns, bounds, to->width, arena, NULL, &self->across, error)
               : HEXR_ERROR_MEMORY;
}

static hexr_status run(hx_raster *from, hx_raster *to, bool interpolates, hexr_error *error)
{
    void *arena = from->projector->stream->arena;
    scaling self = {.pass = {from, to, from, hx_map_rows(&to->map), reach, plan},
                    .interpolates = interpolates};
    HX_TRY(prepare_rows(&self, arena, error));
    HX_TRY((to->map.cube ? prepare_faces : prepare_longitudes)(&self, arena, error));
    return hx_pass_run(&self.pass, error);
}

hexr_status hx_scale_map(hx_raster *from, hx_raster *to, hexr_error *error)
{
    return run(from, to, true, error);
}

hexr_status hx_subdivide_map(hx_raster *from, hx_raster *to, hexr_error *error)
{
    return run(from, to, false, error);
}
