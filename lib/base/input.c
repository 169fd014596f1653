/* An open hexr_source. */
#include "base/input.h"

#include "base/buffer.h"
#include "base/file.h"
#include "base/thread.h"

#include <inttypes.h>
#include <string.h>

enum {
    STREAM_STEP = 1 << 16,
    /* Holds all but the oddest header and offset table, and all of a file too small to matter. */
    STREAM_START = 4 << 20
};

/* Exactly one of `memory`, `file` and `source.read` supplies the bytes. A stream's are in memory,
 * and more come from `pipe` or `source.pull`. */
struct hx_input {
    hexr_context context;
    uint64_t size;
    const uint8_t *memory;
    hx_file *file;
    hexr_source source;
    hx_mutex read_mutex;

    hx_file *pipe;
    bool has_more;
    hx_buffer held;    /* the last bytes of a stream, up to `size` */
    uint64_t released; /* what comes before this need not be held */
    uint64_t handed;   /* how much has been handed over */
};

/* The offset of the first byte in memory. */
static uint64_t first_held(const hx_input *input)
{
    return input->held.data != NULL ? input->size - input->held.size : 0;
}

static hexr_status pull(hx_input *input, void *bytes, size_t capacity, size_t *got,
                        hexr_error *error)
{
    if (input->pipe != NULL) {
        return hx_file_read(input->pipe, 0, bytes, capacity, got, error);
    }
    return input->source.pull(input->source.user, bytes, capacity, got) && *got <= capacity
               ? HEXR_OK
               : HX_FAIL(error, HEXR_ERROR_IO, "reading failed at byte %" PRIu64, input->size);
}

/* Moving the rest down is worth it once that is the smaller part. */
static void drop_released(hx_input *input)
{
    const uint64_t first = first_held(input);
    const size_t count = (size_t)(HX_MIN(HX_MAX(input->released, first), input->size) - first);
    if (count > 0 && count >= input->held.size / 2) {
        input->held.size -= count;
        memmove(input->held.data, input->held.data + count, input->held.size);
    }
}

hexr_status hx_input_extend(hx_input *input, uint64_t size, hexr_error *error)
{
    hx_buffer *held = &input->held;
    while (input->has_more && input->size < size) {
        drop_released(input);
        HX_TRY(hx_buffer_reserve(held, &input->context, hx_add(held->size, STREAM_STEP), error));
        input->memory = held->data;
        size_t got = 0;
        HX_TRY(pull(input, held->data + held->size, STREAM_STEP, &got, error));
        held->size += got;
        input->size += got;
        input->has_more = got > 0;
    }
    return HEXR_OK;
}

void hx_input_release(hx_input *input, uint64_t offset)
{
    input->released = HX_MAX(input->released, offset);
}

bool hx_input_has_more(const hx_input *input)
{
    return input->has_more;
}

static hexr_status attach(hx_input *input, const hexr_source *source, uint64_t wanted,
                          hexr_error *error)
{
    if (source->path != NULL) {
        HX_TRY(hx_file_open(source->path, &input->context, &input->file, error));
        if (hx_file_seekable(input->file)) {
            input->size = hx_file_size(input->file);
            return HEXR_OK;
        }
        input->pipe = input->file;
        input->file = NULL;
    } else if (source->data != NULL || source->read != NULL) {
        input->size = source->size;
        input->memory = source->data;
        return HEXR_OK;
    } else if (source->pull == NULL) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "the source has no path, memory or callback");
    }
    input->has_more = true;
    return hx_input_extend(input, wanted, error);
}

static hexr_status open_input(hexr_source source, const hexr_context *context, uint64_t wanted,
                              hx_input **input, hexr_error *error)
{
    hx_input *opened = hx_alloc_zero(context, 1, sizeof *opened, error);
    if (opened == NULL) {
        hx_source_close(&source);
        return HEXR_ERROR_MEMORY;
    }
    opened->context = *context;
    opened->source = source;
    hx_mutex_init(&opened->read_mutex);
    const hexr_status status = attach(opened, &source, wanted, error);
    if (status != HEXR_OK) {
        hx_input_close(opened);
        return status;
    }
    *input = opened;
    return HEXR_OK;
}

hexr_status hx_input_open(hexr_source source, const hexr_context *context, hx_input **input,
                          hexr_error *error)
{
    return open_input(source, context, UINT64_MAX, input, error);
}

hexr_status hx_input_open_start(hexr_source source, const hexr_context *context, hx_input **input,
                                hexr_error *error)
{
    return open_input(source, context, STREAM_START, input, error);
}

void hx_input_close(hx_input *input)
{
    if (input != NULL) {
        hx_file_close(input->file);
        hx_file_close(input->pipe);
        hx_buffer_free(&input->held, &input->context);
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
    if (offset < input->released) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT,
                       "the stream has moved on, as it was opened to be read only once");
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
        memcpy(bytes, input->memory + (offset - first_held(input)), size);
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
        *bytes = input->memory + (offset - first_held(input));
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

/* First what is held, and then the rest as it comes. */
static bool pull_through(void *user, void *bytes, size_t capacity, size_t *size)
{
    hx_input *input = user;
    if (input->handed == input->size) {
        hx_buffer_free(&input->held, &input->context);
        return pull(input, bytes, capacity, size, NULL) == HEXR_OK;
    }
    *size = (size_t)HX_MIN(capacity, input->size - input->handed);
    memcpy(bytes, input->held.data + input->handed, *size);
    input->handed += *size;
    return true;
}

static void close_through(void *user)
{
    hx_input_close(user);
}

hexr_source hx_input_hand_over(hx_input *input)
{
    if (input->has_more) {
        return (hexr_source){.pull = pull_through, .close = close_through, .user = input};
    }
    /* A file opened again reports its own errors, and lets threads read at once. */
    return (hexr_source){.path = input->file != NULL ? input->source.path : NULL,
                         .data = input->memory,
                         .size = input->size,
                         .read = read_through,
                         .close = close_through,
                         .user = input};
}
