/* One resampling of a raster into another, a line of texels at a time. */
#include "stream/projection/pass.h"

#include "stream/projection/angles.h"

#include <string.h>

static void *take(void *arena, hx_scratch *scratch, uint64_t count, hexr_error *error)
{
    return scratch != NULL ? hx_scratch_take(scratch, count, sizeof(float), error)
                           : hx_arena_alloc(arena, count, sizeof(float), error);
}

hexr_status hx_taps_new(const hx_cells *from, const double *bounds, uint32_t count, void *arena,
                        hx_scratch *scratch, hx_taps *taps, hexr_error *error)
{
    const uint64_t room = hx_taps_room(from->count, count);
    *taps = (hx_taps){count, take(arena, scratch, hx_blocks(count), error),
                      take(arena, scratch, room, error), take(arena, scratch, room, error)};
    if (taps->depths == NULL || taps->indices == NULL || taps->weights == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    hx_taps_weigh(taps, from, bounds);
    return HEXR_OK;
}

const double *hx_longitudes(const hx_map *map, void *arena, hexr_error *error)
{
    double *bounds = hx_arena_alloc(arena, map->width + 1ULL, sizeof *bounds, error);
    for (uint32_t x = 0; bounds != NULL && x <= map->width; x++) {
        bounds[x] = hx_map_bound(map, map->width, x);
    }
    return bounds;
}

double hx_row_depth(const hx_map *map, uint32_t row)
{
    const double sine = hx_sine(hx_map_bound(map, map->height, row) / 4);
    return 2 * sine * sine;
}

/* A line in the making. */
typedef struct making {
    const hx_pass *pass;
    const hx_projection_kernels *kernels;
    hx_line line;
    float *sums, *finite_totals;                 /* by column */
    float *results, *divisors, *finite_divisors; /* by cell */
} making;

/* As the kernel, for the finite samples alone. */
static void sum_finite_down(const making *self, const hx_plane_view *plane)
{
    const hx_stacks *stacks = &self->line.down;
    const float *weights = stacks->weights;
    for (size_t block = 0; block < hx_blocks(stacks->count); block++) {
        const hx_rows_span span = stacks->spans[block];
        const size_t left = block * HX_LANES;
        float sums[HX_LANES] = {0};
        float totals[HX_LANES] = {0};
        for (uint32_t y = span.first; y < span.first + span.count; y++, weights += HX_LANES) {
            const float *row = plane->samples + (y & plane->mask) * plane->stride + left;
            for (size_t lane = 0; lane < HX_MIN(HX_LANES, stacks->count - left); lane++) {
                sums[lane] += isfinite(row[lane]) ? weights[lane] * row[lane] : 0;
                totals[lane] += isfinite(row[lane]) ? weights[lane] : 0;
            }
        }
        memcpy(self->sums + left, sums, sizeof sums);
        memcpy(self->finite_totals + left, totals, sizeof totals);
    }
}

/* Returns whether all the results are finite. */
static bool blend(const making *self, size_t channel)
{
    const hx_raster *from = self->pass->from;
    const hx_plane_view plane = {hx_raster_row(from, channel, 0), from->stride, from->mask};
    const hx_taps *across = &self->line.across;
    self->kernels->sum_down(&self->line.down, &plane, self->sums);
    self->kernels->sum_across(across, self->sums, self->divisors, self->results);
    if (hx_all_finite(self->results, across->count)) {
        return true;
    }
    sum_finite_down(self, &plane);
    self->kernels->sum_across(across, self->finite_totals, NULL, self->finite_divisors);
    self->kernels->sum_across(across, self->sums, self->finite_divisors, self->results);
    return false;
}

/* Gives the results the source's nearest sample: all, or those that covered nothing finite. */
static void pick(const making *self, size_t channel, bool all)
{
    const hx_raster *origin = self->pass->origin;
    float *result = self->results;
    for (const hx_run *run = self->line.runs; run < self->line.runs + HX_MOST_RUNS; run++) {
        for (uint32_t i = 0; i < run->count; i++, result++) {
            if (all || !isfinite(*result)) {
                const hx_texel_place nearest =
                    hx_map_nearest(&origin->map, &self->pass->to->map, hx_run_texel(run, i));
                memcpy(result, hx_raster_row(origin, channel, nearest.y) + nearest.x,
                       sizeof *result);
            }
        }
    }
}

static void put(const making *self, size_t channel)
{
    const hx_raster *to = self->pass->to;
    const float *results = self->results;
    for (const hx_run *run = self->line.runs; run < self->line.runs + HX_MOST_RUNS; run++) {
        float *start = hx_raster_row(to, channel, run->start.y) + run->start.x;
        const ptrdiff_t step = run->dx + run->dy * (ptrdiff_t)to->stride;
        if (step == 1) {
            memcpy(start, results, run->count * sizeof *results);
        }
        for (uint32_t i = 0; step != 1 && i < run->count; i++) {
            memcpy(start + (ptrdiff_t)i * step, results + i, sizeof *results);
        }
        results += run->count;
    }
}

typedef struct batch {
    const hx_pass *pass;
    uint32_t first; /* line */
} batch;

static hexr_status plan_line(making *self, uint32_t index, hx_scratch *scratch, hexr_error *error)
{
    const hx_pass *pass = self->pass;
    hx_line *line = &self->line;
    const size_t blocks = hx_blocks(pass->from->map.width);
    const size_t block_size = HX_LANES * sizeof(float);
    line->down = (hx_stacks){
        pass->from->map.width, hx_scratch_take(scratch, blocks, sizeof(hx_rows_span), error),
        hx_scratch_take(scratch, hx_mul(blocks, pass->reach(pass, index).count), block_size,
                        error)};
    line->totals = hx_scratch_take(scratch, blocks, 3 * block_size, error);
    if (line->down.spans == NULL || line->down.weights == NULL || line->totals == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    self->sums = line->totals + blocks * HX_LANES;
    self->finite_totals = self->sums + blocks * HX_LANES;
    HX_TRY(pass->plan(pass, index, line, scratch, error));

    const size_t cells = hx_blocks(line->across.count) * HX_LANES;
    self->results = hx_scratch_take(scratch, cells, 3 * sizeof(float), error);
    if (self->results == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    self->divisors = self->results + cells;
    self->finite_divisors = self->divisors + cells;
    self->kernels->sum_across(&line->across, line->totals, NULL, self->divisors);
    return HEXR_OK;
}

static hexr_status make_line(void *argument, size_t index, hx_scratch *scratch, hexr_error *error)
{
    const batch *work = argument;
    const hx_projector *projector = work->pass->to->projector;
    making self = {.pass = work->pass, .kernels = hx_projection_best()};
    HX_TRY(plan_line(&self, work->first + (uint32_t)index, scratch, error));
    for (size_t i = 0; i < projector->stream->channel_count; i++) {
        const bool picked = hx_is_picked(projector, i);
        if (picked || !blend(&self, i)) {
            pick(&self, i, picked);
        }
        put(&self, i);
    }
    return HEXR_OK;
}

static bool is_ready(const hx_pass *pass, uint32_t index)
{
    const hx_rows_span rows = pass->reach(pass, index);
    return rows.first + rows.count <= pass->from->fetched;
}

static hexr_status open_source(const hx_pass *pass, hexr_error *error)
{
    uint64_t most = 0;
    for (uint32_t i = 0; i < pass->line_count; i++) {
        most = HX_MAX(most, pass->reach(pass, i).count);
    }
    return hx_raster_open(pass->from, most + pass->from->fetch_rows, error);
}

hexr_status hx_pass_run(const hx_pass *pass, hexr_error *error)
{
    hx_raster *from = pass->from;
    HX_TRY(from->samples == NULL ? open_source(pass, error) : HEXR_OK);
    HX_TRY(hx_raster_open(pass->to, hx_map_rows(&pass->to->map), error));
    const uint64_t line_bytes =
        (from->stride * (hx_map_rows(&from->map) / pass->line_count + 1ULL) + pass->to->stride) *
        sizeof(float);
    for (batch work = {pass, 0}; work.first < pass->line_count;) {
        HX_TRY(hx_raster_fetch(from, error));
        uint32_t end = work.first;
        while (end < pass->line_count && is_ready(pass, end)) {
            end++;
        }
        HX_TRY(hx_spread(from->projector->stream, end - work.first, line_bytes, make_line, &work,
                         error));
        work.first = end;
    }
    hx_join_seams(pass->to);
    return HEXR_OK;
}
