/* One worker's temporary memory, kept from job to job so that it stays in cache
 * and costs no page faults. */
#ifndef HX_SCRATCH_H
#define HX_SCRATCH_H

#include "base/context.h"

/* Bytes that vector code may read or overwrite past the end of a scratch buffer. */
#define HX_PADDING 64

enum { HX_SCRATCH_BUFFERS = 48, HX_SCRATCH_STATES = 8 };

/* Something costly to set up that a worker keeps between jobs, such as a
 * library's compressor. Define one as a static constant; its address is its key. */
typedef struct hx_state_kind {
    size_t size;
    void (*destroy)(void *state); /* may be NULL */
} hx_state_kind;

typedef struct hx_scratch {
    const hexr_context *context;
    size_t taken;
    struct {
        uint8_t *memory;
        size_t capacity;
    } buffers[HX_SCRATCH_BUFFERS];
    struct {
        const hx_state_kind *kind;
        void *state;
    } states[HX_SCRATCH_STATES];
} hx_scratch;

/* The context must outlive the scratch. */
void hx_scratch_init(hx_scratch *scratch, const hexr_context *context);
void hx_scratch_destroy(hx_scratch *scratch);

/* Uninitialised room for `count` items, aligned to 64 and followed by HX_PADDING
 * bytes. It lasts until the job ends or a rewind passes it. NULL means
 * HEXR_ERROR_MEMORY, with the error set. */
void *hx_scratch_take(hx_scratch *scratch, uint64_t count, uint64_t size, hexr_error *error);

static inline size_t hx_scratch_mark(const hx_scratch *scratch)
{
    return scratch->taken;
}

/* Gives back all that was taken since the mark. */
static inline void hx_scratch_rewind(hx_scratch *scratch, size_t mark)
{
    scratch->taken = mark;
}

/* The worker's state of this kind, all zero the first time. NULL as above. */
void *hx_scratch_state(hx_scratch *scratch, const hx_state_kind *kind, hexr_error *error);

#endif
