/* Writing a file's headers. */
#include "exr/header/header.h"

#include "base/bytes.h"

enum { MOST_STRUCTURAL = 9 };

typedef struct header_writer {
    const hexr_context *context;
    hx_buffer *out;
    uint32_t flags;
} header_writer;

static hexr_status put_name(header_writer *to, const char *name, hexr_error *error)
{
    const size_t length = strlen(name);
    if (length > HX_LONGEST_SHORT_NAME) {
        to->flags |= HX_FILE_LONG_NAMES;
    }
    return hx_buffer_append(to->out, to->context, name, length + 1, error);
}

/* Writes the bytes of `stored` if there is one, so that they pass through unchanged. */
static hexr_status put_attribute(header_writer *to, const hexr_attribute *attribute,
                                 const hx_attribute *stored, hexr_error *error)
{
    HX_TRY(put_name(to, attribute->name, error));
    HX_TRY(put_name(to, hexr_attribute_type_name(attribute), error));
    HX_TRY(hx_buffer_append(to->out, to->context, "size", 4, error));
    const size_t start = to->out->size;
    HX_TRY(stored != NULL
               ? hx_buffer_append(to->out, to->context, stored->bytes, stored->size, error)
               : hx_attribute_encode(to->context, attribute, to->out, error));
    if (to->out->size - start > INT32_MAX) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "attribute \"%s\" is larger than 2 GiB",
                       attribute->name);
    }
    hx_store32(to->out->data + start - 4, (uint32_t)(to->out->size - start));
    return HEXR_OK;
}

static hexr_attribute window_attribute(const char *name, const hexr_box *box)
{
    const int32_t right = box->x + (int32_t)(box->width - 1);
    const int32_t bottom = box->y + (int32_t)(box->height - 1);
    return (hexr_attribute){name, HEXR_ATTRIBUTE_BOX2I, {.ints = {box->x, box->y, right, bottom}}};
}

/* Lists, ascending by name, the attributes that the layout and the channels stand for. */
static size_t list_structural(const hx_listed_part *part, bool multipart, hexr_attribute *list)
{
    const hexr_header *header = part->header;
    const hexr_layout *layout = &header->layout;
    const bool needs_type = multipart || layout->deep;
    const char *type = hx_part_type_name(layout->deep, hx_is_tiled(layout));
    size_t count = 0;
    list[count++] = (hexr_attribute){
        "channels", HEXR_ATTRIBUTE_CHANNEL_LIST, {.channel_list = hexr_header_channels(header)}};
    if (needs_type || header->states_chunk_count) {
        list[count++] = (hexr_attribute){
            "chunkCount", HEXR_ATTRIBUTE_INT, {.ints = {(int32_t)part->chunk_count}}};
    }
    list[count++] = (hexr_attribute){
        "compression", HEXR_ATTRIBUTE_COMPRESSION, {.code = (uint8_t)(layout->compression - 1)}};
    list[count++] = window_attribute("dataWindow", &layout->data_window);
    list[count++] = window_attribute("displayWindow", &layout->display_window);
    list[count++] = (hexr_attribute){
        "lineOrder", HEXR_ATTRIBUTE_LINE_ORDER, {.code = (uint8_t)layout->line_order}};
    if (hx_is_tiled(layout)) {
        list[count++] =
            (hexr_attribute){"tiles", HEXR_ATTRIBUTE_TILE_DESCRIPTION, {.tiling = layout->tiling}};
    }
    /* Some of OpenEXR's own tools refuse a tiled file that does not say so. */
    if (needs_type || header->states_type || hx_is_tiled(layout)) {
        list[count++] = (hexr_attribute){"type", HEXR_ATTRIBUTE_STRING, {.string = {type, 0}}};
    }
    if (layout->deep) {
        list[count++] = (hexr_attribute){"version", HEXR_ATTRIBUTE_INT, {.ints = {1}}};
    }
    return count;
}

static hexr_status put_header(header_writer *to, const hx_listed_part *part, bool multipart,
                              hexr_error *error)
{
    const hexr_header *header = part->header;
    hexr_attribute structural[MOST_STRUCTURAL];
    const size_t structural_count = list_structural(part, multipart, structural);
    const size_t stored_count = hexr_header_attribute_count(header);
    /* Merges the two sorted lists. */
    for (size_t i = 0, j = 0; i < structural_count || j < stored_count;) {
        const hx_attribute *stored = j < stored_count ? hx_header_attributes(header)[j] : NULL;
        if (stored != NULL &&
            (i == structural_count || strcmp(stored->view.name, structural[i].name) < 0)) {
            HX_TRY(put_attribute(to, &stored->view, stored, error));
            j++;
        } else {
            HX_TRY(put_attribute(to, &structural[i++], NULL, error));
        }
    }
    for (size_t i = 0; i < header->channel_count; i++) {
        if (strlen(header->channels[i].name) > HX_LONGEST_SHORT_NAME) {
            to->flags |= HX_FILE_LONG_NAMES;
        }
    }
    if (header->layout.deep) {
        to->flags |= HX_FILE_DEEP;
    } else if (hx_is_tiled(&header->layout) && !multipart) {
        to->flags |= HX_FILE_TILED;
    }
    return put_name(to, "", error);
}

hexr_status hx_listing_write(const hx_listing *listing, const hexr_context *context, hx_buffer *out,
                             hexr_error *error)
{
    header_writer to = {context, out, HX_FILE_VERSION};
    const uint32_t preamble[2] = {HX_MAGIC, 0};
    const size_t start = out->size;
    HX_TRY(hx_buffer_append(out, context, preamble, sizeof preamble, error));
    for (uint32_t i = 0; i < listing->count; i++) {
        HX_TRY(put_header(&to, &listing->parts[i], listing->multipart, error));
    }
    if (listing->multipart) {
        to.flags |= HX_FILE_MULTIPART;
        HX_TRY(put_name(&to, "", error));
    }
    hx_store32(out->data + start + 4, to.flags);
    return HEXR_OK;
}
