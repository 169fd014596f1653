/* Opening a layer and reading it as RGBA. */
#include "picture/picture.h"

#include "color/curves.h"
#include "color/matrix.h"
#include "hexr/convert.h"
#include "layers/channel_role.h"
#include "layers/layer_choice.h"

enum {
    BAND_BYTES = 1 << 20,           /* at least, so that waking the threads is worth it */
    CHUNKS_PER_THREAD = 4,          /* as many as a codec decodes in lockstep... */
    BAND_BYTES_PER_THREAD = 8 << 20 /* ...if they fit in this */
};

hexr_status hx_planes_reserve(hx_planes *planes, uint64_t rows, hx_buffer *buffer,
                              const hexr_context *context, hexr_error *error)
{
    const uint64_t size = hx_mul(hx_mul(rows, planes->width), planes->count * sizeof(float));
    if (size > buffer->capacity) {
        hx_buffer_free(buffer, context);
        HX_TRY(hx_buffer_reserve(buffer, context, size, error));
    }
    planes->data = (float *)(void *)buffer->data;
    return HEXR_OK;
}

static hexr_status check_growth(uint64_t stored, uint64_t wanted, uint64_t harmless, uint64_t limit,
                                const char *member, hexr_error *error)
{
    if (wanted <= HX_MAX(hx_mul(stored, 16), HX_MAX(harmless, limit / 256))) {
        return HEXR_OK;
    }
    hx_error_set(error, HEXR_ERROR_LIMIT,
                 "the picture would grow from %llu to %llu pixels%s; one that is mostly not in "
                 "the file may take 1/256 of the limit of %llu (hexr_limits.%s)",
                 (unsigned long long)stored, (unsigned long long)wanted,
                 strcmp(member, "pixels") == 0 ? "" : " a side", (unsigned long long)limit, member);
    if (error != NULL) {
        error->limit = member;
    }
    return HEXR_ERROR_LIMIT;
}

hexr_status hx_check_enlargement(const hexr_context *context, uint64_t stored_width,
                                 uint64_t stored_height, uint64_t width, uint64_t height,
                                 hexr_error *error)
{
    const hexr_limits *limits = &context->limits;
    HX_TRY(hx_check_image_size(context, width, height, error));
    HX_TRY(check_growth(stored_width, width, 1 << 15, limits->dimension, "dimension", error));
    HX_TRY(check_growth(stored_height, height, 1 << 15, limits->dimension, "dimension", error));
    return check_growth(stored_width * stored_height, width * height, 1 << 26, limits->pixels,
                        "pixels", error);
}

static uint32_t plane_of(hx_component component, hx_component first)
{
    static const uint8_t planes[HX_NO_COMPONENT + 1] = {
        [HX_GREEN] = 1, [HX_BLUE] = 2, [HX_ALPHA] = 3, [HX_Y] = 1,  [HX_Z] = 2,
        [HX_W] = 3,     [HX_V] = 1,    [HX_RY] = 1,    [HX_BY] = 2,
    };
    if (component == HX_Y && first == HX_Y) {
        return 0;
    }
    return component == HX_W && first == HX_U ? 2 : planes[component];
}

static void assign_planes(hexr_picture *picture)
{
    const hexr_layer *layer = &picture->info.layer;
    const hexr_channel *all = hexr_header_channels(picture->header).items;
    const hx_component first = hx_component_of(all[layer->channels[0]].name);
    const hx_component last = hx_component_of(all[layer->channels[layer->channel_count - 1]].name);
    picture->info.grey =
        layer->channel_count == 1 || (layer->channel_count == 2 && last == HX_ALPHA);
    picture->chroma = first == HX_Y && !picture->info.grey;
    picture->resampled = picture->chroma;
    for (uint32_t i = 0; i < layer->channel_count; i++) {
        const hexr_channel *channel = &all[layer->channels[i]];
        const bool only = i == 0 && picture->info.grey;
        picture->channels[only ? 0 : plane_of(hx_component_of(channel->name), first)] = channel;
        picture->resampled |= channel->x_sampling > 1 || channel->y_sampling > 1;
    }
    /* Channels called X, Y and Z need no tag to say what they are. */
    hexr_color_space *space = &picture->info.color_space;
    if (first == HX_X && !picture->info.grey && layer->kind == HEXR_LAYER_COLOR) {
        space->chromaticities = hx_xyz;
    }
}

hexr_status hx_picture_open_layer(hexr_reader *reader, const hexr_layer *layer,
                                  const hexr_color_space *space, hexr_picture **picture,
                                  hexr_error *error)
{
    const hexr_context *context = hexr_reader_context(reader);
    const hexr_header *header = hexr_reader_header(reader, layer->part);
    const hexr_layout *layout = hexr_header_layout(header);
    const hexr_box data = layout->data_window;
    const hexr_channel *first = &hexr_header_channels(header).items[layer->channels[0]];
    HX_TRY(hexr_reader_check(reader, layer->part, error));
    HX_TRY(hx_check_enlargement(context, data.width / first->x_sampling,
                                data.height / first->y_sampling, data.width, data.height, error));
    hexr_picture *self = hx_alloc(context, 1, sizeof *self, error);
    if (self == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    *self = (hexr_picture){
        .reader = reader,
        .context = context,
        .header = header,
        .info = {.layer = *layer,
                 .data_window = data,
                 .display_window = layout->display_window,
                 .pixel_aspect = (float)hexr_header_number(header, "pixelAspectRatio", 1),
                 .color_space = *space}};
    assign_planes(self);
    *picture = self;
    return HEXR_OK;
}

hexr_status hexr_picture_open(hexr_reader *reader, const hexr_picture_options *options,
                              hexr_picture **picture, hexr_error *error)
{
    const hexr_picture_options given = options != NULL ? *options : (hexr_picture_options){0};
    *picture = NULL;
    hx_layer_list list;
    HX_TRY(hx_list_layers(reader, given.part, &list, error));
    hexr_layer layer;
    const hexr_status status = hx_choose_layer(reader, list, given.layer, &layer, error);
    hx_free(hexr_reader_context(reader), list.items);
    HX_TRY(status);
    const hexr_color_space space = hexr_reader_color_space(reader, layer.part);
    HX_TRY(hx_picture_open_layer(reader, &layer, &space, picture, error));
    (*picture)->info.chosen = given.layer == NULL && list.count > 1;
    (*picture)->to_rec709 = given.to_rec709;
    return HEXR_OK;
}

void hexr_picture_close(hexr_picture *picture)
{
    if (picture != NULL) {
        hx_buffer_free(&picture->band, picture->context);
        hx_buffer_free(&picture->samples, picture->context);
        hx_buffer_free(&picture->unfixed, picture->context);
        hx_free(picture->context, picture);
    }
}

const hexr_picture_info *hexr_picture_describe(const hexr_picture *picture)
{
    return &picture->info;
}

bool hx_picture_matrix(const hexr_picture *picture, const hexr_chromaticities *to, float matrix[9])
{
    const hexr_chromaticities *from = &picture->info.color_space.chromaticities;
    return hexr_color_matrix(from, to, matrix, NULL) == HEXR_OK && !picture->info.grey &&
           picture->info.layer.kind == HEXR_LAYER_COLOR && !hx_same_primaries(from, to);
}

uint32_t hx_picture_band_height(const hexr_picture *picture, size_t width)
{
    const uint64_t threads = hexr_thread_count(picture->context);
    const uint64_t chunk = hexr_header_chunk_height(picture->header);
    const uint64_t chunk_bytes = hx_mul(chunk, width * 4 * sizeof(float));
    const uint64_t wanted = HX_MAX(BAND_BYTES / chunk_bytes, threads * CHUNKS_PER_THREAD);
    /* Chroma passes through two more buffers. */
    const uint64_t allowed =
        threads * BAND_BYTES_PER_THREAD / (picture->chroma ? 3 : 1) / chunk_bytes;
    const uint64_t rows = chunk * HX_MAX(HX_MIN(wanted, allowed), 1);
    return (uint32_t)HX_MIN(rows, picture->info.data_window.height);
}

size_t hx_picture_slices(const hexr_picture *picture, hx_planes planes, hexr_read_slice *slices)
{
    size_t count = 0;
    for (uint32_t plane = 0; plane < planes.count; plane++) {
        const hexr_channel *channel = picture->channels[plane];
        if (channel != NULL) {
            slices[count++] = (hexr_read_slice){
                .channel = channel->name,
                .type = picture->uint_bits && channel->type == HEXR_UINT ? HEXR_UINT : HEXR_FLOAT,
                .data = hx_plane(planes, 0, plane),
                .y_stride = (ptrdiff_t)(planes.count * planes.width * sizeof(float))};
        }
    }
    return count;
}

void hx_picture_complete(const hexr_picture *picture, hx_planes planes, size_t rows)
{
    for (uint32_t plane = picture->chroma ? 3 : 0; plane < planes.count; plane++) {
        for (size_t row = 0; row < rows && picture->channels[plane] == NULL; row++) {
            float *out = hx_plane(planes, row, plane);
            if (picture->info.grey && plane < 3) {
                memcpy(out, hx_plane(planes, row, 0), planes.width * sizeof(float));
                continue;
            }
            for (size_t x = 0; x < planes.width; x++) {
                out[x] = plane == 3 ? 1 : 0;
            }
        }
    }
}

hexr_status hx_picture_read_planes(hexr_picture *picture, const hexr_region *region,
                                   hx_planes planes, hexr_error *error)
{
    hexr_read_slice slices[4];
    const size_t count = hx_picture_slices(picture, planes, slices);
    HX_TRY(picture->resampled
               ? hx_read_resampled(picture, region->box, planes, error)
               : hexr_reader_read_flat(picture->reader, region, slices, count, error));
    hx_picture_complete(picture, planes, region->box.height);
    return HEXR_OK;
}

static void convert_row(const float matrix[9], hx_planes planes, size_t row)
{
    float *red = hx_plane(planes, row, 0);
    float *green = hx_plane(planes, row, 1);
    float *blue = hx_plane(planes, row, 2);
    for (size_t x = 0; x < planes.width; x++) {
        const hx_rgb color = hx_transform(matrix, (hx_rgb){red[x], green[x], blue[x]});
        red[x] = color.r;
        green[x] = color.g;
        blue[x] = color.b;
    }
}

static void interleave_rows(const hexr_picture *picture, hx_planes planes, size_t rows, float *rgba)
{
    float matrix[9];
    const bool convert = picture->to_rec709 && hx_picture_matrix(picture, &hx_rec709, matrix);
    const bool decode = picture->to_rec709 && picture->info.layer.kind == HEXR_LAYER_COLOR;
    for (size_t row = 0; row < rows; row++, rgba += 4 * planes.width) {
        float *in = hx_plane(planes, row, 0);
        if (decode) {
            hexr_transfer_decode(picture->info.color_space.transfer, in, 3 * planes.width);
        }
        if (convert) {
            convert_row(matrix, planes, row);
        }
        for (size_t x = 0; x < planes.width; x++) {
            for (size_t plane = 0; plane < 4; plane++) {
                rgba[4 * x + plane] = in[plane * planes.width + x];
            }
        }
    }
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
    const uint32_t band = hx_picture_band_height(picture, data.width);
    hx_planes planes = {.width = data.width, .count = 4};
    HX_TRY(hx_planes_reserve(&planes, HX_MIN(band, rows), &picture->band, picture->context, error));
    for (uint32_t done = 0; done < rows;) {
        const uint32_t count = HX_MIN(rows - done, band - (uint32_t)((first + done) % band));
        const hexr_region region = {
            .part = picture->info.layer.part,
            .box = {data.x, (int32_t)((int64_t)y + done), data.width, count}};
        HX_TRY(hx_picture_read_planes(picture, &region, planes, error));
        interleave_rows(picture, planes, count, rgba + (size_t)done * data.width * 4);
        done += count;
    }
    return HEXR_OK;
}
