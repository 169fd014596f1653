/* Reading a file's headers, as tolerantly as OpenEXR does. */
#include "exr/header/header.h"

#include "base/bytes.h"
#include "exr/geometry.h"

#include <inttypes.h>
#include <stdlib.h>

enum { FIRST_READ = 1024, PREAMBLE_SIZE = 8 };

typedef struct record {
    const char *name, *type_name;
    const uint8_t *bytes;
    uint32_t size;
} record;

/* Returns false at the empty name that ends a header, and on an overrun. */
static bool take_record(hx_cursor *cursor, record *out)
{
    *out = (record){.name = hx_take_text(cursor)};
    if (out->name == NULL || out->name[0] == '\0') {
        return false;
    }
    out->type_name = hx_take_text(cursor);
    out->size = hx_take32(cursor);
    out->bytes = hx_take(cursor, out->size);
    return !cursor->overrun;
}

/* Walks the headers without decoding them, to count them and find their end. */
static void skim(hx_cursor *cursor, bool multipart, uint64_t *count, record *last)
{
    *count = 0;
    do {
        while (take_record(cursor, last)) {
        }
        ++*count;
    } while (multipart && cursor->left > 0 && *cursor->at != 0);
    (void)hx_take(cursor, multipart);
}

/* The headers do not state their length, so ever more is read until it holds their end. */
static hexr_status fetch_headers(hx_input *input, const hexr_context *context, hx_buffer *bytes,
                                 hx_listing *listing, hexr_error *error)
{
    const uint64_t available = hx_input_size(input) - PREAMBLE_SIZE;
    for (uint64_t wanted = FIRST_READ;; wanted *= 2) {
        const uint64_t size = HX_MIN(wanted, available);
        HX_TRY(hx_buffer_reserve(bytes, context, size, error));
        HX_TRY(hx_input_read(input, PREAMBLE_SIZE + bytes->size, bytes->data + bytes->size,
                             (size_t)size - bytes->size, error));
        bytes->size = (size_t)size;

        hx_cursor cursor = hx_cursor_over(bytes->data, bytes->size);
        uint64_t count = 0;
        record last;
        skim(&cursor, listing->multipart, &count, &last);
        if (cursor.overrun && last.size > HX_MIN(available, INT32_MAX)) {
            return HX_FAIL(error, HEXR_ERROR_CORRUPT,
                           "attribute \"%.255s\" claims %" PRId32 " bytes, which the file lacks",
                           last.name, (int32_t)last.size);
        }
        if (cursor.overrun && size == available) {
            return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the file is cut off inside its header");
        }
        HX_TRY(HX_CHECK_LIMIT(context, header_bytes, size - cursor.left,
                              "the size of the header, at least,", error));
        HX_TRY(HX_CHECK_LIMIT(context, parts, count, "the number of parts", error));
        if (!cursor.overrun) {
            listing->count = (uint32_t)count;
            listing->end = PREAMBLE_SIZE + size - cursor.left;
            return HEXR_OK;
        }
    }
}

static int compare_attributes(const void *left, const void *right)
{
    const hx_attribute *a = *(hx_attribute *const *)left;
    const hx_attribute *b = *(hx_attribute *const *)right;
    const int order = strcmp(a->view.name, b->view.name);
    return order != 0 ? order : (a->arrival > b->arrival) - (a->arrival < b->arrival);
}

/* Of attributes with one name the last counts, except for these. */
static bool first_counts(const char *name)
{
    return strcmp(name, "name") == 0 || strcmp(name, "type") == 0 || strcmp(name, "version") == 0 ||
           strcmp(name, "chunkCount") == 0;
}

static void sort_and_drop_repeats(hexr_header *header)
{
    hx_attribute **all = hx_header_attributes(header);
    const size_t count = hexr_header_attribute_count(header);
    if (count == 0) {
        return;
    }
    qsort(all, count, sizeof(hx_attribute *), compare_attributes);
    size_t last = 0;
    for (size_t i = 1; i < count; i++) {
        if (strcmp(all[last]->view.name, all[i]->view.name) != 0) {
            all[++last] = all[i];
        } else if (first_counts(all[i]->view.name)) {
            hx_free(&header->context, all[i]);
        } else {
            hx_free(&header->context, all[last]);
            all[last] = all[i];
        }
    }
    header->attributes.size = (last + 1) * sizeof(hx_attribute *);
}

/* OpenEXR drops a tile description with an unknown mode, which harms only a tiled part. */
static bool is_dropped(const record *each)
{
    return strcmp(each->type_name, "tiledesc") == 0 && each->size == 9 &&
           !hx_is_tile_mode(each->bytes[8]);
}

static hexr_status take_attributes(hx_cursor *cursor, hexr_header *header, hexr_error *error)
{
    const hexr_context *context = &header->context;
    hx_buffer *list = &header->attributes;
    for (record each; take_record(cursor, &each);) {
        if (is_dropped(&each)) {
            continue;
        }
        HX_TRY(hx_check_name(each.name, "an attribute's name", error));
        HX_TRY(hx_check_name(each.type_name, "an attribute's type", error));
        HX_TRY(hx_buffer_reserve(list, context, list->size + sizeof(hx_attribute *), error));
        const size_t index = hexr_header_attribute_count(header);
        hx_attribute **slot = &hx_header_attributes(header)[index];
        HX_TRY(hx_attribute_decode(context, each.name, each.type_name, each.bytes, each.size, slot,
                                   error));
        (*slot)->arrival = index;
        list->size += sizeof(hx_attribute *);
        HX_TRY(hx_check_attribute(&(*slot)->view, error));
    }
    return HEXR_OK;
}

/* Repeated channel lists add up. */
static hexr_status gather_channels(hexr_header *header, hexr_error *error)
{
    hx_buffer all = {0};
    hexr_status status = HEXR_OK;
    for (size_t i = 0; i < hexr_header_attribute_count(header) && status == HEXR_OK; i++) {
        const hexr_attribute *each = hexr_header_attribute(header, i);
        if (each->type == HEXR_ATTRIBUTE_CHANNEL_LIST && strcmp(each->name, "channels") == 0) {
            const hexr_channel_list *list = &each->value.channel_list;
            status = hx_buffer_append(&all, &header->context, list->items,
                                      list->count * sizeof(hexr_channel), error);
        }
    }
    if (status == HEXR_OK) {
        status = hexr_header_set_channels(header, (const void *)all.data,
                                          all.size / sizeof(hexr_channel), error);
    }
    hx_buffer_free(&all, &header->context);
    return status;
}

/* Overwrites `wanted`, which holds a name, a type and the default, with the header's. */
static hexr_status fetch(const hexr_header *header, hexr_attribute *wanted, hexr_error *error)
{
    const hexr_attribute *found = hexr_header_find(header, wanted->name);
    if (found != NULL && found->type != wanted->type) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT, "attribute \"%s\" must be of type %s",
                       wanted->name, hexr_attribute_type_name(wanted));
    }
    if (found != NULL) {
        *wanted = *found;
    }
    return HEXR_OK;
}

static hexr_status fetch_window(const hexr_header *header, const char *name, hexr_box *window,
                                hexr_error *error)
{
    hexr_attribute box = {name, HEXR_ATTRIBUTE_BOX2I, {.ints = {0, 0, 63, 63}}};
    HX_TRY(fetch(header, &box, error));
    const int32_t *ends = box.value.ints;
    const int64_t width = (int64_t)ends[2] - ends[0] + 1;
    const int64_t height = (int64_t)ends[3] - ends[1] + 1;
    if (width < 1 || height < 1) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT, "attribute \"%s\" ends before it starts", name);
    }
    *window = (hexr_box){ends[0], ends[1], (uint32_t)HX_MIN(width, UINT32_MAX),
                         (uint32_t)HX_MIN(height, UINT32_MAX)};
    return HEXR_OK;
}

static hexr_status fetch_layout(hexr_header *header, bool deep, bool tiled, hexr_error *error)
{
    hexr_layout layout = {.deep = deep};
    hexr_attribute compression = {
        "compression", HEXR_ATTRIBUTE_COMPRESSION, {.code = HEXR_COMPRESSION_ZIP - 1}};
    hexr_attribute order = {.name = "lineOrder", .type = HEXR_ATTRIBUTE_LINE_ORDER};
    hexr_attribute tiles = {.name = "tiles", .type = HEXR_ATTRIBUTE_TILE_DESCRIPTION};
    hexr_attribute version = {"version", HEXR_ATTRIBUTE_INT, {.ints = {1}}};
    HX_TRY(fetch_window(header, "dataWindow", &layout.data_window, error));
    HX_TRY(fetch_window(header, "displayWindow", &layout.display_window, error));
    HX_TRY(fetch(header, &compression, error));
    HX_TRY(fetch(header, &order, error));
    HX_TRY(tiled ? fetch(header, &tiles, error) : HEXR_OK);
    HX_TRY(deep ? fetch(header, &version, error) : HEXR_OK);

    layout.compression = (hexr_compression)(compression.value.code + 1);
    if (hx_codec_find(layout.compression) == NULL) {
        return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED, "compression code %d is unknown",
                       compression.value.code);
    }
    if (order.value.code <= HEXR_LINES_RANDOM) {
        layout.line_order = (hexr_line_order)order.value.code;
    }
    layout.tiling = tiles.value.tiling;
    if (tiled && !hx_is_tiled(&layout)) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT,
                       "the part is tiled but has no tile size, or an unknown level mode");
    }
    if (version.value.ints[0] != 1) {
        return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED, "deep data version %" PRId32 " is unknown",
                       version.value.ints[0]);
    }
    return hexr_header_set_layout(header, &layout, error);
}

static bool parse_part_type(const char *type, bool *deep, bool *tiled)
{
    for (uint32_t kind = 0; kind < 4; kind++) {
        *deep = kind / 2 != 0;
        *tiled = kind % 2 != 0;
        if (strcmp(type, hx_part_type_name(*deep, *tiled)) == 0) {
            return true;
        }
    }
    return false;
}

/* Other parts stay readable as long as this one's offset table can be skipped. */
static hexr_status leave_out(hx_listed_part *part, const char *type, bool multipart,
                             hexr_error *error)
{
    hexr_attribute count = {"chunkCount", HEXR_ATTRIBUTE_INT, {.ints = {-1}}};
    HX_TRY(fetch(part->header, &count, error));
    if (!multipart || count.value.ints[0] < 0) {
        return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED, "the part type \"%s\" is unknown", type);
    }
    hx_warn(&part->header->context, "left out part \"%s\", whose type \"%s\" is unknown",
            hexr_header_string(part->header, "name"), type);
    part->chunk_count = (uint64_t)count.value.ints[0];
    hexr_header_free(part->header);
    part->header = NULL;
    return HEXR_OK;
}

static void drop_structural(hexr_header *header)
{
    header->states_type = hx_header_find(header, "type") != NULL;
    header->states_chunk_count = hx_header_find(header, "chunkCount") != NULL;
    for (size_t i = hexr_header_attribute_count(header); i-- > 0;) {
        const char *name = hexr_header_attribute(header, i)->name;
        if (hx_is_structural(name, header->layout.deep)) {
            (void)hexr_header_remove(header, name);
        }
    }
}

static hexr_status take_part(hx_cursor *cursor, uint32_t flags, hx_listed_part *part,
                             hexr_error *error)
{
    hexr_header *header = part->header;
    HX_TRY(take_attributes(cursor, header, error));
    HX_TRY(gather_channels(header, error));
    sort_and_drop_repeats(header);

    /* In a plain file the flag decides, since old tools copied "type" blindly. */
    const bool multipart = (flags & HX_FILE_MULTIPART) != 0;
    bool tiled = (flags & HX_FILE_TILED) != 0;
    bool deep = false;
    if (multipart || (flags & HX_FILE_DEEP) != 0) {
        const char *type = hexr_header_string(header, "type");
        if (type == NULL || (multipart && hexr_header_string(header, "name") == NULL)) {
            return HX_FAIL(error, HEXR_ERROR_CORRUPT, "attribute \"%s\" is missing",
                           type == NULL ? "type" : "name");
        }
        if (!parse_part_type(type, &deep, &tiled)) {
            return leave_out(part, type, multipart, error);
        }
    }
    HX_TRY(fetch_layout(header, deep, tiled, error));
    HX_TRY(hx_check_channels(header, error));
    drop_structural(header);
    part->chunk_count = hx_chunk_count(&header->layout);
    return hx_header_add_defaults(header, error);
}

static hexr_status take_parts(hx_cursor *cursor, uint32_t flags, const hexr_context *context,
                              hx_listing *listing, hexr_error *error)
{
    listing->parts = hx_alloc_zero(context, listing->count, sizeof *listing->parts, error);
    if (listing->parts == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    for (uint32_t i = 0; i < listing->count; i++) {
        hx_listed_part *part = &listing->parts[i];
        part->header = hx_header_empty(context, error);
        hexr_status status =
            part->header ? take_part(cursor, flags, part, error) : HEXR_ERROR_MEMORY;
        if (status == HEXR_OK && part->header != NULL && listing->parts[0].header != NULL) {
            status = hx_check_shared(listing->parts[0].header, part->header, error);
        }
        if (status != HEXR_OK) {
            if (listing->multipart) {
                hx_error_prefix(error, "part %" PRIu32, i);
            }
            return hx_error_recast(error, status, HEXR_ERROR_ARGUMENT, HEXR_ERROR_CORRUPT);
        }
    }
    return HEXR_OK;
}

static hexr_status read_preamble(hx_input *input, uint32_t *flags, hexr_error *error)
{
    uint8_t bytes[PREAMBLE_SIZE] = {0};
    const size_t size = (size_t)HX_MIN(hx_input_size(input), sizeof bytes);
    HX_TRY(hx_input_read(input, 0, bytes, size, error));
    if (hx_load32(bytes) != HX_MAGIC) {
        return HX_FAIL(error, HEXR_ERROR_FORMAT,
                       size == 0 ? "the file is empty" : "not an OpenEXR file");
    }
    if (hx_input_size(input) <= sizeof bytes) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the file is cut off before its header");
    }
    *flags = hx_load32(bytes + 4);
    const uint32_t options = HX_FILE_TILED | HX_FILE_LONG_NAMES | HX_FILE_DEEP | HX_FILE_MULTIPART;
    if ((*flags & ~options) != HX_FILE_VERSION) {
        return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED,
                       "OpenEXR file version %" PRIu32 " with flags 0x%" PRIx32 " is unknown",
                       *flags & HX_FILE_VERSION_MASK, *flags & ~(uint32_t)HX_FILE_VERSION_MASK);
    }
    if ((*flags & HX_FILE_TILED) != 0 && (*flags & (HX_FILE_DEEP | HX_FILE_MULTIPART)) != 0) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT,
                       "the file is flagged both as one flat tiled part and as deep or multi-part");
    }
    return HEXR_OK;
}

hexr_status hx_listing_read(hx_input *input, const hexr_context *context, hx_listing *listing,
                            hexr_error *error)
{
    *listing = (hx_listing){0};
    uint32_t flags = 0;
    HX_TRY(read_preamble(input, &flags, error));
    listing->multipart = (flags & HX_FILE_MULTIPART) != 0;
    hx_buffer bytes = {0};
    hexr_status status = fetch_headers(input, context, &bytes, listing, error);
    if (status == HEXR_OK) {
        hx_cursor cursor = hx_cursor_over(bytes.data, bytes.size);
        status = take_parts(&cursor, flags, context, listing, error);
    }
    hx_buffer_free(&bytes, context);
    return status;
}

void hx_listing_free(hx_listing *listing, const hexr_context *context)
{
    for (uint32_t i = 0; listing->parts != NULL && i < listing->count; i++) {
        hexr_header_free(listing->parts[i].header);
    }
    hx_free(context, listing->parts);
    *listing = (hx_listing){0};
}
