/* Cropping, padding and scaling a picture in bounded memory. */
#include "stream/view.h"

#include "hexr/convert.h"

#include <math.h>
#include <string.h>

enum { MOST_BLENDED_ROWS = 16 };

/* The source pixels under one output pixel. */
typedef struct span {
    uint32_t first, end; /* equal if there are none */
    double low, high;
    float scale;
} span;

static span span_of(const hx_axis *axis, uint32_t index)
{
    const double step = axis->length / axis->size;
    const double centre = axis->start + (index + 0.5) * step;
    const double radius = HX_MAX(step, 1) / 2;
    const double low = HX_MAX(centre - radius, axis->start);
    const double high = HX_MIN(centre + radius, axis->start + axis->length);
    /* A sliver that is only a rounding error must not bring in a NaN or a sun. */
    const double sliver = 1e-6 * (high - low);
    span result = {.low = HX_MAX(low, 0),
                   .high = HX_MIN(high, axis->visible),
                   .scale = (float)(1 / (high - low))};
    if (result.high - result.low > 4 * sliver) {
        result.first = (uint32_t)(result.low + sliver);
        result.end = (uint32_t)(result.high - sliver) + 1;
        result.end = HX_MIN(result.end, axis->visible);
    }
    return result;
}

static float weight_of(const span *under, uint32_t pixel)
{
    return (float)(HX_MIN(pixel + 1.0, under->high) - HX_MAX(pixel, under->low)) * under->scale;
}

static bool is_one_to_one(const hx_axis *axis)
{
    return axis->length == axis->size && axis->start == floor(axis->start);
}

/* The window starts `offset` pixels into a side of `full` pixels, of which the
 * level has `level`. Returns the level's first pixel that shows. */
static uint32_t place_axis(hx_axis *axis, int64_t offset, uint32_t length, uint32_t full,
                           uint32_t level, uint32_t size)
{
    const double start = (double)offset * level / full;
    const double extent = (double)length * level / full;
    const double first = HX_MIN(HX_MAX(floor(start), 0), level);
    const double end = HX_MIN(HX_MAX(ceil(start + extent), first), level);
    *axis = (hx_axis){start - first, extent, size, (uint32_t)(end - first)};
    return (uint32_t)first;
}

static hexr_region smallest_level(const hexr_picture *picture, hexr_box window, uint32_t width,
                                  uint32_t height)
{
    const hexr_box data = picture->info.data_window;
    hexr_region best = hexr_header_level(picture->header, 0);
    const uint32_t count = hexr_header_level_count(picture->header);
    /* The small levels come last in a file, so an interrupted one lacks them first. */
    if (count == 1 || hexr_reader_missing(picture->reader, NULL, 0) > 0) {
        return best;
    }
    const uint64_t wanted_width = (uint64_t)width * data.width / window.width;
    const uint64_t wanted_height = (uint64_t)height * data.height / window.height;
    for (uint32_t i = 1; i < count; i++) {
        const hexr_region level = hexr_header_level(picture->header, i);
        if (level.box.width >= wanted_width && level.box.height >= wanted_height &&
            (uint64_t)level.box.width * level.box.height <
                (uint64_t)best.box.width * best.box.height) {
            best = level;
        }
    }
    return best;
}

void hx_view_init(hx_view *view, hexr_picture *picture, hexr_box window, uint32_t width,
                  uint32_t height, bool use_levels)
{
    const hexr_box data = picture->info.data_window;
    hexr_region region = use_levels ? smallest_level(picture, window, width, height)
                                    : hexr_header_level(picture->header, 0);
    *view = (hx_view){.picture = picture};
    const uint32_t left = place_axis(&view->x, (int64_t)window.x - data.x, window.width, data.width,
                                     region.box.width, width);
    const uint32_t top = place_axis(&view->y, (int64_t)window.y - data.y, window.height,
                                    data.height, region.box.height, height);
    if (view->x.visible == 0) {
        view->y.visible = 0;
    }
    region.part = picture->info.layer.part;
    region.box = (hexr_box){(int32_t)((int64_t)data.x + left), (int32_t)((int64_t)data.y + top),
                            view->x.visible, view->y.visible};
    view->region = region;
    view->band = (hx_planes){.width = view->x.visible, .count = picture->channels[3] ? 4 : 3};
    view->band_height = hx_picture_band_height(picture, HX_MAX(view->x.visible, 1));
}

void hx_view_destroy(hx_view *view)
{
    hx_buffer_free(&view->band_memory, view->picture->context);
    hx_buffer_free(&view->blend_memory, view->picture->context);
}

static size_t row_length(const hx_view *view)
{
    return view->band.count * view->band.width;
}

/* Moves the band on, and stores the region that is to fill it. */
static hexr_status advance(hx_view *view, hexr_region *region, hexr_error *error)
{
    if (view->band.data == NULL) {
        const uint64_t rows = (uint64_t)HX_MIN(view->band_height, view->y.visible) + 1;
        HX_TRY(hx_planes_reserve(&view->band, rows, &view->band_memory, view->picture->context,
                                 error));
        view->band.data += row_length(view);
    } else if (view->band_end > 0) {
        memcpy(view->band.data - row_length(view),
               hx_plane(view->band, view->band_end - view->band_start - 1, 0),
               row_length(view) * sizeof(float));
    }
    /* Bands end where chunks do, so that no chunk is decoded twice. */
    *region = view->region;
    region->box.y = (int32_t)((int64_t)region->box.y + view->band_end);
    const uint32_t from_top =
        (uint32_t)((int64_t)region->box.y - view->picture->info.data_window.y);
    region->box.height =
        HX_MIN(view->band_height - from_top % view->band_height, view->y.visible - view->band_end);
    view->band_start = view->band_end;
    view->band_end += region->box.height;
    return HEXR_OK;
}

hexr_status hx_views_feed(hx_view *const *views, size_t count, hexr_error *error)
{
    hexr_read_slice slices[4 * HX_MOST_VIEWS];
    const hx_view *sharing[HX_MOST_VIEWS];
    size_t slice_count = 0;
    size_t sharing_count = 0;
    hexr_region shared = {0};
    for (size_t i = 0; i < count; i++) {
        hx_view *view = views[i];
        hexr_region region;
        HX_TRY(advance(view, &region, error));
        if (view->picture->resampled ||
            (sharing_count > 0 && memcmp(&region, &shared, sizeof shared) != 0)) {
            HX_TRY(hx_picture_read_planes(view->picture, &region, view->band, error));
        } else {
            shared = region;
            sharing[sharing_count++] = view;
            slice_count += hx_picture_slices(view->picture, view->band, slices + slice_count);
        }
    }
    if (sharing_count > 0) {
        HX_TRY(hexr_reader_read_flat(sharing[0]->picture->reader, &shared, slices, slice_count,
                                     error));
    }
    for (size_t i = 0; i < sharing_count; i++) {
        hx_picture_complete(sharing[i]->picture, sharing[i]->band, shared.box.height);
    }
    return HEXR_OK;
}

void hx_view_rewind(hx_view *view)
{
    view->band_start = view->band_end = 0;
}

/* A row of the band, or the one before it, which is as far back as a span reaches. */
static float *source_row(const hx_view *view, uint32_t row)
{
    return view->band.data +
           ((ptrdiff_t)row - (ptrdiff_t)view->band_start) * (ptrdiff_t)row_length(view);
}

/* Adds what the band has of the span. Returns whether that completes it. */
static bool blend_row(hx_view *view, span under, float *restrict out)
{
    const size_t length = row_length(view);
    if (view->blended == 0) {
        memset(out, 0, length * sizeof *out);
    }
    uint32_t row = under.first + view->blended;
    for (; row < HX_MIN(under.end, view->band_end); row++) {
        const float *in = source_row(view, row);
        const float weight = weight_of(&under, row);
        for (size_t i = 0; i < length; i++) {
            out[i] += weight * in[i];
        }
    }
    view->blended = row < under.end ? row - under.first : 0;
    return row == under.end;
}

static hexr_status blend_rows(hx_view *view, uint32_t most, hx_view_rows *rows, hexr_error *error)
{
    const uint32_t capacity = HX_MIN(HX_MIN(view->band_height, view->y.size), MOST_BLENDED_ROWS);
    HX_TRY(hx_planes_reserve(&rows->planes, capacity, &view->blend_memory, view->picture->context,
                             error));
    /* Only the first row may be left unfinished, so that the next call finds it in place. */
    for (; rows->count < HX_MIN(most, capacity); rows->count++) {
        const span under = span_of(&view->y, rows->first + rows->count);
        if ((rows->count > 0 && under.end > view->band_end) ||
            !blend_row(view, under, hx_plane(rows->planes, rows->count, 0))) {
            break;
        }
    }
    return HEXR_OK;
}

hexr_status hx_view_next(hx_view *view, uint32_t most, hx_view_rows *rows, hexr_error *error)
{
    *rows = (hx_view_rows){.planes = {.width = view->band.width, .count = view->band.count},
                           .first = view->next_row};
    span under = span_of(&view->y, rows->first);
    if (under.first == under.end) {
        while (under.first == under.end && rows->count < most) {
            under = span_of(&view->y, rows->first + ++rows->count);
        }
    } else if (!is_one_to_one(&view->y)) {
        HX_TRY(blend_rows(view, most, rows, error));
    } else if (under.first < view->band_end) {
        rows->planes.data = source_row(view, under.first);
        rows->count = HX_MIN(most, view->band_end - under.first);
    }
    view->next_row += rows->count;
    return HEXR_OK;
}

static void copy_columns(const hx_axis *axis, hx_planes planes, size_t row, uint32_t x,
                         size_t count, hx_strip *strip)
{
    const int64_t start = (int64_t)axis->start + x;
    const int64_t first = HX_MAX(start, 0);
    const int64_t end = HX_MIN(start + (int64_t)count, axis->visible);
    for (uint32_t plane = 0; plane < planes.count; plane++) {
        if (end - first < (int64_t)count) {
            memset(strip->planes[plane], 0, sizeof strip->planes[plane]);
        }
        if (end > first) {
            memcpy(strip->planes[plane] + (first - start), hx_plane(planes, row, plane) + first,
                   (size_t)(end - first) * sizeof(float));
        }
    }
}

static void blend_columns(const hx_axis *axis, hx_planes planes, size_t row, uint32_t x,
                          size_t count, hx_strip *strip)
{
    const float *in = hx_plane(planes, row, 0);
    for (uint32_t i = 0; i < count; i++) {
        const span under = span_of(axis, x + i);
        float sums[4] = {0};
        for (uint32_t column = under.first; column < under.end; column++) {
            const float weight = weight_of(&under, column);
            for (uint32_t plane = 0; plane < planes.count; plane++) {
                sums[plane] += weight * in[plane * planes.width + column];
            }
        }
        for (uint32_t plane = 0; plane < 4; plane++) {
            strip->planes[plane][i] = sums[plane];
        }
    }
}

void hx_view_fill(const hx_view *view, const hx_view_rows *rows, size_t row, uint32_t x,
                  size_t count, hx_strip *strip)
{
    if (rows->planes.data == NULL) {
        memset(strip, 0, sizeof *strip);
    } else if (is_one_to_one(&view->x)) {
        copy_columns(&view->x, rows->planes, row, x, count, strip);
    } else {
        blend_columns(&view->x, rows->planes, row, x, count, strip);
    }
    if (!view->picture->info.layer.has_alpha) {
        for (size_t i = 0; i < HX_STRIP; i++) {
            strip->planes[3][i] = 1;
        }
    }
}
