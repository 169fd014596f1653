/* The public functions of base.h and io.h. */
#include "base/context.h"
#include "base/cpu.h"
#include "hexr/io.h"

#define TEXT(number) #number
#define VERSION_TEXT(major, minor, patch) TEXT(major) "." TEXT(minor) "." TEXT(patch)

const char *hexr_version(void)
{
    return VERSION_TEXT(HEXR_VERSION_MAJOR, HEXR_VERSION_MINOR, HEXR_VERSION_PATCH);
}

const char *hexr_cpu_name(void)
{
    return hx_cpu_name(hx_cpu_level());
}

const char *hexr_status_name(hexr_status status)
{
    static const char *const names[] = {
        [HEXR_OK] = "ok",
        [HEXR_ERROR_ARGUMENT] = "argument",
        [HEXR_ERROR_MEMORY] = "memory",
        [HEXR_ERROR_IO] = "io",
        [HEXR_ERROR_FORMAT] = "format",
        [HEXR_ERROR_CORRUPT] = "corrupt",
        [HEXR_ERROR_UNSUPPORTED] = "unsupported",
        [HEXR_ERROR_LIMIT] = "limit",
        [HEXR_ERROR_INCOMPLETE] = "incomplete",
        [HEXR_ERROR_NOT_FOUND] = "not_found",
        [HEXR_ERROR_OVERFLOW] = "overflow",
        [HEXR_ERROR_MISMATCH] = "mismatch",
        [HEXR_ERROR_CANCELLED] = "cancelled",
    };
    return (size_t)status < HX_COUNT(names) ? names[status] : "unknown";
}

void hexr_free(const hexr_context *context, void *memory)
{
    const hexr_context resolved = hx_context_resolve(context);
    hx_free(&resolved, memory);
}

uint32_t hexr_thread_count(const hexr_context *context)
{
    return context != NULL && context->threads > 0 ? context->threads : hx_cpu_cores();
}

hexr_source hexr_from_file(const char *path)
{
    return (hexr_source){.path = path};
}

hexr_source hexr_from_memory(const void *data, size_t size)
{
    /* No bytes at all are still an input, and get the error that an empty file does. */
    return (hexr_source){.data = size > 0 ? data : "", .size = size};
}

hexr_source hexr_from_stream(hexr_pull_fn pull, void *user)
{
    return (hexr_source){.pull = pull, .user = user};
}

hexr_source hexr_from_callback(hexr_read_fn read, void *user, uint64_t size)
{
    return (hexr_source){.read = read, .user = user, .size = size};
}

hexr_sink hexr_to_file(const char *path)
{
    return (hexr_sink){.path = path};
}

hexr_sink hexr_to_memory(hexr_buffer *buffer)
{
    if (buffer != NULL) {
        *buffer = (hexr_buffer){0};
    }
    return (hexr_sink){.buffer = buffer};
}

hexr_sink hexr_to_callback(hexr_write_fn write, void *user, bool seekable)
{
    return (hexr_sink){.write = write, .user = user, .seekable = seekable};
}
