/* Resampling in one direction, and the table of filters. */
#include "stream/axis.h"

#include "base/compiler.h"

#include <math.h>

/* A part of a pixel this small is a rounding error, and must not bring in a sun. */
#define SLIVER 1e-6

/* Each of these is its filter's integral from 0 to t, for t up to the radius. */

static double box(double t)
{
    return t;
}

static double triangle(double t)
{
    return t - t * t / 2;
}

/* The cubics of Mitchell and Netravali. */
static double cubic(double t, double b, double c)
{
    const double n = HX_MIN(t, 1);
    const double inner =
        n * (6 - 2 * b + n * n * ((-18 + 12 * b + 6 * c) / 3 + n * (12 - 9 * b - 6 * c) / 4));
    const double f = HX_MAX(t, 1);
    const double outer = (8 * b + 24 * c) * (f - 1) + (-12 * b - 48 * c) * (f * f - 1) / 2 +
                         (6 * b + 30 * c) * (f * f * f - 1) / 3 +
                         (-b - 6 * c) * (f * f * f * f - 1) / 4;
    return (inner + outer) / 6;
}

static double mitchell(double t)
{
    return cubic(t, 1.0 / 3, 1.0 / 3);
}

static double catmull_rom(double t)
{
    return cubic(t, 0, 0.5);
}

/* The filter is 3 (cos(2 pi t / 3) - cos(4 pi t / 3)) / (2 pi^2 t^2). Its power series
 * integrates term by term, and needs no function that could differ between systems. */
static double lanczos(double t)
{
    const double pi = 3.14159265358979323846;
    const double a = 4 * pi * pi / 9;
    double slow = -a / 2 * t;
    double fast = 4 * slow;
    double sum = 0;
    for (int n = 1; n <= 32; n++) {
        sum += (slow - fast) / (2 * n - 1);
        const double factor = -a * t * t / ((2 * n + 1) * (2 * n + 2));
        slow *= factor;
        fast *= 4 * factor;
    }
    return sum * 3 / (2 * pi * pi);
}

typedef struct shape {
    const char *name;
    double radius;
    double (*integral)(double t);
} shape;

static const shape filters[] = {
    [HEXR_FILTER_AREA] = {"area", 0.5, box},
    [HEXR_FILTER_NEAREST] = {"nearest", 0.5, box},
    [HEXR_FILTER_TRIANGLE] = {"triangle", 1, triangle},
    [HEXR_FILTER_MITCHELL] = {"mitchell", 2, mitchell},
    [HEXR_FILTER_CATMULL_ROM] = {"catmull-rom", 2, catmull_rom},
    [HEXR_FILTER_LANCZOS] = {"lanczos", 3, lanczos},
};

const char *hexr_filter_name(hexr_filter filter)
{
    return (size_t)filter < HX_COUNT(filters) ? filters[filter].name : NULL;
}

hx_axis hx_axis_whole(uint32_t count, uint32_t size, hexr_filter filter)
{
    return (hx_axis){count, size, 0, (double)count / size, 0, count, filter, false};
}

bool hx_axis_copies(const hx_axis *axis)
{
    return axis->step == 1 && axis->origin == floor(axis->origin);
}

double hx_filter_spill(hexr_filter filter, double step)
{
    const double radius = filter == HEXR_FILTER_AREA && step < 1 ? 1 : filters[filter].radius;
    return step == 1 ? 0 : (radius - 0.5) * HX_MAX(step, 1);
}

/* A filter in place on one output pixel. */
typedef struct placing {
    const shape *filter;
    /* It belongs to the source pixels and is integrated over the output pixel, and not the
     * other way round. */
    bool enlarges;
    double scale;
    double centres[3]; /* the pixel's own, and its mirror images in the edges */
    double first, end; /* the source pixels that it reaches, whether they exist or not */
} placing;

static placing place(const hx_axis *axis, uint32_t index)
{
    const bool area = axis->filter == HEXR_FILTER_AREA;
    const double centre = axis->origin + (index + 0.5) * axis->step;
    placing at = {.filter = &filters[hx_axis_copies(axis) ? HEXR_FILTER_AREA : axis->filter],
                  .enlarges = axis->step < 1 && !(area && axis->as_viewer),
                  .scale = HX_MAX(axis->step, 1),
                  .centres = {centre, 2 * axis->low - centre, 2 * axis->high - centre}};
    if (at.enlarges && area) {
        at.filter = &filters[HEXR_FILTER_TRIANGLE];
    }
    const double reach =
        at.enlarges ? at.filter->radius + (axis->step - 1) / 2 : at.filter->radius * at.scale;
    /* A pixel that hangs over an edge has its centre taken to be inside. */
    const double inside = HX_MIN(HX_MAX(centre, axis->low + SLIVER), axis->high - SLIVER);
    at.first = HX_MIN(floor(HX_MAX(centre - reach, axis->low) + SLIVER), floor(inside));
    at.end = HX_MAX(ceil(HX_MIN(centre + reach, axis->high) - SLIVER), floor(inside) + 1);
    at.centres[0] = at.first + 1 == at.end ? inside : centre;
    return at;
}

static uint32_t existing(const hx_axis *axis, double pixel)
{
    return (uint32_t)HX_MIN(HX_MAX(pixel, 0), axis->count);
}

hx_footprint hx_axis_footprint(const hx_axis *axis, uint32_t index)
{
    const placing at = place(axis, index);
    const double centre = HX_MIN(HX_MAX(floor(at.centres[0] + SLIVER), at.first), at.end - 1);
    const uint32_t first = existing(axis, at.first);
    return (hx_footprint){first, existing(axis, at.end) - first,
                          centre >= 0 && centre < axis->count ? (uint32_t)centre : HX_NO_PIXEL};
}

static double integral(const shape *filter, double from, double to)
{
    if (to <= -filter->radius || from >= filter->radius) {
        return 0;
    }
    const double lower = filter->integral(HX_MIN(fabs(from), filter->radius));
    const double upper = filter->integral(HX_MIN(fabs(to), filter->radius));
    return (to < 0 ? -upper : upper) - (from < 0 ? -lower : lower);
}

/* The weight of the source pixels from `first` up to `end`, before it is normalised. */
static double weight_of(const hx_axis *axis, const placing *at, double first, double end)
{
    double sum = 0;
    for (size_t i = 0; i < HX_COUNT(at->centres); i++) {
        const double centre = at->centres[i];
        if (!at->enlarges) {
            sum += integral(at->filter, (HX_MAX(first, axis->low) - centre) / at->scale,
                            (HX_MIN(end, axis->high) - centre) / at->scale);
            continue;
        }
        for (int64_t pixel = (int64_t)first; pixel < (int64_t)end; pixel++) {
            const double distance = centre - ((double)pixel + 0.5);
            sum += integral(at->filter, distance - axis->step / 2, distance + axis->step / 2);
        }
    }
    return sum;
}

void hx_axis_weigh(const hx_axis *axis, uint32_t index, double *weights)
{
    const placing at = place(axis, index);
    const double total = weight_of(axis, &at, at.first, at.end);
    for (uint32_t pixel = existing(axis, at.first); pixel < existing(axis, at.end); pixel++) {
        *weights++ = weight_of(axis, &at, pixel, pixel + 1.0) / total;
    }
}
