/* Reading a picture as interleaved pixels. */
#include "color/curves.h"
#include "color/matrix.h"
#include "exr/read/reader.h"
#include "hexr/convert.h"
#include "picture/picture.h"
#include "stream/stages.h"

static const hx_triple rgb = {.channels = {0, 1, 2}};

static uint32_t color_count(const hexr_image *image)
{
    return image->channels >= 3 ? 3 : 1;
}

static uint32_t plane_for(const hexr_image *image, uint32_t component)
{
    return component == color_count(image) ? 3 : component;
}

static hexr_region region_of(const hexr_picture *picture, uint32_t first, uint32_t rows)
{
    const hexr_box data = picture->info.data_window;
    return (hexr_region){.part = picture->info.layer.part,
                         .box = {data.x, data.y + (int32_t)first, data.width, rows}};
}

/* Whether colours are to be delivered otherwise than they are stored. */
static bool plan_recoloring(const hexr_picture *picture, hx_recoloring *how, size_t *triples)
{
    if (!picture->to_rec709 || picture->info.layer.kind != HEXR_LAYER_COLOR) {
        return false;
    }
    *how = (hx_recoloring){.from = picture->info.color_space.transfer, .gain = 1};
    *triples = hx_picture_matrix(picture, &hx_rec709, how->matrix);
    return *triples > 0 || how->from != HEXR_TRANSFER_LINEAR;
}

/* With no stage to go through, the reader converts straight into the image. */
static bool needs_no_stage(const hexr_picture *picture, const hexr_image *image)
{
    hx_recoloring how;
    size_t triples = 0;
    return !picture->edited && !picture->resampled && !hexr_header_layout(picture->header)->deep &&
           !plan_recoloring(picture, &how, &triples) &&
           (picture->info.grey || color_count(image) == 3);
}

static hexr_status read_directly(const hexr_picture *picture, uint32_t first,
                                 const hexr_image *image, hexr_error *error)
{
    const size_t sample_size = hexr_type_size(image->type);
    hexr_read_slice slices[4];
    for (uint32_t i = 0; i < image->channels; i++) {
        const uint32_t plane = plane_for(image, i);
        slices[i] = (hexr_read_slice){.channel = hx_picture_channel(picture, plane).name,
                                      .type = image->type,
                                      .data = (uint8_t *)image->pixels + i * sample_size,
                                      .x_stride = (ptrdiff_t)(image->channels * sample_size),
                                      .y_stride = image->row_stride,
                                      .optional = true,
                                      .fill = plane == 3 ? 1 : 0};
    }
    const hexr_region region = region_of(picture, first, image->height);
    return hexr_reader_read(picture->reader, &region, slices, image->channels, error);
}

static hexr_status add_edits(hexr_picture *picture, hx_stream **stream, hexr_error *error)
{
    hexr_picture_info *info = &picture->info;
    HX_TRY(hx_add_edits(stream, &picture->editing, error));
    info->data_window = (*stream)->layout.data_window;
    info->display_window = (*stream)->layout.display_window;
    info->pixel_aspect = picture->editing.pixel_aspect;
    info->color_space =
        info->layer.kind == HEXR_LAYER_COLOR ? picture->editing.to : info->color_space;
    return HEXR_OK;
}

static hexr_status have_stream(hexr_picture *picture, hexr_error *error)
{
    if (picture->stream != NULL) {
        return HEXR_OK;
    }
    picture->plane_count = 4;
    const bool held = picture->reader->holds_stream;
    hx_stream *stream = NULL;
    hx_recoloring how;
    size_t triples = 0;
    hexr_status status = hx_pictures_open_stream(&picture, 1, &stream, error);
    if (status == HEXR_OK && picture->edited) {
        status = add_edits(picture, &stream, error);
    }
    if (status == HEXR_OK && plan_recoloring(picture, &how, &triples)) {
        status = hx_add_color(&stream, &how, &rgb, triples, error);
    }
    if (status != HEXR_OK) {
        hx_stream_close(stream);
        return status;
    }
    if (!held) {
        hx_stream_is_last(stream);
    }
    picture->stream = stream;
    return HEXR_OK;
}

hexr_status hx_picture_edit(hexr_picture *picture, const hexr_edit_options *edit, hexr_error *error)
{
    const hexr_picture_info *info = &picture->info;
    HX_TRY(hx_editing_init(&picture->editing, edit, &info->color_space, error));
    picture->edited = hx_edits_anything(&picture->editing.options);
    picture->editing.map = hx_tagged_map(picture->header);
    picture->editing.colors = &rgb;
    picture->editing.color_count = info->layer.kind == HEXR_LAYER_COLOR && !info->grey;
    return picture->edited ? have_stream(picture, error) : HEXR_OK;
}

typedef struct interleaving {
    const hexr_image *image;
    hx_row_format format;
    bool to_grey;
    float weights[3];
    const hx_band *band;
    uint32_t first_row; /* of the band, in the image */
} interleaving;

static hexr_status interleave_row(void *argument, size_t row, hx_scratch *scratch,
                                  hexr_error *error)
{
    (void)scratch;
    (void)error;
    const interleaving *work = argument;
    const hexr_image *image = work->image;
    float *red = hx_band_row(work->band, 0, row);
    const float *green = hx_band_row(work->band, 1, row);
    const float *blue = hx_band_row(work->band, 2, row);
    for (size_t x = 0; work->to_grey && x < image->width; x++) {
        const hx_rgb color = {red[x], green[x], blue[x]};
        red[x] = color.r == color.g && color.g == color.b ? color.g : hx_dot(work->weights, color);
    }
    const uint8_t *rows[4] = {0};
    for (uint32_t i = 0; i < image->channels; i++) {
        rows[i] = hx_band_row(work->band, plane_for(image, i), row);
    }
    hx_rows_best()->unpack(&work->format, rows, image->width,
                           (uint8_t *)image->pixels +
                               (ptrdiff_t)(work->first_row + row) * image->row_stride);
    return HEXR_OK;
}

static hexr_status read_through_stages(hexr_picture *picture, uint32_t first,
                                       const hexr_image *image, hexr_error *error)
{
    const hexr_reader *reader = picture->reader;
    hx_tally tally = {.channel = picture->info.layer.name};
    interleaving work = {.image = image,
                         .format = {image->channels,
                                    image->type,
                                    HEXR_FLOAT,
                                    (ptrdiff_t)(image->channels * hexr_type_size(image->type)),
                                    reader->how,
                                    {&tally, &tally, &tally, &tally}},
                         .to_grey = color_count(image) == 1};
    HX_TRY(hx_luminance_weights(&picture->info.color_space.chromaticities, work.weights, error));
    HX_TRY(have_stream(picture, error));
    hexr_region region = region_of(picture, first, image->height);
    for (hx_walk walk = hx_walk_start(picture->stream, &region, NULL); hx_walk_next(&walk, &region);
         work.first_row += region.box.height) {
        HX_TRY(hx_stream_read(picture->stream, &region, &work.band, error));
        HX_TRY(hx_spread(picture->stream, region.box.height, hx_band_row_bytes(work.band),
                         interleave_row, &work, error));
    }
    if (first + image->height == picture->info.data_window.height) {
        HX_TRY(hx_stream_check_rest(picture->stream, error));
        hx_warn_of_repairs(picture->context, picture->editing.repaired);
        picture->editing.repaired = 0;
    }
    return hx_report_overflows(picture->context, &tally, 1, reader->overflow, reader->how, NULL,
                               error);
}

hexr_status hx_picture_store(hexr_picture *picture, uint32_t first, const hexr_image *image,
                             hexr_error *error)
{
    return needs_no_stage(picture, image) ? read_directly(picture, first, image, error)
                                          : read_through_stages(picture, first, image, error);
}

static hexr_image rgba_rows(const hexr_picture *picture, uint32_t rows, void *pixels)
{
    const uint32_t width = picture->info.data_window.width;
    return (hexr_image){.width = width,
                        .height = rows,
                        .channels = 4,
                        .type = HEXR_FLOAT,
                        .pixels = pixels,
                        .row_stride = (ptrdiff_t)width * 4 * (ptrdiff_t)sizeof(float)};
}

static hexr_status make_rows(void *argument, uint32_t first, uint32_t count, uint8_t *pixels,
                             ptrdiff_t row_stride, hexr_error *error)
{
    hexr_image image = rgba_rows(argument, count, pixels);
    image.row_stride = row_stride;
    return read_through_stages(argument, first, &image, error);
}

/* The reader serves small reads well by itself, but the stages would run on one thread. */
static hexr_status read_by_bands(hexr_picture *picture, uint32_t first, const hexr_image *image,
                                 hexr_error *error)
{
    HX_TRY(have_stream(picture, error));
    hx_dispenser *dispenser = &picture->dispenser;
    if (dispenser->make == NULL) {
        const hexr_region all = region_of(picture, 0, picture->info.data_window.height);
        *dispenser = (hx_dispenser){.context = picture->context,
                                    .make = make_rows,
                                    .argument = picture,
                                    .row_size = (size_t)image->row_stride,
                                    .height = all.box.height,
                                    .band_rows = hx_walk_start(picture->stream, &all, NULL).rows};
    }
    const hexr_status status =
        hx_dispense(dispenser, first, image->height, image->pixels, image->row_stride, error);
    /* The damage may be in rows that were not asked for; but a pipe may have moved on. */
    const bool can_return = !picture->reader->streams || picture->reader->holds_stream;
    return status == HEXR_ERROR_CORRUPT && can_return
               ? read_through_stages(picture, first, image, error)
               : status;
}

hexr_status hexr_picture_read(hexr_picture *picture, int32_t y, uint32_t rows, float *rgba,
                              hexr_error *error)
{
    const hexr_box data = picture->info.data_window;
    const int64_t first = (int64_t)y - data.y;
    if (first < 0 || first + rows > data.height) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT,
                       "the %lu rows from y = %ld are not all in the data window",
                       (unsigned long)rows, (long)y);
    }
    if (rows == 0) {
        return HEXR_OK;
    }
    const hexr_image image = rgba_rows(picture, rows, rgba);
    const bool descends = first == picture->next_row;
    picture->next_row = (uint32_t)first + rows;
    /* Rows that are skipped may be wanted later, as for a format that starts at the bottom. */
    picture->reader->holds_stream |= !descends;
    return descends && !needs_no_stage(picture, &image)
               ? read_by_bands(picture, (uint32_t)first, &image, error)
               : hx_picture_store(picture, (uint32_t)first, &image, error);
}
