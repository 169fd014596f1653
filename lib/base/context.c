/* The caller's context with its defaults filled in: allocation, limits and progress. */
#include "base/context.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static void *allocate_from_heap(void *user, size_t size)
{
    (void)user;
    return malloc(size);
}

static void release_to_heap(void *user, void *memory)
{
    (void)user;
    free(memory);
}

static void default_to(uint64_t *limit, uint32_t power_of_two)
{
    if (*limit == 0) {
        *limit = UINT64_C(1) << power_of_two;
    }
}

hexr_context hx_context_resolve(const hexr_context *given)
{
    hexr_context context = given != NULL ? *given : (hexr_context){0};
    if (context.allocator.allocate == NULL) {
        context.allocator = (hexr_allocator){allocate_from_heap, release_to_heap, NULL};
    }
    default_to(&context.limits.dimension, 24);
    default_to(&context.limits.pixels, 36);
    default_to(&context.limits.channels, 14);
    default_to(&context.limits.parts, 14);
    default_to(&context.limits.header_bytes, 28);
    default_to(&context.limits.deep_samples, 28);
    default_to(&context.limits.memory, 34);
    return context;
}

void *hx_alloc(const hexr_context *context, uint64_t count, uint64_t size, hexr_error *error)
{
    const uint64_t bytes = hx_mul(count, size);
    if (HX_CHECK_LIMIT(context, memory, bytes, "the memory needed, in bytes,", error) != HEXR_OK) {
        if (error != NULL) {
            error->status = HEXR_ERROR_MEMORY;
        }
        return NULL;
    }
    void *memory = NULL;
    if (bytes <= PTRDIFF_MAX) {
        memory = context->allocator.allocate(context->allocator.user, (size_t)HX_MAX(bytes, 1));
    }
    if (memory == NULL) {
        hx_error_set(error, HEXR_ERROR_MEMORY, "out of memory, asking for %" PRIu64 " bytes",
                     bytes);
    }
    return memory;
}

void *hx_alloc_zero(const hexr_context *context, uint64_t count, uint64_t size, hexr_error *error)
{
    void *memory = hx_alloc(context, count, size, error);
    return memory != NULL ? memset(memory, 0, (size_t)(count * size)) : NULL;
}

char *hx_copy_text(const hexr_context *context, const char *text, hexr_error *error)
{
    const size_t size = strlen(text) + 1;
    char *copy = hx_alloc(context, size, 1, error);
    return copy != NULL ? memcpy(copy, text, size) : NULL;
}

void hx_free(const hexr_context *context, void *memory)
{
    if (memory != NULL && context->allocator.release != NULL) {
        context->allocator.release(context->allocator.user, memory);
    }
}

hexr_status hx_check_limit(uint64_t value, uint64_t limit, const char *member, const char *what,
                           hexr_error *error)
{
    if (value <= limit) {
        return HEXR_OK;
    }
    hx_error_set(error, HEXR_ERROR_LIMIT,
                 "%s is %" PRIu64 ", past the limit of %" PRIu64 " (hexr_limits.%s)", what, value,
                 limit, member);
    if (error != NULL) {
        error->limit = member;
    }
    return HEXR_ERROR_LIMIT;
}

hexr_status hx_check_image_size(const hexr_context *context, uint64_t width, uint64_t height,
                                hexr_error *error)
{
    HX_TRY(HX_CHECK_LIMIT(context, dimension, width, "the width", error));
    HX_TRY(HX_CHECK_LIMIT(context, dimension, height, "the height", error));
    return HX_CHECK_LIMIT(context, pixels, hx_mul(width, height), "the number of pixels", error);
}

static hexr_status check_growth(uint64_t stored, uint64_t wanted, uint64_t harmless, uint64_t limit,
                                const char *member, hexr_error *error)
{
    if (wanted <= HX_MAX(hx_mul(stored, 16), HX_MAX(harmless, limit / 256))) {
        return HEXR_OK;
    }
    hx_error_set(error, HEXR_ERROR_LIMIT,
                 "the picture would grow from %llu to %llu pixels%s; one that is mostly not in "
                 "the file may take 1/256 of the limit of %llu (hexr_limits.%s)",
                 (unsigned long long)stored, (unsigned long long)wanted,
                 strcmp(member, "pixels") == 0 ? "" : " a side", (unsigned long long)limit, member);
    if (error != NULL) {
        error->limit = member;
    }
    return HEXR_ERROR_LIMIT;
}

hexr_status hx_check_enlargement(const hexr_context *context, uint64_t stored_width,
                                 uint64_t stored_height, uint64_t width, uint64_t height,
                                 hexr_error *error)
{
    const hexr_limits *limits = &context->limits;
    HX_TRY(hx_check_image_size(context, width, height, error));
    HX_TRY(check_growth(stored_width, width, 1 << 15, limits->dimension, "dimension", error));
    HX_TRY(check_growth(stored_height, height, 1 << 15, limits->dimension, "dimension", error));
    return check_growth(hx_mul(stored_width, stored_height), width * height, 1 << 26,
                        limits->pixels, "pixels", error);
}

hexr_status hx_progress(const hexr_context *context, uint64_t done, uint64_t total,
                        hexr_error *error)
{
    if (context->progress != NULL &&
        !context->progress(context->user, total > 0 ? (double)done / (double)total : 1.0)) {
        return HX_FAIL(error, HEXR_ERROR_CANCELLED, "cancelled");
    }
    return HEXR_OK;
}
