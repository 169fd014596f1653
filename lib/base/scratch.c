/* One worker's temporary memory. */
#include "base/scratch.h"

#if defined(__has_feature)
#if __has_feature(address_sanitizer)
#define HX_ASAN 1
#endif
#endif
#if defined(HX_ASAN) || defined(__SANITIZE_ADDRESS__)
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(start, size) ((void)(start), (void)(size))
#define ASAN_UNPOISON_MEMORY_REGION(start, size) ((void)(start), (void)(size))
#endif

enum { ALIGNMENT = 64 };

void hx_scratch_init(hx_scratch *scratch, const hexr_context *context)
{
    *scratch = (hx_scratch){.context = context};
}

static void release_buffer(hx_scratch *scratch, size_t index)
{
    ASAN_UNPOISON_MEMORY_REGION(scratch->buffers[index].memory, scratch->buffers[index].capacity);
    hx_free(scratch->context, scratch->buffers[index].memory);
    scratch->buffers[index].memory = NULL;
    scratch->buffers[index].capacity = 0;
}

void hx_scratch_destroy(hx_scratch *scratch)
{
    for (size_t i = 0; i < HX_SCRATCH_BUFFERS; i++) {
        release_buffer(scratch, i);
    }
    for (size_t i = 0; i < HX_SCRATCH_STATES && scratch->states[i].kind != NULL; i++) {
        if (scratch->states[i].kind->destroy != NULL) {
            scratch->states[i].kind->destroy(scratch->states[i].state);
        }
        hx_free(scratch->context, scratch->states[i].state);
    }
}

void *hx_scratch_take(hx_scratch *scratch, uint64_t count, uint64_t size, hexr_error *error)
{
    const size_t index = scratch->taken;
    if (index == HX_SCRATCH_BUFFERS) {
        hx_error_set(error, HEXR_ERROR_MEMORY, "internal error: too many scratch buffers");
        return NULL;
    }
    const uint64_t usable = hx_add(hx_mul(count, size), HX_PADDING);
    const uint64_t needed = hx_add(usable, ALIGNMENT);
    if (needed > scratch->buffers[index].capacity) {
        /* A buffer that has had to grow once gets room to grow again. */
        const uint64_t roomy = hx_add(needed, scratch->buffers[index].capacity / 2);
        const uint64_t capacity = roomy <= scratch->context->limits.memory ? roomy : needed;
        release_buffer(scratch, index);
        scratch->buffers[index].memory = hx_alloc(scratch->context, capacity, 1, error);
        if (scratch->buffers[index].memory == NULL) {
            return NULL;
        }
        scratch->buffers[index].capacity = (size_t)capacity;
    }
    uint8_t *memory = scratch->buffers[index].memory;
    uint8_t *start = memory + (-(uintptr_t)memory & (ALIGNMENT - 1));
    /* A reused buffer is often larger than asked for, which would hide overruns. */
    ASAN_POISON_MEMORY_REGION(memory, scratch->buffers[index].capacity);
    ASAN_UNPOISON_MEMORY_REGION(start, (size_t)usable);
    scratch->taken++;
    return start;
}

void *hx_scratch_state(hx_scratch *scratch, const hx_state_kind *kind, hexr_error *error)
{
    for (size_t i = 0; i < HX_SCRATCH_STATES; i++) {
        if (scratch->states[i].kind == NULL) {
            scratch->states[i].state = hx_alloc_zero(scratch->context, 1, kind->size, error);
            if (scratch->states[i].state == NULL) {
                return NULL;
            }
            scratch->states[i].kind = kind;
        }
        if (scratch->states[i].kind == kind) {
            return scratch->states[i].state;
        }
    }
    hx_error_set(error, HEXR_ERROR_MEMORY, "internal error: too many kinds of scratch state");
    return NULL;
}
