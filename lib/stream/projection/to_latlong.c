/* From a cube, which is held whole, to a lat-long map. Its rings are unrolled into rows of even
 * columns as they are needed, and those columns are then resampled from rings to latitudes. */
#include "stream/projection/rings.h"

#include "color/arithmetic.h"

#include <string.h>

typedef struct unrolling {
    hx_pass pass;
    hx_raster unrolled; /* a row for each ring */
    const double *longitudes;
    const float *stretches;
    hx_rim *rims;
    hx_rows_span *reaches; /* by row of the target */
    hx_taps level_taps;    /* from the rings on the sides */
    hx_taps across;        /* to the target's columns */
} unrolling;

static hexr_status taps_from_ring(const unrolling *self, uint32_t ring, double *bounds,
                                  hx_scratch *scratch, hx_taps *taps, hexr_error *error)
{
    const hx_raster *cube = self->pass.origin;
    hx_run runs[HX_MOST_RUNS];
    const hx_cells cells = {bounds, hx_ring_runs(&cube->map, ring, runs), true, 0, 0};
    hx_ring_bounds(&cube->map, ring, bounds);
    return hx_taps_new(&cells, self->longitudes, self->unrolled.map.width,
                       cube->projector->stream->arena, scratch, taps, error);
}

static void gather(const hx_raster *cube, size_t channel, const hx_run runs[HX_MOST_RUNS],
                   float *values)
{
    for (const hx_run *run = runs; run < runs + HX_MOST_RUNS; run++) {
        const float *start = hx_raster_row(cube, channel, run->start.y) + run->start.x;
        const ptrdiff_t step = run->dx + run->dy * (ptrdiff_t)cube->stride;
        for (uint32_t i = 0; i < run->count; i++) {
            *values++ = start[(ptrdiff_t)i * step];
        }
    }
}

/* Spreads the finite values alone. `spare` has room for the ring, and then for a row. */
static void spread_finite(const hx_taps *taps, float *values, uint32_t count, float *spare,
                          float *row)
{
    float *divisors = spare + count + HX_OVERREAD;
    for (uint32_t i = 0; i < count; i++) {
        spare[i] = isfinite(values[i]) ? 1 : 0;
        values[i] = isfinite(values[i]) ? values[i] : 0;
    }
    (void)hx_sum_row(taps, spare, NULL, divisors);
    (void)hx_sum_row(taps, values, divisors, row);
}

static hexr_status unroll_ring(void *argument, size_t index, hx_scratch *scratch, hexr_error *error)
{
    const unrolling *self = argument;
    const hx_raster *cube = self->pass.origin;
    const uint32_t ring = self->unrolled.fetched + (uint32_t)index;
    hx_run runs[HX_MOST_RUNS];
    const uint32_t count = hx_ring_runs(&cube->map, ring, runs);
    double *bounds = hx_scratch_take(scratch, count + 1ULL, sizeof *bounds, error);
    const uint64_t room = count + HX_OVERREAD + (uint64_t)self->unrolled.channel_stride;
    float *values = hx_scratch_take(scratch, room, 2 * sizeof *values, error);
    if (bounds == NULL || values == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    float *divisors = values + count + HX_OVERREAD;
    hx_taps taps = self->level_taps;
    HX_TRY(hx_ring_is_level(&cube->map, ring)
               ? HEXR_OK
               : taps_from_ring(self, ring, bounds, scratch, &taps, error));
    for (uint32_t i = 0; i < count; i++) {
        values[i] = 1;
    }
    (void)hx_sum_row(&taps, values, NULL, divisors);
    for (size_t i = 0; i < cube->projector->stream->channel_count; i++) {
        if (hx_is_picked(cube->projector, i)) {
            continue;
        }
        float *row = hx_raster_row(&self->unrolled, i, ring);
        gather(cube, i, runs, values);
        if (!hx_sum_row(&taps, values, divisors, row)) {
            spread_finite(&taps, values, count, values + room, row);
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

/* The space between two parallels, over the rings. */
typedef struct zone {
    const hx_rim *rims;
    float pole, low, high; /* as for hx_rim_depth() */
    hx_rows_span rings;    /* that it stays within */
} zone;

/* Stores where a rim lies in a block of columns, limited to the zone. Out of line, it is
 * vectorised. */
HX_NOINLINE static void cross(const zone *self, uint32_t ring, const float *restrict stretches,
                              float *restrict depths)
{
    for (size_t lane = 0; lane < HX_LANES; lane++) {
        const float depth = hx_rim_depth(self->rims[ring], stretches[lane], self->pole);
        depths[lane] = hx_limit(depth, self->low, self->high);
    }
}

static bool all_at(const float *depths, float limit)
{
    uint32_t differences = 0;
    for (size_t lane = 0; lane < HX_LANES; lane++) {
        differences |= hx_bits_of(depths[lane]) ^ hx_bits_of(limit);
    }
    return differences == 0;
}

/* `first` is a guess at the first ring. */
static hx_rows_span weigh_block(const zone *self, uint32_t first, const float *restrict stretches,
                                float *restrict weights, float *restrict totals)
{
    float above[HX_LANES];
    cross(self, first, stretches, above);
    while (first > self->rings.first && !all_at(above, self->low)) {
        cross(self, --first, stretches, above);
    }
    memset(totals, 0, sizeof above);
    uint32_t ring = first;
    for (; ring < self->rings.first + self->rings.count && !all_at(above, self->high); ring++) {
        float below[HX_LANES];
        cross(self, ring + 1, stretches, below);
        if (all_at(below, self->low)) {
            first++;
            continue;
        }
        for (size_t lane = 0; lane < HX_LANES; lane++) {
            weights[lane] = hx_at_least(below[lane] - above[lane], 0);
            totals[lane] += weights[lane];
        }
        memcpy(above, below, sizeof above);
        weights += HX_LANES;
    }
    return (hx_rows_span){first, ring - first};
}

static hexr_status plan(const hx_pass *pass, uint32_t row, hx_line *line, hx_scratch *scratch,
                        hexr_error *error)
{
    (void)scratch;
    (void)error;
    const unrolling *self = (const unrolling *)pass;
    const hx_map *to = &pass->to->map;
    const float pole = row < to->height / 2 ? 1 : -1;
    const zone own = {self->rims, pole, hx_row_depth_from(to, row, pole),
                      hx_row_depth_from(to, row + 1, pole), self->reaches[row]};
    float *weights = line->down.weights;
    hx_rows_span span = own.rings;
    for (size_t block = 0; block < hx_blocks(line->down.count); block++) {
        const size_t left = block * HX_LANES;
        span = weigh_block(&own, span.first, self->stretches + left, weights, line->totals + left);
        line->down.spans[block] = span;
        weights += (size_t)span.count * HX_LANES;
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
        .rims = hx_arena_alloc(arena, map.height + 1ULL, sizeof *self.rims, error),
        .reaches = hx_arena_alloc(arena, to->map.height, sizeof *self.reaches, error)};
    const double *targets = hx_longitudes(&to->map, arena, error);
    double *bounds = hx_arena_alloc(arena, 4ULL * from->map.width + 1, sizeof *bounds, error);
    if (!self.longitudes || !self.stretches || !self.rims || !self.reaches || !targets || !bounds) {
        return HEXR_ERROR_MEMORY;
    }
    for (uint32_t ring = 0; ring <= map.height; ring++) {
        self.rims[ring] = hx_ring_rim(&from->map, ring);
    }
    find_reaches(&self);
    HX_TRY(taps_from_ring(&self, map.height / 2, bounds, NULL, &self.level_taps, error));
    HX_TRY(hx_taps_new(&(hx_cells){self.longitudes, width, false, 0, 0}, targets, to->map.width,
                       arena, NULL, &self.across, error));
    const hexr_status status = hx_pass_run(&self.pass, error);
    hx_raster_close(&self.unrolled);
    return status;
}
