/* A cube as rings of texels round its Y axis. */
#include "stream/projection/rings.h"

#include "stream/projection/angles.h"

enum { TOP = 2, BOTTOM = 3 };

/* The sides, from a lat-long map's left edge on, which is the middle of the first. */
static const uint32_t sides[HX_MOST_RUNS] = {5, 0, 4, 1};

static uint32_t squares_of(const hx_map *cube)
{
    return (cube->width + 1) / 2;
}

uint32_t hx_ring_count(const hx_map *cube)
{
    return cube->width + 2 * squares_of(cube);
}

bool hx_ring_is_level(const hx_map *cube, uint32_t ring)
{
    return ring >= squares_of(cube) && ring < squares_of(cube) + cube->width;
}

/* How many texels lie between a square and the edge of its face. */
static uint32_t margin_of(const hx_map *cube, uint32_t ring)
{
    return ring < squares_of(cube) ? squares_of(cube) - 1 - ring
                                   : ring - squares_of(cube) - cube->width;
}

/* From -1 to 1. */
static double face_bound(const hx_map *cube, uint32_t index)
{
    return 2 * hx_map_bound(cube, cube->width, index) - 1;
}

uint32_t hx_ring_runs(const hx_map *cube, uint32_t ring, hx_run runs[HX_MOST_RUNS])
{
    const uint32_t side = cube->width;
    if (hx_ring_is_level(cube, ring)) {
        for (size_t i = 0; i < HX_MOST_RUNS; i++) {
            runs[i] = (hx_run){{0, sides[i] * side + ring - squares_of(cube)}, 1, 0, side};
        }
        return 4 * side;
    }
    /* Each run starts after a corner and ends with the next. The bottom mirrors the top. */
    const uint32_t low = margin_of(cube, ring);
    const uint32_t high = side - 1 - low;
    const uint32_t count = high - low;
    const uint32_t step = count > 0;
    runs[0] = (hx_run){{low + step, high}, 1, 0, HX_MAX(count, 1)};
    runs[1] = (hx_run){{high, high - step}, 0, -1, count};
    runs[2] = (hx_run){{high - step, low}, -1, 0, count};
    runs[3] = (hx_run){{low, low + step}, 0, 1, count};
    const bool top = ring < squares_of(cube);
    for (hx_run *run = runs; run < runs + HX_MOST_RUNS; run++) {
        run->start.y = top ? TOP * side + run->start.y : BOTTOM * side + side - 1 - run->start.y;
        run->dy = top ? run->dy : -run->dy;
    }
    return HX_MAX(4 * count, 1);
}

/* Stores 0 for the middle of a face. */
static double half_side_at(const hx_map *cube, uint32_t margin)
{
    return HX_MAX(-face_bound(cube, margin), 0);
}

void hx_ring_bounds(const hx_map *cube, uint32_t ring, double *bounds)
{
    const bool level = hx_ring_is_level(cube, ring);
    const uint32_t margin = level ? 0 : margin_of(cube, ring);
    const uint32_t count = level ? cube->width : cube->width - 1 - 2 * margin;
    const double distance =
        level ? 1 : (half_side_at(cube, margin) + half_side_at(cube, margin + 1)) / 2;
    /* A side's bounds are evenly spaced and symmetrical, but a level ring starts at a corner. */
    const double step = 2.0 / hx_map_cells(cube, cube->width);
    const double start = face_bound(cube, margin + 1);
    const int32_t inner = (int32_t)(cube->width - 1 - 2 * margin);
    double *side = bounds + level;
    bounds[0] = -0.125;
    for (int32_t i = 0; i < (inner + 1) / 2; i++) {
        side[i] = hx_small_angle(start + i * step, distance);
    }
    for (int32_t i = (inner + 1) / 2; i < inner; i++) {
        side[i] = -side[inner - 1 - i];
    }
    for (size_t i = count; i < 4 * (size_t)count; i++) {
        bounds[i] = bounds[i - count] + 0.25;
    }
    bounds[HX_MAX(4 * (size_t)count, 1)] = bounds[0] + 1;
}

hx_rim hx_ring_rim(const hx_map *cube, uint32_t ring)
{
    const uint32_t squares = squares_of(cube);
    if (ring < squares) {
        return (hx_rim){(float)half_side_at(cube, squares - ring), 1};
    }
    if (ring < squares + cube->width) {
        return (hx_rim){1, (float)-face_bound(cube, ring - squares)};
    }
    return (hx_rim){(float)half_side_at(cube, ring - squares - cube->width), -1};
}

const float *hx_stretches(const hx_map *latlong, void *arena, hexr_error *error)
{
    const uint32_t width = latlong->width;
    float *stretches = hx_arena_alloc(arena, hx_blocks(width), HX_LANES * sizeof(float), error);
    for (size_t i = 0; stretches != NULL && i < hx_blocks(width) * HX_LANES; i++) {
        const uint32_t x = (uint32_t)HX_MIN(i, width - 1);
        const double quarters =
            2 * (hx_map_bound(latlong, width, x) + hx_map_bound(latlong, width, x + 1));
        const double cosine = hx_cosine((quarters - floor(quarters + 0.5)) / 4);
        stretches[i] = (float)(1 / (cosine * cosine));
    }
    return stretches;
}

void hx_ring_extent(const hx_map *cube, uint32_t ring, double extent[2])
{
    for (uint32_t i = 0; i < 2; i++) {
        const hx_rim rim = hx_ring_rim(cube, ring + i);
        /* The corners of a rim are nearest to the equator. */
        const bool corner = (rim.height > 0) == (i == 1);
        extent[i] = 2 * hx_angle((double)rim.half_side * (corner ? sqrt(2) : 1), rim.height);
    }
}
