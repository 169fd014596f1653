/* Writing interleaved samples as a file. */
#include "web.h"

#include <stdlib.h>
#include <string.h>

typedef struct job {
    hexr_context context;
    hexr_image image;
    hexr_channel *channels;
    hexr_write_slice *slices;
    hexr_header *header;
    hexr_writer *writer;
    hexr_buffer file;
} job;

static const char *compression_name(uint32_t index)
{
    const hexr_compression_info *info = hexr_compression_describe((hexr_compression)index);
    return index == HEXR_COMPRESSION_DEFAULT ? "default" : info != NULL ? info->name : NULL;
}

/* The texts stand one after another, each with its NUL. */
static hexr_status set_strings(hexr_header *header, hexr_attribute *attribute, const char *texts,
                               size_t size, hexr_error *error)
{
    hexr_string *items = calloc(size + 1, sizeof *items);
    if (items == NULL) {
        return out_of_memory(error);
    }
    size_t count = 0;
    for (const char *at = texts; at < texts + size; at += strlen(at) + 1) {
        items[count++].text = at;
    }
    attribute->value.string_vector = (hexr_string_vector){items, count};
    const hexr_status status = hexr_header_set(header, attribute, error);
    free(items);
    return status;
}

/* src/attributes.ts has made its value into bytes. */
static hexr_status set_attribute(hexr_header *header, hexr_error *error)
{
    size_t size = 0;
    const void *value = js_bytes("value", &size);
    const char *type = js_bytes("type", NULL);
    hexr_attribute attribute = {.name = js_bytes("name", NULL),
                                .type = hexr_attribute_type_from_name(type)};
    if (attribute.type == HEXR_ATTRIBUTE_STRING_VECTOR) {
        return set_strings(header, &attribute, value, size, error);
    }
    if (attribute.type == HEXR_ATTRIBUTE_STRING) {
        attribute.value.string = (hexr_string){value, size};
    } else if (attribute.type == HEXR_ATTRIBUTE_FLOAT_VECTOR) {
        attribute.value.float_vector = (hexr_float_vector){value, size / sizeof(float)};
    } else if (attribute.type == HEXR_ATTRIBUTE_BYTES) {
        attribute.value.bytes = (hexr_bytes){.data = value, .size = size};
    } else if (attribute.type == HEXR_ATTRIBUTE_OPAQUE) {
        attribute.value.opaque = (hexr_opaque){type, value, size};
    } else if (size <= sizeof attribute.value) {
        memcpy(&attribute.value, value, size);
    }
    return hexr_header_set(header, &attribute, error);
}

static hexr_status make_header(job *self, hexr_error *error)
{
    const hexr_layout layout = {.data_window = {0, 0, self->image.width, self->image.height},
                                .compression =
                                    (hexr_compression)get_named("compression", compression_name)};
    TRY(hexr_header_new(&layout, &self->context, &self->header, error));
    TRY(hexr_header_set_channels(self->header, self->channels, self->image.channels, error));
    for (uint32_t i = 0; js_enter("attributes", i); i++) {
        TRY(set_attribute(self->header, error));
        js_leave();
    }
    const char *id = js_bytes("colorSpace", NULL);
    hexr_color_space space;
    if (id != NULL) {
        TRY(hexr_color_space_find(id, &space, error));
        TRY(hexr_header_set_color_space(self->header, &space, error));
    }
    return HEXR_OK;
}

static hexr_status encode(job *self, hexr_error *error)
{
    const hexr_image *image = &self->image;
    self->channels = calloc(image->channels, sizeof *self->channels);
    self->slices = calloc(image->channels, sizeof *self->slices);
    if (self->channels == NULL || self->slices == NULL) {
        return out_of_memory(error);
    }
    const hexr_type stored = (hexr_type)(HEXR_HALF + js_word("type", "half float uint"));
    const size_t size = hexr_type_size(image->type);
    const char *name = js_bytes("channelNames", NULL);
    for (uint32_t i = 0; i < image->channels; i++, name += strlen(name) + 1) {
        self->channels[i] = (hexr_channel){.name = name, .type = stored};
        self->slices[i] =
            (hexr_write_slice){name, image->type, (char *)image->pixels + i * size,
                               (ptrdiff_t)(image->channels * size), image->row_stride};
    }
    TRY(make_header(self, error));

    const hexr_write_options options = {
        .context = &self->context,
        .effort = (hexr_effort)js_word("effort", "default fast small"),
        .dwa_level = (float)js_number("dwaLevel", 1e-9, 1e9, 0),
        .quality = (uint32_t)js_number("quality", 1, HEXR_BEST_QUALITY, 0),
        .rounding = (hexr_rounding)js_word("round", "nearest zero"),
        .overflow = (hexr_overflow)js_word("overflow", "clamp inf error")};
    TRY(hexr_writer_open(hexr_to_memory(&self->file), self->header, &options, &self->writer,
                         error));
    TRY(hexr_writer_write(self->writer, NULL, self->slices, image->channels, error));
    TRY(hexr_writer_finish(self->writer, error));
    js_put_bytes("file", self->file.data, self->file.size);
    return HEXR_OK;
}

const hexr_error *web_encode(void)
{
    static hexr_error error;
    job self = {.context = get_context(), .image = get_image()};
    const hexr_status status = encode(&self, &error);
    hexr_writer_close(self.writer);
    hexr_header_free(self.header);
    hexr_free(&self.context, self.file.data);
    free(self.slices);
    free(self.channels);
    return status == HEXR_OK ? NULL : &error;
}
