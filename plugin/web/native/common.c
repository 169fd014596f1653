/* What the jobs share: opening their input, and describing what they found. */
#include "web.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Pixels leave the module a band at a time, so that its memory stays small and in the cache. */
enum { BAND_BYTES = 1 << 20, CHUNKS_IN_BAND = 4, MOST_BAND_BYTES = 32 << 20 };

static void warn(void *user, const char *message)
{
    (void)user;
    js_warn(message);
}

static bool read_input(void *user, uint64_t offset, void *bytes, size_t size)
{
    (void)user;
    js_read((double)offset, bytes, size);
    return true;
}

hexr_context get_context(void)
{
    return (hexr_context){.limits.pixels = (uint64_t)js_number("maxPixels", 1, 0x1p53, 0x1p28),
                          .threads = 1,
                          .warning = warn};
}

hexr_image get_image(void)
{
    hexr_image image = {0};
    if (js_enter("image", 0)) {
        image.width = (uint32_t)js_number("width", 1, INT32_MAX, 0);
        image.height = (uint32_t)js_number("height", 1, INT32_MAX, 0);
        image.channels = (uint32_t)js_number("channels", 1, INT32_MAX, 0);
        image.type = (hexr_type)js_word("type", "none half float uint");
        image.row_stride = (ptrdiff_t)(hexr_type_size(image.type) * image.channels * image.width);
        image.pixels = js_bytes("data", NULL);
        if (js_flag("flipY")) {
            image.pixels = (char *)image.pixels + (ptrdiff_t)(image.height - 1) * image.row_stride;
            image.row_stride = -image.row_stride;
        }
        js_leave();
    }
    return image;
}

static hexr_status open_input(hexr_reader **reader, hexr_error *error)
{
    const hexr_context context = get_context();
    const hexr_read_options options = {.context = &context,
                                       .allow_partial = js_flag("allowPartial"),
                                       .rounding = (hexr_rounding)js_word("round", "nearest zero"),
                                       .overflow =
                                           (hexr_overflow)js_word("overflow", "clamp inf error")};
    const hexr_image image = get_image();
    const uint64_t size = (uint64_t)js_number("fileSize", 0, 0x1p53, 0);
    TRY(image.type != HEXR_TYPE_DEFAULT
            ? hexr_reader_open_image(&image, &options, reader, error)
            : hexr_reader_open(hexr_from_callback(read_input, NULL, size), &options, reader,
                               error));
    const char *space = js_bytes("colorSpace", NULL);
    return space != NULL ? hexr_reader_set_color_space(*reader, space, error) : HEXR_OK;
}

const hexr_error *with_reader(hexr_status (*job)(hexr_reader *reader, hexr_error *error))
{
    static hexr_error error;
    hexr_reader *reader = NULL;
    const bool done = open_input(&reader, &error) == HEXR_OK && job(reader, &error) == HEXR_OK;
    hexr_reader_close(reader);
    return done ? NULL : &error;
}

void web_explain(const hexr_error *error)
{
    js_put_text("code", hexr_status_name(error->status));
    js_put_text("message", error->message);
}

uint32_t get_named(const char *key, const char *(*name)(uint32_t index))
{
    char words[256] = "";
    for (uint32_t i = 0; name(i) != NULL; i++) {
        const size_t length = strlen(words);
        (void)snprintf(words + length, sizeof words - length, "%s%s", i > 0 ? " " : "", name(i));
    }
    return js_word(key, words);
}

hexr_status out_of_memory(hexr_error *error)
{
    *error = (hexr_error){.status = HEXR_ERROR_MEMORY, .message = "out of memory for the pixels"};
    return HEXR_ERROR_MEMORY;
}

void *new_band(const hexr_header *header, size_t row_size, uint32_t height, uint32_t *rows)
{
    const uint64_t chunk = hexr_header_chunk_height(header);
    const uint64_t fitting = BAND_BYTES / (chunk * row_size);
    const uint64_t fewest =
        chunk * row_size <= MOST_BAND_BYTES / CHUNKS_IN_BAND ? CHUNKS_IN_BAND : 1;
    const uint64_t wanted = chunk * (fitting > fewest ? fitting : fewest);
    *rows = wanted < height ? (uint32_t)wanted : height;
    return *rows <= PTRDIFF_MAX / row_size ? malloc(*rows * row_size) : NULL;
}

void put_box(const char *key, hexr_box box)
{
    js_begin(key, false);
    js_put_number("x", box.x);
    js_put_number("y", box.y);
    js_put_number("width", box.width);
    js_put_number("height", box.height);
    js_end();
}

void put_layer(const char *key, const hexr_reader *reader, const hexr_layer *layer)
{
    const hexr_channel *all = hexr_header_channels(hexr_reader_header(reader, layer->part)).items;
    js_begin(key, false);
    js_put_text("name", layer->name);
    js_put_number("part", layer->part);
    js_put_text("kind", hexr_layer_kind_name(layer->kind));
    js_put_flag("hasAlpha", layer->has_alpha);
    js_begin("channels", true);
    for (uint32_t i = 0; i < layer->channel_count; i++) {
        js_put_text(NULL, all[layer->channels[i]].name);
    }
    js_end();
    js_end();
}

void put_picture(const hexr_reader *reader, const hexr_picture_info *info)
{
    put_layer("layer", reader, &info->layer);
    put_box("dataWindow", info->data_window);
    put_box("displayWindow", info->display_window);
    js_put_text("colorSpace", hexr_color_space_id(&info->color_space));
}
