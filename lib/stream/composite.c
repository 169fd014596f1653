/* The arithmetic of flattening one deep pixel.
 *
 * A sample of alpha a has the optical depth u = -log(1 - a). Splitting a volume
 * shares u out by thickness and merging adds it up, so between two neighbouring
 * depths all that matters is the sum U of what the volumes there contribute. The
 * merged piece has the alpha 1 - exp(-U), and each sample's part in its colour is
 * its part in U, divided by its own alpha. No piece need ever be made. */
#include "stream/composite.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A sample's front or back. */
typedef struct edge {
    float depth;
    uint32_t sample;
} edge;

/* The stops at a sample's front and back, which are the same for a point. */
typedef struct extent {
    uint32_t first, last;
} extent;

/* Samples that are merged into one. */
typedef struct piece {
    double optical_depth; /* of those that are not opaque */
    uint32_t opaque;      /* how many are; their mean hides the others */
    double opaque_weight; /* of each of those */
    double share;         /* of the pixel, for each unit of optical depth */
} piece;

/* A depth at which some sample starts or ends. */
typedef struct stop {
    double depth;
    piece points, volumes; /* at the depth, and from there to the next stop */
} stop;

struct hx_compositor {
    uint32_t count;
    bool tidy; /* sorted and without overlap, so that nothing below but the weights is used */
    uint32_t stop_count;
    double *weights;
    edge *edges;
    extent *extents;
    stop *stops;
    /* A binary tree over the stops, with its leaves from stop_count on. Running sums would
     * need subtraction, which loses a thin haze beside a dense sliver. */
    double *tree;
};

hx_compositor *hx_compositor_take(hx_scratch *scratch, uint32_t most, hexr_error *error)
{
    const size_t each = 5 * sizeof(double) + 2 * sizeof(stop) + 2 * sizeof(edge) + sizeof(extent);
    hx_compositor *self = hx_scratch_take(scratch, 1, sizeof *self + hx_mul(most, each), error);
    if (self != NULL) {
        self->weights = (double *)(self + 1);
        self->tree = self->weights + most;
        self->stops = (stop *)(self->tree + 4 * (size_t)most);
        self->edges = (edge *)(self->stops + 2 * (size_t)most);
        self->extents = (extent *)(self->edges + 2 * (size_t)most);
    }
    return self;
}

/* Finite, so that every thickness is. NaN goes to the far end. */
static float bounded(float depth)
{
    return depth < FLT_MAX ? HX_MAX(depth, -FLT_MAX) : FLT_MAX;
}

static float back_of(const float *front, const float *back, uint32_t sample)
{
    return bounded(back != NULL && back[sample] > front[sample] ? back[sample] : front[sample]);
}

static bool is_tidy(const float *front, const float *back, uint32_t count)
{
    for (uint32_t i = 1; i < count; i++) {
        const float start = bounded(front[i]);
        if (start <= bounded(front[i - 1]) || start < back_of(front, back, i - 1)) {
            return false;
        }
    }
    return true;
}

static int compare_edges(const void *first, const void *second)
{
    const float a = ((const edge *)first)->depth;
    const float b = ((const edge *)second)->depth;
    return (a > b) - (a < b);
}

void hx_compositor_arrange(hx_compositor *compositor, const float *front, const float *back,
                           uint32_t count)
{
    compositor->count = count;
    compositor->tidy = front == NULL || is_tidy(front, back, count);
    if (compositor->tidy) {
        return;
    }
    edge *edges = compositor->edges;
    size_t edge_count = 0;
    for (uint32_t i = 0; i < count; i++) {
        edges[edge_count++] = (edge){bounded(front[i]), i};
        if (back_of(front, back, i) > bounded(front[i])) {
            edges[edge_count++] = (edge){back_of(front, back, i), i};
        }
        compositor->extents[i].first = UINT32_MAX;
    }
    qsort(edges, edge_count, sizeof *edges, compare_edges);
    uint32_t stops = 0;
    for (size_t i = 0; i < edge_count; i++) {
        if (i == 0 || edges[i].depth > edges[i - 1].depth) {
            compositor->stops[stops++].depth = (double)edges[i].depth;
        }
        extent *span = &compositor->extents[edges[i].sample];
        span->first = HX_MIN(span->first, stops - 1);
        span->last = stops - 1;
    }
    compositor->stop_count = stops;
}

static double alpha_of(const float *alpha, uint32_t sample)
{
    return alpha != NULL ? hx_coverage(alpha[sample]) : 1;
}

/* Adds `amount` to the nodes that together cover an extent; returns their new sum. */
static double visit_nodes(const hx_compositor *self, extent span, double amount)
{
    double sum = 0;
    size_t left = (size_t)self->stop_count + span.first;
    size_t right = (size_t)self->stop_count + span.last;
    for (; left < right; left /= 2, right /= 2) {
        if (left % 2 == 1) {
            sum += self->tree[left++] += amount;
        }
        if (right % 2 == 1) {
            sum += self->tree[--right] += amount;
        }
    }
    return sum;
}

static double thickness(const hx_compositor *self, extent span)
{
    return self->stops[span.last].depth - self->stops[span.first].depth;
}

/* The first piece that a sample is in. Nothing shows behind that of an opaque one. */
static piece *front_piece(const hx_compositor *self, extent span)
{
    stop *at = &self->stops[span.first];
    return span.last == span.first ? &at->points : &at->volumes;
}

/* Fills in what the pieces hold, and leaves each leaf with its optical depth per unit of depth. */
static void gather_pieces(const hx_compositor *self, const float *alpha)
{
    const size_t nodes = 2 * (size_t)self->stop_count;
    memset(self->tree, 0, nodes * sizeof *self->tree);
    for (uint32_t i = 0; i < self->stop_count; i++) {
        self->stops[i].points = self->stops[i].volumes = (piece){0};
    }
    for (uint32_t i = 0; i < self->count; i++) {
        const extent span = self->extents[i];
        const double a = alpha_of(alpha, i);
        if (a >= 1) {
            front_piece(self, span)->opaque++;
        } else if (span.last == span.first) {
            front_piece(self, span)->optical_depth -= log1p(-a);
        } else {
            (void)visit_nodes(self, span, -log1p(-a) / thickness(self, span));
        }
    }
    for (size_t node = 2; node < nodes; node++) {
        self->tree[node] += self->tree[node / 2];
    }
}

/* Sets a piece's shares of the light that reaches it, and returns the light that passes. */
static double pass_through(piece *merged, double light)
{
    if (merged->opaque > 0) {
        merged->opaque_weight = light / merged->opaque;
        return 0;
    }
    if (merged->optical_depth <= 0) {
        merged->share = light;
        return light;
    }
    const double alpha = -expm1(-merged->optical_depth);
    merged->share = light * alpha / merged->optical_depth;
    return light * (1 - alpha);
}

/* Composites the pieces, and leaves each node with the sum of share times thickness. */
static void composite_pieces(const hx_compositor *self)
{
    double *leaves = self->tree + self->stop_count;
    double light = 1;
    for (uint32_t i = 0; i < self->stop_count; i++) {
        stop *at = &self->stops[i];
        const double gap = i + 1 < self->stop_count ? at[1].depth - at->depth : 0;
        at->volumes.optical_depth = leaves[i] * gap;
        light = pass_through(&at->volumes, pass_through(&at->points, light));
        leaves[i] = at->volumes.share * gap;
    }
    for (size_t node = self->stop_count - 1; node > 0; node--) {
        self->tree[node] = self->tree[2 * node] + self->tree[2 * node + 1];
    }
}

static double weight_of(const hx_compositor *self, extent span, double alpha)
{
    if (alpha >= 1) {
        return front_piece(self, span)->opaque_weight;
    }
    const double share = span.last == span.first
                             ? front_piece(self, span)->share
                             : visit_nodes(self, span, 0) / thickness(self, span);
    return alpha > 0 ? share * -log1p(-alpha) / alpha : share;
}

const double *hx_compositor_weigh(hx_compositor *compositor, const float *alpha)
{
    double *weights = compositor->weights;
    if (compositor->tidy) {
        double light = 1;
        for (uint32_t i = 0; i < compositor->count; i++) {
            weights[i] = light;
            light *= 1 - alpha_of(alpha, i);
        }
        return weights;
    }
    gather_pieces(compositor, alpha);
    composite_pieces(compositor);
    for (uint32_t i = 0; i < compositor->count; i++) {
        weights[i] = weight_of(compositor, compositor->extents[i], alpha_of(alpha, i));
    }
    return weights;
}

uint32_t hx_compositor_nearest(const hx_compositor *compositor, const float *alpha)
{
    uint32_t nearest = 0;
    uint64_t best = UINT64_MAX;
    for (uint32_t i = 0; i < compositor->count; i++) {
        const extent span = compositor->tidy ? (extent){i, i} : compositor->extents[i];
        const uint64_t transparent = alpha_of(alpha, i) <= 0;
        const uint64_t rank =
            transparent << 33 | (uint64_t)span.first << 1 | (span.last > span.first);
        if (rank < best) {
            best = rank;
            nearest = i;
        }
    }
    return nearest;
}
