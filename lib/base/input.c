/* An open hexr_source. */
#include "base/input.h"

#include "base/buffer.h"
#include "base/file.h"
#include "base/thread.h"

#include <inttypes.h>
#include <string.h>

enum { PIPE_STEP = 1 << 16 };

/* Exactly one of `memory`, `file` and `source.read` supplies the bytes. */
struct hx_input {
    hexr_context context;
    uint64_t size;
    const uint8_t *memory;
    hx_file *file;
    hexr_source source;
    hx_mutex read_mutex;
    hx_buffer drained; /* what a pipe held */
};

static hexr_status drain(hx_input *input, hexr_error *error)
{
    hx_buffer *buffer = &input->drained;
    size_t got = 0;
    do {
        HX_TRY(hx_buffer_reserve(buffer, &input->context, hx_add(buffer->size, PIPE_STEP), error));
        HX_TRY(hx_file_read(input->file, 0, buffer->data + buffer->size, PIPE_STEP, &got, error));
        buffer->size += got;
    } while (got == PIPE_STEP);
    hx_file_close(input->file);
    input->file = NULL;
    input->memory = buffer->data;
    input->size = buffer->size;
    return HEXR_OK;
}

static hexr_status attach(hx_input *input, const hexr_source *source, hexr_error *error)
{
    if (source->path != NULL) {
        HX_TRY(hx_file_open(source->path, &input->context, &input->file, error));
        input->size = hx_file_size(input->file);
        return hx_file_seekable(input->file) ? HEXR_OK : drain(input, error);
    }
    if (source->data == NULL && source->read == NULL) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "the source has no path, memory or callback");
    }
    input->size = source->size;
    input->memory = source->data;
    return HEXR_OK;
}

hexr_status hx_input_open(hexr_source source, const hexr_context *context, hx_input **input,
                          hexr_error *error)
{
    hx_input *opened = hx_alloc_zero(context, 1, sizeof *opened, error);
    if (opened == NULL) {
        hx_source_close(&source);
        return HEXR_ERROR_MEMORY;
    }
    opened->context = *context;
    opened->source = source;
    hx_mutex_init(&opened->read_mutex);
    const hexr_status status = attach(opened, &source, error);
    if (status != HEXR_OK) {
        hx_input_close(opened);
        return status;
    }
    *input = opened;
    return HEXR_OK;
}

void hx_input_close(hx_input *input)
{
    if (input != NULL) {
        hx_file_close(input->file);
        hx_buffer_free(&input->drained, &input->context);
        hx_mutex_destroy(&input->read_mutex);
        const hexr_source source = input->source;
        hx_free(&input->context, input);
        hx_source_close(&source);
    }
}

uint64_t hx_input_size(const hx_input *input)
{
    return input->size;
}

const uint8_t *hx_input_memory(const hx_input *input)
{
    return input->memory;
}

static hexr_status check_range(const hx_input *input, uint64_t offset, uint64_t size,
                               hexr_error *error)
{
    if (hx_add(offset, size) > input->size) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the file is cut off after %" PRIu64 " bytes",
                       input->size);
    }
    return HEXR_OK;
}

hexr_status hx_input_read(hx_input *input, uint64_t offset, void *bytes, size_t size,
                          hexr_error *error)
{
    HX_TRY(check_range(input, offset, size, error));
    if (size == 0) {
        return HEXR_OK;
    }
    if (input->memory != NULL) {
        memcpy(bytes, input->memory + offset, size);
        return HEXR_OK;
    }
    if (input->file != NULL) {
        size_t got = 0;
        HX_TRY(hx_file_read(input->file, offset, bytes, size, &got, error));
        return got == size ? HEXR_OK
                           : HX_FAIL(error, HEXR_ERROR_IO, "the file shrank while it was read");
    }
    hx_lock(&input->read_mutex);
    const bool done = input->source.read(input->source.user, offset, bytes, size);
    hx_unlock(&input->read_mutex);
    return done ? HEXR_OK
                : HX_FAIL(error, HEXR_ERROR_IO, "reading failed at byte %" PRIu64, offset);
}

hexr_status hx_input_view(hx_input *input, uint64_t offset, uint64_t size, hx_scratch *scratch,
                          const uint8_t **bytes, hexr_error *error)
{
    HX_TRY(check_range(input, offset, size, error));
    if (input->memory != NULL && input->size - offset - size >= HX_PADDING) {
        *bytes = input->memory + offset;
        return HEXR_OK;
    }
    uint8_t *copy = hx_scratch_take(scratch, size, 1, error);
    if (copy == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    memset(copy + size, 0, HX_PADDING);
    *bytes = copy;
    return hx_input_read(input, offset, copy, (size_t)size, error);
}

static bool read_through(void *user, uint64_t offset, void *bytes, size_t size)
{
    return hx_input_read(user, offset, bytes, size, NULL) == HEXR_OK;
}

static void close_through(void *user)
{
    hx_input_close(user);
}

hexr_source hx_input_hand_over(hx_input *input)
{
    /* A file opened again reports its own errors, and lets threads read at once. */
    return (hexr_source){.path = input->file != NULL ? input->source.path : NULL,
                         .data = input->memory,
                         .size = input->size,
                         .read = read_through,
                         .close = close_through,
                         .user = input};
}
