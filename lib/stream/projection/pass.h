/* One resampling of a raster into another, a line of texels at a time.
 *
 * A line is made in two steps. In each of the source's columns, the rows that the line crosses
 * are summed, weighted by the solid angle that they share with it; then these sums are shared out
 * among the line's cells. Each texel is divided by the sum of its own weights, which keeps a flat
 * colour, and all of every source texel goes somewhere, which keeps the energy. */
#ifndef HX_PASS_H
#define HX_PASS_H

#include "stream/projection/raster.h"
#include "stream/projection/taps.h"

/* Texels in a straight line. */
typedef struct hx_run {
    hx_texel_place start;
    int32_t dx, dy;
    uint32_t count;
} hx_run;

static inline hx_texel_place hx_run_texel(const hx_run *run, uint32_t index)
{
    return (hx_texel_place){run->start.x + index * (uint32_t)run->dx,
                            run->start.y + index * (uint32_t)run->dy};
}

enum { HX_MOST_RUNS = 4 };

typedef struct hx_line {
    hx_stacks down;
    float *totals; /* by column: the sum of those weights */
    float *spare;  /* as much room, for planning */
    hx_taps across;
    hx_run runs[HX_MOST_RUNS]; /* where the results go, in order; the unused ones are empty */
} hx_line;

typedef struct hx_pass hx_pass;

struct hx_pass {
    hx_raster *from, *to;
    const hx_raster *origin; /* to pick from, which is mostly `from` */
    uint32_t line_count;
    /* The rows that a line may need. Neither end falls from one line to the next. */
    hx_rows_span (*reach)(const hx_pass *pass, uint32_t index);
    /* Fills in a line whose `down` has room for those rows in every block. */
    hexr_status (*plan)(const hx_pass *pass, uint32_t index, hx_line *line, hx_scratch *scratch,
                        hexr_error *error);
};

/* Opens `to` and fills it. `from` is opened here if it fetches and is not open. */
hexr_status hx_pass_run(const hx_pass *pass, hexr_error *error);

/* Makes taps in scratch memory, or if `scratch` is NULL in the arena. */
hexr_status hx_taps_new(const hx_cells *from, const double *bounds, uint32_t count, void *arena,
                        hx_scratch *scratch, hx_taps *taps, hexr_error *error);

/* The bounds of a lat-long map's columns, in turns. NULL means HEXR_ERROR_MEMORY, with the
 * error set. */
const double *hx_longitudes(const hx_map *map, void *arena, hexr_error *error);

/* How far the bound above a lat-long map's row lies below the north pole, on a sphere of radius 1.
 * The solid angle between two such bounds is in proportion to their difference. */
double hx_row_depth(const hx_map *map, uint32_t row);

/* scale.c: between maps of one kind. To enlarge, the first interpolates and the second repeats. */
hexr_status hx_scale_map(hx_raster *from, hx_raster *to, hexr_error *error);
hexr_status hx_subdivide_map(hx_raster *from, hx_raster *to, hexr_error *error);

/* to_cube.c and to_latlong.c. Both want maps that are fine, and a target that is not much finer
 * than the source: see route.c. */
hexr_status hx_latlong_to_cube(hx_raster *from, hx_raster *to, hexr_error *error);
hexr_status hx_cube_to_latlong(hx_raster *from, hx_raster *to, hexr_error *error);

/* route.c: between any two maps. */
hexr_status hx_resample_map(hx_raster *from, hx_raster *to, hexr_error *error);

/* Whether a map's cells are small enough to count as flat. */
bool hx_map_is_fine(const hx_map *map);

#endif
