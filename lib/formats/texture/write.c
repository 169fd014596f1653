/* From the bands of a conversion to texels, in the GPU's order of faces. */
#include "formats/texture/write.h"

#include "formats/export.h"

#include <inttypes.h>

/* Rows are interleaved and written in pieces that stay in cache. */
enum { PIECE_BYTES = 1 << 18 };

typedef struct writer {
    hx_texture_output job;
    const hx_container *container;
    hexr_sink sink;
    bool verify, recolored;
    int32_t top;             /* of the data window */
    const char *channels[4]; /* for each component, or NULL for a constant */
    uint8_t *piece;
    uint32_t piece_rows; /* in any level */
} writer;

static const hx_texel *find_texel(const char *order, hx_sample sample)
{
    const hx_texel *texel = hx_texels;
    while (strcmp(texel->order, order) != 0 || texel->sample != sample) {
        texel++;
    }
    return texel;
}

/* GPUs have no texels of three halves. A grey with alpha is stored as colour, since few programs
 * heed a swizzle. */
static hexr_status choose_texel(writer *self, const hexr_header *header, hexr_error *error)
{
    const hexr_channel_list channels = hexr_header_channels(header);
    hx_sample sample = HX_SAMPLE_HALF;
    for (size_t i = 0; i < channels.count; i++) {
        if (channels.items[i].type == HEXR_UINT) {
            return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED,
                           "hexr writes %s textures of floats, and the layer holds integers",
                           self->container->title);
        }
        sample = channels.items[i].type == HEXR_FLOAT ? HX_SAMPLE_FLOAT : sample;
    }
    static const char *const names[] = {"R", "G", "B", "A"};
    const bool grey = hexr_header_find_channel(header, "Y") != NULL;
    hx_texture *texture = &self->job.texture;
    memcpy(texture->swizzle, grey ? "rrra" : "rgba", sizeof texture->swizzle);
    for (size_t i = 0; i < 4; i++) {
        self->channels[i] = grey && i < 3 ? "Y" : names[i];
        if (hexr_header_find_channel(header, self->channels[i]) == NULL) {
            self->channels[i] = NULL;
            texture->swizzle[i] = i < 3 ? '0' : '1';
        }
    }
    texture->texel = find_texel(grey && self->channels[3] == NULL ? "r" : "rgba", sample);
    return HEXR_OK;
}

static hexr_status choose_shape(hx_texture *texture, const hexr_header *header, hexr_error *error)
{
    const hexr_box box = hexr_header_layout(header)->data_window;
    const hexr_attribute *map = hexr_header_find(header, "envmap");
    const bool cube = map != NULL && map->type == HEXR_ATTRIBUTE_ENVMAP && map->value.code == 1;
    if (cube && box.height != hx_mul(box.width, HX_CUBE_FACES)) {
        return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED,
                       "a cube map of %" PRIu32 " x %" PRIu32 " pixels is not six square faces",
                       box.width, box.height);
    }
    texture->faces = cube ? HX_CUBE_FACES : 1;
    texture->width = box.width;
    texture->height = box.height / texture->faces;
    texture->levels = hexr_header_level_count(header) > 1 ? hx_texture_most_levels(texture) : 1;
    return HEXR_OK;
}

/* A conversion has left only the standard tags to say it. */
static hexr_color_space space_of(const hexr_header *header)
{
    const char *id = hexr_header_string(header, "colorInteropID");
    const hexr_attribute *primaries = hexr_header_find(header, "chromaticities");
    hexr_color_space space;
    if (id == NULL || hexr_color_space_find(id, &space, NULL) != HEXR_OK) {
        (void)hexr_color_space_find("linear", &space, NULL);
        if (primaries != NULL && primaries->type == HEXR_ATTRIBUTE_CHROMATICITIES) {
            space.chromaticities = primaries->value.chromaticities;
        }
    }
    return space;
}

static void warn_of_losses(const writer *self, const hexr_header *header)
{
    const hexr_context *context = &self->job.context;
    const hexr_layout *layout = hexr_header_layout(header);
    const char *title = self->container->title;
    if (self->recolored && !self->job.space.data) {
        hx_warn(context, "colours became linear Rec.709, as %s loaders expect", title);
    } else if (!self->container->states(&self->job.space)) {
        hx_warn(context, HX_SPACE_IS_UNSTATED, title);
    }
    if (memcmp(&layout->data_window, &layout->display_window, sizeof(hexr_box)) != 0) {
        hx_warn(context, "%s has no display window: the data window was written", title);
    }
    if (hexr_header_number(header, "pixelAspectRatio", 1) != 1) {
        hx_warn(context, "%s has no pixel aspect ratio: it was dropped", title);
    }
}

static hexr_status begin(void *user, const hexr_header *header, hexr_error *error)
{
    writer *self = user;
    hx_texture_output *job = &self->job;
    HX_TRY(choose_texel(self, header, error));
    HX_TRY(choose_shape(&job->texture, header, error));
    self->top = hexr_header_layout(header)->data_window.y;
    job->space = space_of(header);
    warn_of_losses(self, header);

    const uint64_t row_size = hx_mul(job->texture.width, hx_texel_size(job->texture.texel));
    self->piece_rows = (uint32_t)HX_MIN(hx_ceil_div(PIECE_BYTES, row_size), job->texture.height);
    self->piece = hx_alloc(&job->context, self->piece_rows, row_size, error);
    if (self->piece == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    hx_output_access access = job->compressed ? HX_OUTPUT_APPEND : HX_OUTPUT_PATCH;
    access = self->verify ? HX_OUTPUT_READ_BACK : access;
    HX_TRY(hx_output_open(self->sink, access, &job->context, &job->output, error));
    return self->container->begin(job, error);
}

/* One row of a channel, or a constant. */
typedef struct component {
    const uint8_t *samples;
    ptrdiff_t step;
    bool half;
} component;

static void interleave(const component *components, size_t count, bool halves, uint32_t width,
                       bool backward, uint8_t *row)
{
    const ptrdiff_t size = halves ? 2 : 4;
    const ptrdiff_t step = (backward ? -size : size) * (ptrdiff_t)count;
    for (size_t i = 0; i < count; i++) {
        const component from = components[i];
        uint8_t *to = row + (ptrdiff_t)i * size - (backward ? (ptrdiff_t)(width - 1) * step : 0);
        if (halves) {
            hx_copy_components(to, step, from.samples, from.step, width, 2);
        } else if (!from.half) {
            hx_copy_components(to, step, from.samples, from.step, width, 4);
        }
        for (ptrdiff_t x = 0; !halves && from.half && x < (ptrdiff_t)width; x++) {
            const float value = hexr_half_to_float(hx_load16(from.samples + x * from.step));
            memcpy(to + x * step, &value, sizeof value);
        }
    }
}

static component component_in(const writer *self, size_t index, const hexr_region *region,
                              const hexr_write_slice *slices, size_t slice_count, uint32_t row)
{
    static const hexr_half constants[] = {0, 0, 0, 0x3C00};
    for (size_t i = 0; self->channels[index] != NULL && i < slice_count; i++) {
        const hexr_write_slice *slice = &slices[i];
        if (strcmp(slice->channel, self->channels[index]) == 0) {
            const ptrdiff_t step =
                slice->x_stride != 0 ? slice->x_stride : (ptrdiff_t)hexr_type_size(slice->type);
            const ptrdiff_t down =
                slice->y_stride != 0 ? slice->y_stride : step * (ptrdiff_t)region->box.width;
            return (component){(const uint8_t *)slice->data + (ptrdiff_t)row * down, step,
                               slice->type == HEXR_HALF};
        }
    }
    return (component){(const uint8_t *)&constants[index], 0, true};
}

/* Writes the piece's rows, which are those from `y` on in one of OpenEXR's faces. */
static hexr_status put_piece(writer *self, uint32_t level, uint32_t face, uint32_t y, uint32_t rows,
                             hexr_error *error)
{
    const hx_texture *texture = &self->job.texture;
    const size_t row_size = hx_level_side(texture->width, level) * hx_texel_size(texture->texel);
    const uint64_t first =
        hx_face_is_turned(face) ? hx_level_side(texture->height, level) - y - rows : y;
    const uint64_t offset =
        (texture->faces > 1 ? hx_other_face(face) : 0) * texture->places[level].face_step +
        first * row_size;
    return self->job.compressed
               ? self->container->compress(&self->job, level, offset, self->piece, rows * row_size,
                                           error)
               : hx_output_patch(self->job.output, texture->places[level].offset + offset,
                                 self->piece, rows * row_size, error);
}

static hexr_status write_band(void *user, const hexr_region *region, const hexr_write_slice *slices,
                              size_t slice_count, hexr_error *error)
{
    writer *self = user;
    const hx_texture *texture = &self->job.texture;
    const uint32_t level = region->level_x;
    const uint32_t height = hx_level_side(texture->height, level);
    const uint32_t top = (uint32_t)((int64_t)region->box.y - self->top);
    const size_t count = strlen(texture->texel->order);
    const size_t row_size = region->box.width * hx_texel_size(texture->texel);
    /* A stack of faces may have rows, and levels, that belong to no face. */
    const uint32_t end =
        level < texture->levels ? HX_MIN(top + region->box.height, height * texture->faces) : 0;
    for (uint32_t y = top, rows = 0; y < end; y += rows) {
        const bool turned = hx_face_is_turned(y / height);
        rows = HX_MIN(HX_MIN(end - y, height - y % height), self->piece_rows);
        for (uint32_t row = 0; row < rows; row++) {
            component components[4];
            for (size_t i = 0; i < count; i++) {
                components[i] = component_in(self, i, region, slices, slice_count, y + row - top);
            }
            interleave(components, count, texture->texel->sample == HX_SAMPLE_HALF,
                       region->box.width, turned,
                       self->piece + (turned ? rows - 1 - row : row) * row_size);
        }
        HX_TRY(put_piece(self, level, y / height, y % height, rows, error));
    }
    return HEXR_OK;
}

static hexr_status finish(void *user, uint64_t *size, hexr_reader **reader, hexr_error *error)
{
    writer *self = user;
    HX_TRY(self->job.compressed ? self->container->end(&self->job, error) : HEXR_OK);
    *size = hx_output_size(self->job.output);
    if (reader == NULL) {
        return HEXR_OK;
    }
    hexr_source source;
    HX_TRY(hx_output_as_source(self->job.output, &source, error));
    hexr_context context = self->job.context;
    context.progress = NULL;
    const hexr_open_options as_stored = {.read.context = &context, .color_space = "data"};
    return hexr_open(source, &as_stored, reader, error);
}

static hexr_status check_options(const hx_container *container, const hexr_convert_options *options,
                                 hexr_error *error)
{
    const hexr_compression compression = options->compression;
    const bool zstd = container->compress != NULL;
    if (options->keep_compression ||
        (compression != HEXR_COMPRESSION_DEFAULT && compression != HEXR_COMPRESSION_NONE &&
         (compression != HEXR_COMPRESSION_ZSTD || !zstd))) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "%s takes no compression%s", container->title,
                       zstd ? " but zstd" : "");
    }
    if (options->tile_size != 0 || options->mipmap_round_up) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "%s has no tiles, and no levels that round up",
                       container->title);
    }
    for (size_t i = 0; i < options->attribute_count; i++) {
        if (options->attributes[i].name != NULL &&
            strcmp(options->attributes[i].name, "envmap") != 0) {
            return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "%s has no place for the attribute %s",
                           container->title, options->attributes[i].name);
        }
    }
    return HEXR_OK;
}

/* The space of the input's colours, if it has any. */
static hexr_color_space input_space(const hexr_reader *reader)
{
    hexr_color_space space = {.data = true};
    for (uint32_t part = 0; space.data && part < hexr_reader_part_count(reader); part++) {
        space = hexr_reader_color_space(reader, part);
    }
    return space;
}

hexr_status hx_texture_write(const hx_container *container, hexr_reader *reader, hexr_sink sink,
                             const hexr_convert_options *options, hexr_report **report,
                             hexr_error *error)
{
    hexr_convert_options given = options != NULL ? *options : (hexr_convert_options){0};
    HX_TRY(check_options(container, &given, error));
    given.types = given.types == HEXR_TYPES_AUTO ? HEXR_TYPES_HALF : given.types;
    writer self = {.job = {.context = *hexr_reader_context(reader),
                           .compressed = given.compression == HEXR_COMPRESSION_ZSTD,
                           .effort = given.effort},
                   .container = container,
                   .sink = sink,
                   .verify = given.verify};
    hexr_edit_options edit = given.edit != NULL ? *given.edit : (hexr_edit_options){0};
    if (edit.color_space == NULL) {
        const hexr_color_space space = input_space(reader);
        self.recolored = !container->states(&space) || space.transfer != HEXR_TRANSFER_LINEAR;
    }
    if (self.recolored) {
        edit.color_space = "lin_rec709_scene";
        given.edit = &edit;
    }
    const hexr_receiver receiver = {
        .begin = begin, .write = write_band, .finish = finish, .user = &self};
    hexr_report *made = NULL;
    hexr_status status = hexr_convert_for(reader, &receiver, &given, &made, error);
    if (status == HEXR_OK) {
        status = hx_output_commit(self.job.output, error);
    }
    if (status == HEXR_OK && report != NULL) {
        *report = made;
    } else {
        hexr_report_free(made);
    }
    if (self.job.state != NULL) {
        container->close(&self.job);
    }
    hx_output_close(self.job.output);
    hx_free(&self.job.context, self.piece);
    return status;
}
