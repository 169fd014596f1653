/* An open hexr_sink. */
#include "base/output.h"

#include "base/buffer.h"
#include "base/file.h"

#include <inttypes.h>
#include <string.h>

/* Appends are gathered up to this size; those of a quarter of it go straight out. */
enum { GATHER_SIZE = 1 << 18 };

struct hx_output {
    hexr_context context;
    hexr_sink sink;
    hx_file *file;
    bool in_memory;   /* nothing goes out before the commit */
    uint64_t flushed; /* the offset of the first byte of `pending` */
    hx_buffer pending;
};

static hexr_status send(hx_output *output, uint64_t offset, const void *bytes, size_t size,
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

void hx_output_close(hx_output *output)
{
    if (output != NULL) {
        hx_file_close(output->file);
        hx_buffer_free(&output->pending, &output->context);
        hx_free(&output->context, output);
    }
}

void hx_output_expect(hx_output *output, uint64_t size)
{
    /* Pages that are never touched cost nothing, and failing here costs only the regrowth. */
    if (output->in_memory) {
        (void)hx_buffer_reserve(&output->pending, &output->context, size, NULL);
    }
}

hexr_status hx_output_append(hx_output *output, const void *bytes, size_t size, hexr_error *error)
{
    if (!output->in_memory) {
        if (size >= GATHER_SIZE / 4) {
            return hx_output_patch(output, hx_output_size(output), bytes, size, error);
        }
        if (output->pending.size + size > GATHER_SIZE) {
            HX_TRY(flush(output, error));
        }
    }
    return hx_buffer_append(&output->pending, &output->context, bytes, size, error);
}

hexr_status hx_output_patch(hx_output *output, uint64_t offset, const void *bytes, size_t size,
                            hexr_error *error)
{
    const uint64_t end = hx_add(offset, size);
    if (!output->in_memory) {
        HX_TRY(flush(output, error));
        output->flushed = HX_MAX(output->flushed, end);
        return send(output, offset, bytes, size, error);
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

static bool read_back(void *user, uint64_t offset, void *bytes, size_t size)
{
    size_t got = 0;
    return hx_file_read(user, offset, bytes, size, &got, NULL) == HEXR_OK && got == size;
}

hexr_status hx_output_as_source(hx_output *output, hexr_source *source, hexr_error *error)
{
    if (output->in_memory) {
        *source = (hexr_source){.data = output->pending.data, .size = output->pending.size};
        return HEXR_OK;
    }
    HX_TRY(flush(output, error));
    *source = (hexr_source){.read = read_back, .user = output->file, .size = output->flushed};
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
    HX_TRY(flush(output, error));
    return output->file != NULL ? hx_file_commit(output->file, error) : HEXR_OK;
}
