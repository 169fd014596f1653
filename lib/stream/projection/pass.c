/* One resampling of a raster into another, a line of texels at a time. */
#include "stream/projection/pass.h"

#include "stream/projection/angles.h"

#include <string.h>

/* Neighbouring lines read the same rows and write the same cache lines, so a thread takes at least
 * this many at once. */
enum { LINES_TOGETHER = 8 };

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
    hx_channel_group sums;    /* by column */
    hx_channel_group results; /* by cell */
    float *divisors, *finite_divisors;
} making;

static hx_channel_group source_group(const making *self, size_t first, size_t count)
{
    const hx_raster *from = self->pass->from;
    return (hx_channel_group){hx_raster_row(from, first, 0), count, from->channel_stride,
                              from->stride, from->mask};
}

/* As the kernel, for the finite samples alone. `totals` gets the sums of their weights. */
static void sum_finite_down(const hx_stacks *stacks, const hx_channel_group *source, float *sums,
                            float *totals)
{
    const float *weights = stacks->weights;
    for (size_t block = 0; block < hx_blocks(stacks->count); block++) {
        const hx_rows_span span = stacks->spans[block];
        const size_t left = block * HX_LANES;
        float own[2][HX_LANES] = {{0}};
        for (uint32_t y = span.first; y < span.first + span.count; y++, weights += HX_LANES) {
            const float *row = source->samples + (y & source->mask) * source->stride + left;
            for (size_t lane = 0; lane < HX_MIN(HX_LANES, stacks->count - left); lane++) {
                own[0][lane] += isfinite(row[lane]) ? weights[lane] * row[lane] : 0;
                own[1][lane] += isfinite(row[lane]) ? weights[lane] : 0;
            }
        }
        memcpy(sums + left, own[0], sizeof own[0]);
        memcpy(totals + left, own[1], sizeof own[1]);
    }
}

/* Makes a channel's results anew. They are NaN where they cover nothing finite. */
static void blend_finite(const making *self, size_t channel, float *results)
{
    const hx_channel_group source = source_group(self, channel, 1);
    sum_finite_down(&self->line.down, &source, self->sums.samples, self->line.spare);
    (void)hx_sum_row(&self->line.across, self->line.spare, NULL, self->finite_divisors);
    (void)hx_sum_row(&self->line.across, self->sums.samples, self->finite_divisors, results);
}

/* Gives the results the source's nearest sample: all, or those that covered nothing finite. */
static void pick(const making *self, size_t channel, bool all, float *result)
{
    const hx_raster *origin = self->pass->origin;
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

static void put(const making *self, size_t channel, const float *results)
{
    const hx_raster *to = self->pass->to;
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
    const size_t columns = blocks * HX_LANES + HX_OVERREAD;
    line->totals = hx_scratch_take(scratch, columns, (HX_GROUP + 2) * sizeof(float), error);
    if (line->down.spans == NULL || line->down.weights == NULL || line->totals == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    line->spare = line->totals + columns;
    self->sums = (hx_channel_group){.samples = line->spare + columns, .channel_stride = columns};
    HX_TRY(pass->plan(pass, index, line, scratch, error));

    const size_t cells = hx_blocks(line->across.count) * HX_LANES + HX_OVERREAD;
    self->divisors = hx_scratch_take(scratch, cells, (HX_GROUP + 2) * sizeof(float), error);
    if (self->divisors == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    self->finite_divisors = self->divisors + cells;
    self->results =
        (hx_channel_group){.samples = self->finite_divisors + cells, .channel_stride = cells};
    (void)hx_sum_row(&self->line.across, line->totals, NULL, self->divisors);
    return HEXR_OK;
}

/* Makes as many channels from `first` on as can be blended together, and returns how many. */
static size_t blend(making *self, size_t first)
{
    const hx_projector *projector = self->pass->to->projector;
    const size_t most = HX_MIN(projector->stream->channel_count - first, HX_GROUP);
    size_t count = 1;
    while (count < most && !hx_is_picked(projector, first + count)) {
        count++;
    }
    const hx_taps *across = &self->line.across;
    const hx_channel_group source = source_group(self, first, count);
    self->sums.count = self->results.count = count;
    self->kernels->sum_down(&self->line.down, &source, &self->sums);
    const bool finite =
        self->kernels->sum_across(across, &self->sums, self->divisors, &self->results);
    for (size_t i = 0; i < count; i++) {
        float *results = self->results.samples + i * self->results.channel_stride;
        if (!finite && !hx_all_finite(results, across->count)) {
            blend_finite(self, first + i, results);
            pick(self, first + i, false, results);
        }
        put(self, first + i, results);
    }
    return count;
}

static hexr_status make_line(void *argument, size_t index, hx_scratch *scratch, hexr_error *error)
{
    const batch *work = argument;
    const hx_projector *projector = work->pass->to->projector;
    making self = {.pass = work->pass, .kernels = hx_projection_best()};
    HX_TRY(plan_line(&self, work->first + (uint32_t)index, scratch, error));
    for (size_t i = 0; i < projector->stream->channel_count;) {
        if (hx_is_picked(projector, i)) {
            pick(&self, i, true, self.results.samples);
            put(&self, i++, self.results.samples);
        } else {
            i += blend(&self, i);
        }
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
        HX_TRY(hx_spread(from->projector->stream, end - work.first,
                         HX_MIN(line_bytes, HX_JOB_BYTES / LINES_TOGETHER), make_line, &work,
                         error));
        work.first = end;
    }
    hx_join_seams(pass->to);
    return HEXR_OK;
}
