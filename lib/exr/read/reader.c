/* Opening a reader, and finding its parts. */
#include "exr/read/reader.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static void take_name(hexr_reader *reader, const char *path)
{
    if (path != NULL && reader->name[0] == '\0') {
        const char *name = path + strlen(path);
        while (name > path && name[-1] != '/' && name[-1] != '\\') {
            name--;
        }
        (void)snprintf(reader->name, sizeof reader->name, "%s", name);
    }
}

hexr_status hx_reader_new(const hexr_read_options *options, hexr_reader **reader, hexr_error *error)
{
    const hexr_read_options given = options != NULL ? *options : (hexr_read_options){0};
    const hexr_context context = hx_context_resolve(given.context);
    hx_narrowing how;
    HX_TRY(hx_narrowing_of(given.rounding, given.overflow, &how, error));
    hexr_reader *made = hx_alloc_zero(&context, 1, sizeof *made, error);
    if (made == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    made->context = context;
    take_name(made, given.name);
    made->allow_partial = given.allow_partial;
    made->read_once = given.read_once && !given.allow_partial;
    made->overflow = given.overflow;
    made->how = how;
    hx_scratch_init(&made->scratch, &made->context);
    hx_mutex_init(&made->progress_mutex);
    made->pool = hx_pool_new(&context, error);
    if (made->pool == NULL) {
        hexr_reader_close(made);
        return HEXR_ERROR_MEMORY;
    }
    *reader = made;
    return HEXR_OK;
}

hexr_status hx_reader_list_parts(hexr_reader *reader, hexr_error *error)
{
    const hx_listing *listing = &reader->listing;
    reader->parts = hx_alloc(&reader->context, listing->count, sizeof *reader->parts, error);
    if (reader->parts == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    uint64_t first_chunk = 0;
    for (uint32_t i = 0; i < listing->count; i++) {
        hexr_header *header = listing->parts[i].header;
        if (header != NULL) {
            reader->parts[reader->part_count++] = (hx_read_part){
                .id = {header, i, listing->multipart},
                .codec = hx_codec_find(header->layout.compression),
                .offsets = reader->offsets != NULL ? reader->offsets + first_chunk : NULL,
            };
            header->first_part = reader->parts[0].id.header;
        }
        first_chunk += listing->parts[i].chunk_count;
    }
    return reader->part_count > 0
               ? HEXR_OK
               : HX_FAIL(error, HEXR_ERROR_UNSUPPORTED, "no part of the file has a known type");
}

static hexr_status attach(hexr_reader *reader, hexr_source source, hexr_error *error)
{
    take_name(reader, source.path);
    const hexr_context *context = &reader->context;
    HX_TRY((reader->read_once ? hx_input_open_start : hx_input_open)(source, context,
                                                                     &reader->input, error));
    hexr_error own;
    hexr_error *first_error = hx_input_has_more(reader->input) ? &own : error;
    const hexr_status status =
        hx_listing_read(reader->input, context, &reader->listing, first_error);
    if (status != HEXR_OK && first_error == &own) {
        /* The header may go on past the start of the stream. */
        hx_listing_free(&reader->listing, context);
        HX_TRY(hx_input_extend(reader->input, UINT64_MAX, error));
        HX_TRY(hx_listing_read(reader->input, context, &reader->listing, error));
    } else {
        HX_TRY(status);
    }
    HX_TRY(hx_read_offsets(reader, error));
    return hx_reader_list_parts(reader, error);
}

hexr_status hexr_reader_open(hexr_source source, const hexr_read_options *options,
                             hexr_reader **reader, hexr_error *error)
{
    *reader = NULL;
    hexr_reader *opened = NULL;
    hexr_status status = hx_reader_new(options, &opened, error);
    if (status != HEXR_OK) {
        hx_source_close(&source);
        return status;
    }
    status = attach(opened, source, error);
    if (status != HEXR_OK) {
        hexr_reader_close(opened);
        return status;
    }
    *reader = opened;
    return HEXR_OK;
}

void hexr_reader_close(hexr_reader *reader)
{
    if (reader == NULL) {
        return;
    }
    const hexr_context *context = &reader->context;
    if (reader->provider.close != NULL) {
        reader->provider.close(reader->provider.user);
    }
    for (uint32_t i = 0; i < reader->part_count; i++) {
        hx_reader_rest(reader, i);
    }
    hx_pool_free(reader->borrows_pool ? NULL : reader->pool);
    hx_input_close(reader->input);
    hx_listing_free(&reader->listing, context);
    hx_scratch_destroy(&reader->scratch);
    hx_mutex_destroy(&reader->progress_mutex);
    hx_free(context, reader->parts);
    hx_free(context, reader->sorted != reader->offsets ? reader->sorted : NULL);
    hx_free(context, reader->offsets);
    hx_free(context, reader->format);
    hx_free(context, reader->positions);
    hx_free(context, reader);
}

const hexr_context *hexr_reader_context(const hexr_reader *reader)
{
    return &reader->context;
}

const char *hexr_reader_format(const hexr_reader *reader)
{
    return reader->format != NULL ? reader->format : "exr";
}

uint32_t hexr_reader_part_count(const hexr_reader *reader)
{
    return reader->part_count;
}

const hexr_header *hexr_reader_header(const hexr_reader *reader, uint32_t part)
{
    return part < reader->part_count ? reader->parts[part].id.header : NULL;
}

hexr_status hexr_reader_find_part(const hexr_reader *reader, const char *name, uint32_t *part,
                                  hexr_error *error)
{
    for (uint32_t i = 0; i < reader->part_count; i++) {
        const char *own = hexr_header_string(reader->parts[i].id.header, "name");
        if (own != NULL && strcmp(own, name) == 0) {
            *part = i;
            return HEXR_OK;
        }
    }
    const bool is_number = name[0] != '\0' && name[strspn(name, "0123456789")] == '\0';
    const uint64_t index = is_number ? strtoull(name, NULL, 10) : UINT64_MAX;
    if (index < reader->part_count) {
        *part = (uint32_t)index;
        return HEXR_OK;
    }
    hx_error_set(error, HEXR_ERROR_NOT_FOUND, "there is no part \"%s\"; the file has %s", name,
                 reader->part_count == 1 ? "only part" : "parts");
    for (uint32_t i = 0; i < reader->part_count; i++) {
        const char *own = hexr_header_string(reader->parts[i].id.header, "name");
        hx_error_append(error, "%s %" PRIu32, i > 0 ? "," : "", i);
        if (own != NULL) {
            hx_error_append(error, " \"%s\"", own);
        }
    }
    return HEXR_ERROR_NOT_FOUND;
}

hexr_status hx_reader_readable_part(const hexr_reader *reader, uint32_t index, hx_read_part **part,
                                    hexr_error *error)
{
    if (index >= reader->part_count) {
        return HX_FAIL(error, HEXR_ERROR_NOT_FOUND,
                       "there is no part %" PRIu32 "; the file has %" PRIu32, index,
                       reader->part_count);
    }
    *part = &reader->parts[index];
    if (reader->input != NULL && !(*part)->codec->info.supported) {
        return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED, "hexr cannot decode %s compression",
                       (*part)->codec->info.name);
    }
    return HEXR_OK;
}

hx_pace hx_reader_pace(const hexr_reader *reader, const hx_read_part *part, const hx_level *level)
{
    const uint32_t batch = reader->input != NULL ? part->codec->batch : 1;
    return hx_pace_of(part->id.header, level, batch, hx_pool_threads(reader->pool));
}

void hx_reader_rest(hexr_reader *reader, uint32_t part)
{
    hx_ahead_drop(reader->parts[part].ahead, &reader->context);
    hx_free(&reader->context, reader->parts[part].ahead);
    reader->parts[part].ahead = NULL;
}

void hx_reader_borrow_pool(hexr_reader *reader, hx_pool *pool)
{
    hx_pool_free(reader->pool);
    reader->pool = pool;
    reader->borrows_pool = true;
}
