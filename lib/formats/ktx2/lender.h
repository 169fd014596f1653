/* libzstd, and an allocator for it and for zlib that takes memory from the context. */
#ifndef HX_KTX2_LENDER_H
#define HX_KTX2_LENDER_H

#include "base/context.h"

#if HX_HAVE_ZSTD
#define ZSTD_STATIC_LINKING_ONLY /* for the calls that take an allocator */
#include <zstd.h>
#endif

#define HX_ZSTD_IS_LACKING "KTX2's Zstandard compression needs libzstd, which this build lacks"

typedef struct hx_lender {
    const hexr_context *context;
    hexr_error failure; /* of an allocation, which the library cannot pass on */
} hx_lender;

static inline void *hx_lend(void *lender, size_t size)
{
    hx_lender *self = lender;
    return hx_alloc(self->context, size, 1, &self->failure);
}

static inline void hx_take_back(void *lender, void *memory)
{
    hx_free(((const hx_lender *)lender)->context, memory);
}

static inline hexr_status hx_lender_status(const hx_lender *lender, hexr_error *error)
{
    if (lender->failure.status != HEXR_OK && error != NULL) {
        *error = lender->failure;
    }
    return lender->failure.status;
}

#endif
