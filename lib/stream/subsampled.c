/* Bringing subsampled channels to full size, and luminance and chroma to RGB.
 *
 * A band is read together with the rows around it that its filters reach, so
 * bands come out the same in any order and at any height. */
#include "color/curves.h"
#include "color/matrix.h"
#include "exr/read/reader.h"
#include "picture/picture.h"

/* The windowed sinc that OpenEXR pairs with its chroma writer: the weights of
 * the stored samples at distances 1, 3 ... 13 on either side of a missing one. */
static const float chroma_taps[] = {0.627123F, -0.186077F, 0.087929F, -0.043159F,
                                    0.019597F, -0.007540F, 0.002128F};

enum { REACH = HX_COUNT(chroma_taps) };

/* The samples of one channel in the rows that were read. */
typedef struct samples {
    const hexr_channel *channel; /* NULL if the plane has none */
    bool sharp;                  /* it is chroma, and takes the taps where it is halved */
    float *data;
    int64_t width, first_row, rows;
} samples;

/* Coordinates here count from the corner of the data window. */
typedef struct band {
    samples planes[4];
    int64_t width, height; /* of the data window */
    int64_t x, y;          /* of the box */
    hx_planes out;
    hx_planes unfixed; /* for chroma: whole rows from y - 1 to the one after the box */
    float weights[3];
} band;

static int64_t clamp(int64_t value, int64_t low, int64_t high)
{
    return HX_MIN(HX_MAX(value, low), high);
}

static const float *stored_row(const samples *from, int64_t row)
{
    return from->data + clamp(row - from->first_row, 0, from->rows - 1) * from->width;
}

static void enlarge_vertically(const samples *from, int64_t y, float *restrict out)
{
    const int64_t step = from->channel->y_sampling;
    const int64_t row = hx_floor_div(y, step);
    const float *above = stored_row(from, row);
    if (y == row * step) {
        memcpy(out, above, (size_t)from->width * sizeof *out);
    } else if (from->sharp && step == 2) {
        memset(out, 0, (size_t)from->width * sizeof *out);
        for (int64_t tap = 0; tap < REACH; tap++) {
            const float *up = stored_row(from, row - tap);
            const float *down = stored_row(from, row + 1 + tap);
            for (int64_t x = 0; x < from->width; x++) {
                out[x] += chroma_taps[tap] * (up[x] + down[x]);
            }
        }
    } else {
        const float *below = stored_row(from, row + 1);
        const float share = (float)(y - row * step) / (float)step;
        for (int64_t x = 0; x < from->width; x++) {
            out[x] = above[x] * (1 - share) + below[x] * share;
        }
    }
}

/* `in` has room for REACH more samples on either side. */
static void enlarge_horizontally(const samples *from, float *in, float *restrict out)
{
    const int64_t step = from->channel->x_sampling;
    for (int64_t i = 1; i <= REACH; i++) {
        in[-i] = in[0];
        in[from->width - 1 + i] = in[from->width - 1];
    }
    if (from->sharp && step == 2) {
        for (int64_t x = 0; x < from->width; x++) {
            float sum = 0;
            for (int64_t tap = 0; tap < REACH; tap++) {
                sum += chroma_taps[tap] * (in[x - tap] + in[x + 1 + tap]);
            }
            out[2 * x] = in[x];
            out[2 * x + 1] = sum;
        }
        return;
    }
    for (int64_t x = 0; x < from->width; x++) {
        out[x * step] = in[x];
        for (int64_t i = 1; i < step; i++) {
            const float share = (float)i / (float)step;
            out[x * step + i] = in[x] * (1 - share) + in[x + 1] * share;
        }
    }
}

/* Stores a whole row of the data window; `work` has 2 * REACH samples more. */
static void enlarge_row(const band *job, uint32_t plane, int64_t y, float *work, float *out)
{
    const samples *from = &job->planes[plane];
    if (from->channel == NULL) {
        memset(out, 0, (size_t)job->width * sizeof *out);
    } else if (from->channel->x_sampling == 1) {
        enlarge_vertically(from, y, out);
    } else {
        enlarge_vertically(from, y, work + REACH);
        enlarge_horizontally(from, work + REACH, out);
    }
}

/* RY is (R - Y) / Y and BY is (B - Y) / Y; green is what luminance then leaves. */
static hexr_status make_rgb_row(void *argument, size_t index, hx_scratch *scratch,
                                hexr_error *error)
{
    const band *job = argument;
    float *work = hx_scratch_take(scratch, (uint64_t)job->width + 2 * REACH, sizeof *work, error);
    if (work == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    /* As in OpenEXR, the row past the last mirrors the one before the last. */
    int64_t y = job->y - 1 + (int64_t)index;
    y = y == job->height ? job->height - 2 : y;
    float *red = hx_plane(job->unfixed, index, 0);
    float *green = hx_plane(job->unfixed, index, 1);
    float *blue = hx_plane(job->unfixed, index, 2);
    enlarge_row(job, 0, y, work, green);
    enlarge_row(job, 1, y, work, red);
    enlarge_row(job, 2, y, work, blue);
    for (int64_t x = 0; x < job->width; x++) {
        const float luminance = green[x];
        const bool grey = red[x] == 0 && blue[x] == 0;
        red[x] = (red[x] + 1) * luminance;
        blue[x] = (blue[x] + 1) * luminance;
        const float rest = luminance - red[x] * job->weights[0] - blue[x] * job->weights[2];
        green[x] = grey ? luminance : rest / job->weights[1];
    }
    return HEXR_OK;
}

static hx_rgb unfixed_pixel(const band *job, size_t row, int64_t x)
{
    const float *red = hx_plane(job->unfixed, row, 0) + x;
    return (hx_rgb){red[0], red[job->width], red[2 * job->width]};
}

static float saturation(hx_rgb color)
{
    const float ratio = hx_smallest(color) / hx_largest(color);
    return hx_largest(color) > 0 ? 1 - ratio : 0;
}

static hx_rgb desaturate(hx_rgb color, float factor, const float weights[3])
{
    const float peak = hx_largest(color);
    const hx_rgb paler = {hx_at_least(peak - (peak - color.r) * factor, 0),
                          hx_at_least(peak - (peak - color.g) * factor, 0),
                          hx_at_least(peak - (peak - color.b) * factor, 0)};
    const float luminance = hx_dot(weights, paler);
    return luminance > 0 ? hx_scale_and_add(paler, hx_dot(weights, color) / luminance, 0) : paler;
}

/* The taps overshoot at sharp edges. A pixel far more saturated than its four
 * diagonal neighbours is such a fringe, and is made paler at the same luminance. */
static void remove_fringes(const band *job, size_t row, float *around)
{
    for (int64_t x = 0; x < job->width; x++) {
        around[x] =
            saturation(unfixed_pixel(job, row, x)) + saturation(unfixed_pixel(job, row + 2, x));
    }
    for (size_t i = 0; i < job->out.width; i++) {
        const int64_t x = job->x + (int64_t)i;
        const float sum = around[HX_MAX(x - 1, 0)] + around[HX_MIN(x + 1, job->width - 1)];
        const float allowed = 1 - (1 - hx_at_most(sum / 4, 1)) / 4;
        hx_rgb color = unfixed_pixel(job, row + 1, x);
        if (saturation(color) > allowed) {
            color = desaturate(color, allowed / saturation(color), job->weights);
        }
        hx_plane(job->out, row, 0)[i] = color.r;
        hx_plane(job->out, row, 1)[i] = color.g;
        hx_plane(job->out, row, 2)[i] = color.b;
    }
}

static hexr_status finish_row(void *argument, size_t row, hx_scratch *scratch, hexr_error *error)
{
    const band *job = argument;
    float *whole =
        hx_scratch_take(scratch, 2 * ((uint64_t)job->width + REACH), sizeof *whole, error);
    if (whole == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    const bool chroma = job->unfixed.data != NULL;
    if (chroma) {
        remove_fringes(job, row, whole);
    }
    for (uint32_t plane = chroma ? 3 : 0; plane < job->out.count; plane++) {
        enlarge_row(job, plane, job->y + (int64_t)row, whole + job->width, whole);
        memcpy(hx_plane(job->out, row, plane), whole + job->x, job->out.width * sizeof *whole);
    }
    return HEXR_OK;
}

/* Reads whole rows from `top` to before `bottom` into job->planes. */
static hexr_status read_samples(hexr_picture *picture, band *job, int64_t top, int64_t bottom,
                                hexr_error *error)
{
    uint64_t total = 0;
    for (uint32_t plane = 0; plane < job->out.count; plane++) {
        samples *to = &job->planes[plane];
        if (to->channel != NULL) {
            to->width = job->width / to->channel->x_sampling;
            to->first_row = (int64_t)hx_ceil_div((uint64_t)top, to->channel->y_sampling);
            to->rows =
                (int64_t)hx_ceil_div((uint64_t)bottom, to->channel->y_sampling) - to->first_row;
            total = hx_add(total, (uint64_t)(to->width * to->rows));
        }
    }
    hx_planes room = {.width = 1, .count = 1};
    HX_TRY(hx_planes_reserve(&room, total, &picture->samples, picture->context, error));
    hexr_read_slice slices[4];
    size_t count = 0;
    for (uint32_t plane = 0; plane < job->out.count; plane++) {
        samples *to = &job->planes[plane];
        if (to->channel != NULL) {
            to->data = room.data;
            room.data += to->width * to->rows;
            slices[count++] = (hexr_read_slice){
                .channel = to->channel->name, .type = HEXR_FLOAT, .data = to->data};
        }
    }
    const hexr_box data = picture->info.data_window;
    const hexr_region region = {
        .part = picture->info.layer.part,
        .box = {data.x, (int32_t)(data.y + top), data.width, (uint32_t)(bottom - top)}};
    return hexr_reader_read(picture->reader, &region, slices, count, error);
}

/* The writer split colour by the file's own chromaticities, whatever it is now taken to be in. */
static void find_weights(const hexr_picture *picture, float weights[3])
{
    const hexr_attribute *tag = hexr_header_find(picture->header, "chromaticities");
    tag = tag != NULL ? tag
                      : hexr_header_find(hexr_reader_header(picture->reader, 0), "chromaticities");
    if (tag == NULL || tag->type != HEXR_ATTRIBUTE_CHROMATICITIES ||
        hx_luminance_weights(&tag->value.chromaticities, weights, NULL) != HEXR_OK) {
        (void)hx_luminance_weights(&hx_rec709, weights, NULL);
    }
}

hexr_status hx_read_resampled(hexr_picture *picture, hexr_box box, hx_planes planes,
                              hexr_error *error)
{
    const hexr_box data = picture->info.data_window;
    band job = {.width = data.width,
                .height = data.height,
                .x = (int64_t)box.x - data.x,
                .y = (int64_t)box.y - data.y,
                .out = planes};
    int64_t margin = picture->chroma ? 2 * REACH : 0;
    for (uint32_t plane = 0; plane < planes.count; plane++) {
        const hexr_channel *channel = picture->channels[plane];
        job.planes[plane].channel = channel;
        job.planes[plane].sharp = picture->chroma && (plane == 1 || plane == 2);
        margin = channel != NULL ? HX_MAX(margin, channel->y_sampling) : margin;
    }
    HX_TRY(read_samples(picture, &job, HX_MAX(job.y - margin, 0),
                        HX_MIN(job.y + box.height + margin, job.height), error));
    hx_pool *pool = hx_reader_pool(picture->reader);
    if (picture->chroma) {
        const size_t rows = (size_t)box.height + 2;
        job.unfixed = (hx_planes){.width = data.width, .count = 3};
        find_weights(picture, job.weights);
        HX_TRY(hx_planes_reserve(&job.unfixed, rows, &picture->unfixed, picture->context, error));
        HX_TRY(hx_pool_run(pool, rows, make_rgb_row, &job, error));
    }
    return hx_pool_run(pool, box.height, finish_row, &job, error);
}
