/* Reading a layer as interleaved samples. */
#include "web.h"

#include <stdlib.h>
#include <string.h>

typedef struct job {
    hexr_reader *reader;
    hexr_picture *picture;
    const hexr_picture_info *info;
    const hexr_header *header;
    hexr_type type;
    uint32_t channels;
    size_t row_size;
    /* The stored channel behind each of the result's, or NULL where a constant is. */
    const hexr_channel *sources[4];
    /* The result's channels are not simply stored ones, but these of the picture's RGBA. */
    bool computed;
    uint32_t planes[4];
} job;

static bool is_chroma(const char *name)
{
    const char *dot = strrchr(name, '.');
    const char *base = dot != NULL ? dot + 1 : name;
    return strcmp(base, "RY") == 0 || strcmp(base, "BY") == 0;
}

/* Takes the first `wanted` of red, green, blue and alpha, or with 0 the layer's own channels. */
static void plan_channels(job *self, uint32_t wanted)
{
    const hexr_layer *layer = &self->info->layer;
    const hexr_channel *all = hexr_header_channels(self->header).items;
    const bool fourth = layer->has_alpha || layer->channel_count == 4;
    const uint32_t colors = layer->channel_count - fourth;
    self->computed = wanted > 0 && colors == 2;
    for (uint32_t i = 0; i < layer->channel_count; i++) {
        const hexr_channel *channel = &all[layer->channels[i]];
        self->computed |= channel->x_sampling > 1 || channel->y_sampling > 1 ||
                          (i > 0 && is_chroma(channel->name));
    }
    const uint32_t own_colors = self->computed && colors > 1 ? 3 : colors;
    self->channels = wanted > 0 ? wanted : own_colors + fourth;
    for (uint32_t i = 0; i < self->channels; i++) {
        self->planes[i] = wanted == 0 && i == own_colors ? 3 : i;
        const uint32_t stored = self->planes[i] == 3 ? colors : colors == 1 ? 0 : i;
        self->sources[i] = stored < layer->channel_count ? &all[layer->channels[stored]] : NULL;
    }
}

static void put_names(const job *self)
{
    static const char *const letters[] = {"R", "G", "B", "A"};
    const bool own = self->channels == self->info->layer.channel_count &&
                     (self->computed ? self->info->grey : self->sources[0] != self->sources[1]);
    js_begin("channelNames", true);
    for (uint32_t i = 0; i < self->channels; i++) {
        js_put_text(NULL, own ? self->sources[i]->name : letters[self->planes[i]]);
    }
    js_end();
}

static hexr_status read_stored(const job *self, hexr_box box, uint8_t *top, ptrdiff_t row_stride,
                               hexr_error *error)
{
    const size_t size = hexr_type_size(self->type);
    hexr_read_slice slices[4];
    for (uint32_t i = 0; i < self->channels; i++) {
        /* No channel has an empty name, so that slice, which is alpha, gets its fill. */
        slices[i] = (hexr_read_slice){self->sources[i] != NULL ? self->sources[i]->name : "",
                                      self->type,
                                      NULL,
                                      (ptrdiff_t)(self->channels * size),
                                      row_stride,
                                      true,
                                      1};
        slices[i].data = top + i * size;
    }
    const hexr_region region = {.part = self->info->layer.part, .box = box};
    return hexr_reader_read_flat(self->reader, &region, slices, self->channels, error);
}

static hexr_status read_computed(const job *self, hexr_box box, uint8_t *top, ptrdiff_t row_stride,
                                 hexr_error *error)
{
    float *rgba = calloc(box.height, (size_t)box.width * 4 * sizeof(float));
    if (rgba == NULL) {
        return out_of_memory(error);
    }
    const hexr_status status = hexr_picture_read(self->picture, box.y, box.height, rgba, error);
    const size_t count = (size_t)box.width * self->channels;
    size_t clamped = 0;
    for (uint32_t y = 0; status == HEXR_OK && y < box.height; y++) {
        float *row = rgba + (size_t)y * box.width * 4;
        for (size_t i = 0; self->channels < 4 && i < count; i++) {
            row[i] = row[i / self->channels * 4 + self->planes[i % self->channels]];
        }
        void *out = top + (ptrdiff_t)y * row_stride;
        if (self->type == HEXR_HALF) {
            clamped +=
                hexr_floats_to_halves(out, row, count, &(hexr_half_options){.saturate = true});
        } else {
            memcpy(out, row, self->row_size);
        }
    }
    if (clamped > 0) {
        js_warn("values past half's range were clamped");
    }
    free(rgba);
    return status;
}

static hexr_status read_bands(const job *self, hexr_error *error)
{
    const hexr_box all = self->info->data_window;
    const bool flip = js_flag("flipY");
    uint32_t band_rows = 0;
    uint8_t *band = new_band(self->header, self->row_size, all.height, &band_rows);
    hexr_status status = band != NULL ? HEXR_OK : out_of_memory(error);
    for (uint32_t y = 0; status == HEXR_OK && y < all.height; y += band_rows) {
        const uint32_t rows = all.height - y < band_rows ? all.height - y : band_rows;
        const hexr_box box = {all.x, (int32_t)(all.y + (int64_t)y), all.width, rows};
        status = (self->computed ? read_computed : read_stored)(
            self, box, flip ? band + (rows - 1) * self->row_size : band,
            flip ? -(ptrdiff_t)self->row_size : (ptrdiff_t)self->row_size, error);
        if (status == HEXR_OK) {
            js_store((double)(flip ? all.height - y - rows : y) * (double)self->row_size, band,
                     rows * self->row_size);
        }
    }
    free(band);
    return status;
}

/* Floats are never truncated to uint, and IDs never rounded in silence. */
static hexr_status check_type(const job *self, hexr_error *error)
{
    bool any_uint = false;
    bool all_uint = !self->computed;
    for (uint32_t i = 0; i < self->channels; i++) {
        if (self->sources[i] != NULL) {
            any_uint |= self->sources[i]->type == HEXR_UINT;
            all_uint &= self->sources[i]->type == HEXR_UINT;
        }
    }
    if (self->type == HEXR_UINT && !all_uint) {
        *error = (hexr_error){.status = HEXR_ERROR_ARGUMENT,
                              .message = "the layer is not stored as uint; decode it as float"};
        return error->status;
    }
    if (self->type != HEXR_UINT && any_uint) {
        js_warn("the layer is stored as uint, whose large values only the type \"uint\" keeps");
    }
    return HEXR_OK;
}

static hexr_status decode_picture(job *self, hexr_error *error)
{
    static const hexr_type types[] = {HEXR_FLOAT, HEXR_HALF, HEXR_UINT};
    self->info = hexr_picture_describe(self->picture);
    self->header = hexr_reader_header(self->reader, self->info->layer.part);
    self->type = types[js_word("type", "float half uint")];
    plan_channels(self, (uint32_t)js_number("channels", 1, 4, 0));
    TRY(check_type(self, error));

    const hexr_box box = self->info->data_window;
    self->row_size = hexr_type_size(self->type) * self->channels * box.width;
    js_put_number("width", box.width);
    js_put_number("height", box.height);
    js_put_number("channels", self->channels);
    put_names(self);
    put_picture(self->reader, self->info);
    return js_put_data(hexr_type_name(self->type), (double)box.width * box.height * self->channels)
               ? read_bands(self, error)
               : out_of_memory(error);
}

static hexr_status decode(hexr_reader *reader, hexr_error *error)
{
    const hexr_picture_options options = {.part = js_bytes("part", NULL),
                                          .layer = js_bytes("layer", NULL)};
    job self = {.reader = reader};
    TRY(hexr_picture_open(reader, &options, &self.picture, error));
    const hexr_status status = decode_picture(&self, error);
    hexr_picture_close(self.picture);
    return status;
}

const hexr_error *web_decode(void)
{
    return with_reader(decode);
}
