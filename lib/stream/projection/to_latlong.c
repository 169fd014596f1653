/* From a cube, which is held whole, to a lat-long map. Its rings are unrolled into rows of even
 * columns as they are needed, and those columns are then resampled from rings to latitudes. */
#include "stream/projection/rings.h"

typedef struct unrolling {
    hx_pass pass;
    hx_raster unrolled; /* a row for each ring */
    const double *longitudes;
    const float *stretches;
    hx_rows_span *reaches; /* by row of the target */
    hx_taps level_taps;    /* from the rings on the sides */
    hx_taps across;        /* to the target's columns */
} unrolling;

static hexr_status taps_from_ring(const unrolling *self, uint32_t ring, double *bounds,
                                  hx_scratch *scratch, hx_taps *taps, hexr_error *error)
{
    const hx_raster *cube = self->pass.origin;
    hx_run runs[HX_MOST_RUNS];
    const hx_cells cells = {bounds, hx_ring_runs(&cube->map, ring, runs), true, 0};
    hx_ring_bounds(&cube->map, ring, bounds);
    return hx_taps_new(&cells, self->longitudes, self->unrolled.map.width,
                       cube->projector->stream->arena, scratch, taps, error);
}

/* Stores 0 for what is not finite, and in `finite` 0 for that and 1 for the rest. */
static void gather(const hx_raster *cube, size_t channel, const hx_run runs[HX_MOST_RUNS],
                   float *values, float *finite)
{
    for (const hx_run *run = runs; run < runs + HX_MOST_RUNS; run++) {
        const float *start = hx_raster_row(cube, channel, run->start.y) + run->start.x;
        const ptrdiff_t step = run->dx + run->dy * (ptrdiff_t)cube->stride;
        for (uint32_t i = 0; i < run->count; i++) {
            const float value = start[(ptrdiff_t)i * step];
            *values++ = isfinite(value) ? value : 0;
            *finite++ = isfinite(value) ? 1 : 0;
        }
    }
}

static hexr_status unroll_ring(void *argument, size_t index, hx_scratch *scratch, hexr_error *error)
{
    const unrolling *self = argument;
    const hx_raster *cube = self->pass.origin;
    const uint32_t ring = self->unrolled.fetched + (uint32_t)index;
    hx_run runs[HX_MOST_RUNS];
    const uint32_t count = hx_ring_runs(&cube->map, ring, runs);
    double *bounds = hx_scratch_take(scratch, count + 1ULL, sizeof *bounds, error);
    float *values = hx_scratch_take(scratch, count, 2 * sizeof *values, error);
    float *divisors = hx_scratch_take(scratch, self->unrolled.channel_stride, sizeof(float), error);
    if (bounds == NULL || values == NULL || divisors == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    hx_taps taps = self->level_taps;
    HX_TRY(hx_ring_is_level(&cube->map, ring)
               ? HEXR_OK
               : taps_from_ring(self, ring, bounds, scratch, &taps, error));
    hx_sum_across_fn *sum_across = hx_projection_best()->sum_across;
    for (size_t i = 0; i < cube->projector->stream->channel_count; i++) {
        if (!hx_is_picked(cube->projector, i)) {
            gather(cube, i, runs, values, values + count);
            sum_across(&taps, values + count, NULL, divisors);
            sum_across(&taps, values, divisors, hx_raster_row(&self->unrolled, i, ring));
        }
    }
    return HEXR_OK;
}

static hexr_status fetch_rings(hx_raster *raster, hx_rows_span rings, hexr_error *error)
{
    return hx_spread(raster->projector->stream, rings.count, 4 * raster->stride * sizeof(float),
                     unroll_ring, raster->source, error);
}

static hx_rows_span reach(const hx_pass *pass, uint32_t row)
{
    return ((const unrolling *)pass)->reaches[row];
}

/* A rim's depths in a block of columns. */
typedef struct crossing {
    float depths[HX_LANES];
    float least, most;
} crossing;

static crossing cross(const unrolling *self, uint32_t ring, size_t block, float pole)
{
    const hx_rim rim = hx_ring_rim(&self->pass.origin->map, ring);
    crossing result = {.least = 2, .most = -2};
    for (size_t lane = 0; lane < HX_LANES; lane++) {
        result.depths[lane] = hx_rim_depth(rim, self->stretches[block * HX_LANES + lane], pole);
    }
    for (size_t lane = 0; lane < HX_LANES; lane++) {
        result.least = HX_MIN(result.least, result.depths[lane]);
        result.most = HX_MAX(result.most, result.depths[lane]);
    }
    return result;
}

static hexr_status plan(const hx_pass *pass, uint32_t row, hx_line *line, hx_scratch *scratch,
                        hexr_error *error)
{
    (void)scratch;
    (void)error;
    const unrolling *self = (const unrolling *)pass;
    const hx_map *to = &pass->to->map;
    const float pole = row < to->height / 2 ? 1 : -1;
    const float low = hx_row_depth_from(to, row, pole);
    const float high = hx_row_depth_from(to, row + 1, pole);
    const hx_rows_span rings = self->reaches[row];
    float *weights = line->down.weights;
    uint32_t first = rings.first;
    for (size_t block = 0; block < hx_blocks(line->down.count); block++) {
        crossing above = cross(self, first, block, pole);
        while (first > rings.first && above.most > low) {
            above = cross(self, --first, block, pole);
        }
        float totals[HX_LANES] = {0};
        uint32_t ring = first;
        for (; ring < rings.first + rings.count && above.least < high; ring++) {
            const crossing below = cross(self, ring + 1, block, pole);
            for (size_t lane = 0; below.most > low && lane < HX_LANES; lane++) {
                const float overlap =
                    HX_MIN(below.depths[lane], high) - HX_MAX(above.depths[lane], low);
                weights[lane] = HX_MAX(overlap, 0);
                totals[lane] += weights[lane];
            }
            weights += below.most > low ? HX_LANES : 0;
            first += below.most > low ? 0 : 1;
            above = below;
        }
        line->down.spans[block] = (hx_rows_span){first, ring - first};
        for (size_t lane = 0; lane < HX_LANES; lane++) {
            line->totals[block * HX_LANES + lane] = totals[lane];
        }
    }
    line->across = self->across;
    line->runs[0] = (hx_run){{0, row}, 1, 0, to->width};
    return HEXR_OK;
}

/* With a ring to spare at either end, for rounding. */
static void find_reaches(const unrolling *self)
{
    const hx_map *cube = &self->pass.origin->map;
    const hx_map *to = &self->pass.to->map;
    const uint32_t count = hx_ring_count(cube);
    uint32_t first = 0;
    uint32_t end = 1;
    double extent[2];
    for (uint32_t y = 0; y < to->height; y++) {
        for (; first + 2 < count; first++) {
            hx_ring_extent(cube, first + 1, extent);
            if (extent[1] > hx_map_bound(to, to->height, y)) {
                break;
            }
        }
        for (; end < count; end++) {
            hx_ring_extent(cube, end - 1, extent);
            if (extent[0] > hx_map_bound(to, to->height, y + 1)) {
                break;
            }
        }
        self->reaches[y] = (hx_rows_span){first, end - first};
    }
}

hexr_status hx_cube_to_latlong(hx_raster *from, hx_raster *to, hexr_error *error)
{
    enum { FETCH_ROWS = 64 };
    void *arena = from->projector->stream->arena;
    HX_TRY(hx_raster_hold(from, error));
    /* Columns about as narrow as the cube's texels, an odd number of which make one of the
     * target's: their bounds then coincide. */
    const uint32_t cells = hx_map_cells(&to->map, to->map.width);
    const uint32_t width = (4 * from->map.width / cells | 1) * cells + (to->map.width - cells);
    const hx_map map = {false, to->map.centred, width, hx_ring_count(&from->map)};
    unrolling self = {
        .pass = {&self.unrolled, to, from, to->map.height, reach, plan},
        .unrolled = {from->projector, map, fetch_rings, &self, .fetch_rows = FETCH_ROWS},
        .longitudes = hx_longitudes(&map, arena, error),
        .stretches = hx_stretches(&map, arena, error),
        .reaches = hx_arena_alloc(arena, to->map.height, sizeof *self.reaches, error)};
    const double *targets = hx_longitudes(&to->map, arena, error);
    double *bounds = hx_arena_alloc(arena, 4ULL * from->map.width + 1, sizeof *bounds, error);
    if (!self.longitudes || !self.stretches || !self.reaches || !targets || !bounds) {
        return HEXR_ERROR_MEMORY;
    }
    find_reaches(&self);
    HX_TRY(taps_from_ring(&self, map.height / 2, bounds, NULL, &self.level_taps, error));
    HX_TRY(hx_taps_new(&(hx_cells){self.longitudes, width, false, 0}, targets, to->map.width, arena,
                       NULL, &self.across, error));
    const hexr_status status = hx_pass_run(&self.pass, error);
    hx_raster_close(&self.unrolled);
    return status;
}
