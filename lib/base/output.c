/* An open hexr_sink. */
#include "base/output.h"

#include "base/buffer.h"
#include "base/file.h"

#include <inttypes.h>
#include <string.h>

/* Appends are gathered up to this size; those of a quarter of it go straight out. */
enum { GATHER_SIZE = 1 << 18 };

/* What must wait for the commit moves to a temporary file when it grows past this. */
enum { MOST_IN_MEMORY = 4 << 20 };

struct hx_output {
    hexr_context context;
    hexr_sink sink;
    hx_file *file;
    hx_file *temporary; /* takes the sink's place until the commit */
    bool in_memory;     /* `pending` does that */
    bool may_leave_memory;
    uint64_t flushed; /* the offset of the first byte of `pending` */
    hx_buffer pending;
};

static hexr_status send_to_sink(hx_output *output, uint64_t offset, const void *bytes, size_t size,
                                hexr_error *error)
{
    if (output->file != NULL) {
        return hx_file_write(output->file, offset, bytes, size, error);
    }
    if (size > 0 && !output->sink.write(output->sink.user, offset, bytes, size)) {
        return HX_FAIL(error, HEXR_ERROR_IO, "writing failed at byte %" PRIu64, offset);
    }
    return HEXR_OK;
}

static hexr_status send(hx_output *output, uint64_t offset, const void *bytes, size_t size,
                        hexr_error *error)
{
    return output->temporary != NULL ? hx_file_write(output->temporary, offset, bytes, size, error)
                                     : send_to_sink(output, offset, bytes, size, error);
}

static hexr_status flush(hx_output *output, hexr_error *error)
{
    HX_TRY(send(output, output->flushed, output->pending.data, output->pending.size, error));
    output->flushed += output->pending.size;
    output->pending.size = 0;
    return HEXR_OK;
}

static hexr_status attach(hx_output *output, hx_output_access access, hexr_error *error)
{
    const hexr_sink *sink = &output->sink;
    hx_output_access offered = HX_OUTPUT_APPEND;
    if (sink->path != NULL) {
        HX_TRY(hx_file_create(sink->path, &output->context, &output->file, error));
        offered = hx_file_seekable(output->file) ? HX_OUTPUT_READ_BACK : HX_OUTPUT_APPEND;
    } else if (sink->write != NULL) {
        offered = sink->seekable ? HX_OUTPUT_PATCH : HX_OUTPUT_APPEND;
    } else if (sink->buffer == NULL) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "the sink has no path, buffer or callback");
    }
    output->in_memory = sink->buffer != NULL || offered < access;
    output->may_leave_memory = output->in_memory && sink->buffer == NULL;
    return HEXR_OK;
}

hexr_status hx_output_open(hexr_sink sink, hx_output_access access, const hexr_context *context,
                           hx_output **output, hexr_error *error)
{
    hx_output *opened = hx_alloc(context, 1, sizeof *opened, error);
    if (opened == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    *opened = (hx_output){.context = *context, .sink = sink};
    const hexr_status status = attach(opened, access, error);
    if (status != HEXR_OK) {
        hx_output_close(opened);
        return status;
    }
    *output = opened;
    return HEXR_OK;
}

hexr_status hx_output_open_temporary(const hexr_context *context, hx_output **output,
                                     hexr_error *error)
{
    *output = hx_alloc(context, 1, sizeof **output, error);
    if (*output == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    **output = (hx_output){.context = *context, .in_memory = true, .may_leave_memory = true};
    return HEXR_OK;
}

bool hx_output_ends_in_memory(const hx_output *output)
{
    return output->sink.buffer != NULL;
}

void hx_output_close(hx_output *output)
{
    if (output != NULL) {
        hx_file_close(output->file);
        hx_file_close(output->temporary);
        hx_buffer_free(&output->pending, &output->context);
        hx_free(&output->context, output);
    }
}

void hx_output_expect(hx_output *output, uint64_t size)
{
    /* Pages that are never touched cost nothing, and failing here costs only the regrowth. */
    if (hx_output_ends_in_memory(output)) {
        (void)hx_buffer_reserve(&output->pending, &output->context, size, NULL);
    }
}

static void leave_memory(hx_output *output)
{
    output->may_leave_memory = false;
    output->temporary = hx_file_temporary(&output->context);
    if (output->temporary != NULL && flush(output, NULL) == HEXR_OK) {
        output->in_memory = false;
        hx_buffer_free(&output->pending, &output->context);
    } else {
        hx_file_close(output->temporary);
        output->temporary = NULL;
    }
}

/* For when the temporary file's disk is full. */
static hexr_status return_to_memory(hx_output *output, hexr_error *error)
{
    hx_buffer *pending = &output->pending;
    HX_TRY(hx_buffer_reserve(pending, &output->context, hx_output_size(output), error));
    memmove(pending->data + output->flushed, pending->data, pending->size);
    pending->size += (size_t)output->flushed;
    size_t got = 0;
    const hexr_status status =
        hx_file_read(output->temporary, 0, pending->data, (size_t)output->flushed, &got, error);
    hx_file_close(output->temporary);
    output->temporary = NULL;
    output->in_memory = true;
    output->flushed = 0;
    return status;
}

/* Sends what is pending, and then these bytes. If it returns to memory instead, they are left out.
 */
static hexr_status write_out(hx_output *output, uint64_t offset, const void *bytes, size_t size,
                             hexr_error *error)
{
    hexr_error *own = output->temporary != NULL ? NULL : error;
    hexr_status status = flush(output, own);
    if (status == HEXR_OK && size > 0) {
        status = send(output, offset, bytes, size, own);
    }
    if (status != HEXR_OK) {
        return output->temporary != NULL ? return_to_memory(output, error) : status;
    }
    output->flushed = HX_MAX(output->flushed, hx_add(offset, size));
    return HEXR_OK;
}

hexr_status hx_output_append(hx_output *output, const void *bytes, size_t size, hexr_error *error)
{
    if (output->in_memory || size >= GATHER_SIZE / 4) {
        return hx_output_patch(output, hx_output_size(output), bytes, size, error);
    }
    if (output->pending.size + size > GATHER_SIZE) {
        HX_TRY(write_out(output, 0, NULL, 0, error));
    }
    return hx_buffer_append(&output->pending, &output->context, bytes, size, error);
}

hexr_status hx_output_patch(hx_output *output, uint64_t offset, const void *bytes, size_t size,
                            hexr_error *error)
{
    const uint64_t end = hx_add(offset, size);
    if (output->may_leave_memory && end > MOST_IN_MEMORY) {
        leave_memory(output);
    }
    HX_TRY(output->in_memory ? HEXR_OK : write_out(output, offset, bytes, size, error));
    if (!output->in_memory) {
        return HEXR_OK;
    }
    HX_TRY(hx_buffer_reserve(&output->pending, &output->context, end, error));
    if (size > 0) {
        memcpy(output->pending.data + offset, bytes, size);
        output->pending.size = HX_MAX(output->pending.size, (size_t)end);
    }
    return HEXR_OK;
}

uint64_t hx_output_size(const hx_output *output)
{
    return output->flushed + output->pending.size;
}

hexr_status hx_output_read(hx_output *output, uint64_t offset, void *bytes, size_t size,
                           hexr_error *error)
{
    if (!output->in_memory && output->pending.size > 0) {
        HX_TRY(write_out(output, 0, NULL, 0, error));
    }
    if (output->in_memory) {
        memcpy(bytes, output->pending.data + offset, size);
        return HEXR_OK;
    }
    size_t got = 0;
    hx_file *file = output->temporary != NULL ? output->temporary : output->file;
    HX_TRY(hx_file_read(file, offset, bytes, size, &got, error));
    return got == size ? HEXR_OK : HX_FAIL(error, HEXR_ERROR_IO, "the output has shrunk");
}

static bool read_back(void *user, uint64_t offset, void *bytes, size_t size)
{
    return hx_output_read(user, offset, bytes, size, NULL) == HEXR_OK;
}

hexr_status hx_output_as_source(hx_output *output, hexr_source *source, hexr_error *error)
{
    HX_TRY(output->in_memory ? HEXR_OK : write_out(output, 0, NULL, 0, error));
    *source = output->in_memory
                  ? (hexr_source){.data = output->pending.data, .size = output->pending.size}
                  : (hexr_source){.read = read_back, .user = output, .size = output->flushed};
    return HEXR_OK;
}

static hexr_status copy_to_sink(hx_output *output, hexr_error *error)
{
    HX_TRY(hx_buffer_reserve(&output->pending, &output->context, GATHER_SIZE, error));
    for (uint64_t offset = 0; offset < output->flushed; offset += GATHER_SIZE) {
        const size_t size = (size_t)HX_MIN(output->flushed - offset, GATHER_SIZE);
        HX_TRY(hx_output_read(output, offset, output->pending.data, size, error));
        HX_TRY(send_to_sink(output, offset, output->pending.data, size, error));
    }
    return HEXR_OK;
}

hexr_status hx_output_commit(hx_output *output, hexr_error *error)
{
    if (output->sink.buffer != NULL) {
        *output->sink.buffer = (hexr_buffer){output->pending.data, output->pending.size};
        output->flushed = output->pending.size;
        output->pending = (hx_buffer){0};
        return HEXR_OK;
    }
    HX_TRY(output->temporary != NULL ? write_out(output, 0, NULL, 0, error) : HEXR_OK);
    HX_TRY(output->temporary != NULL ? copy_to_sink(output, error) : flush(output, error));
    return output->file != NULL ? hx_file_commit(output->file, error) : HEXR_OK;
}
