/* Little-endian numbers at any alignment, and the cursor that untrusted bytes are read through. */
#ifndef HX_BYTES_H
#define HX_BYTES_H

#include "base/bits.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

static inline uint16_t hx_load16(const void *from)
{
    uint16_t value;
    memcpy(&value, from, sizeof value);
    return value;
}

static inline uint32_t hx_load32(const void *from)
{
    uint32_t value;
    memcpy(&value, from, sizeof value);
    return value;
}

static inline uint64_t hx_load64(const void *from)
{
    uint64_t value;
    memcpy(&value, from, sizeof value);
    return value;
}

static inline void hx_store16(void *to, uint16_t value)
{
    memcpy(to, &value, sizeof value);
}

static inline void hx_store32(void *to, uint32_t value)
{
    memcpy(to, &value, sizeof value);
}

static inline void hx_store64(void *to, uint64_t value)
{
    memcpy(to, &value, sizeof value);
}

/* Sixteen bytes that stay in a register, with no more asked of it than to load and store them. */
#if HX_GNU
typedef uint8_t hx_bytes_16 __attribute__((vector_size(16)));
#else
typedef struct hx_bytes_16 {
    uint64_t words[2];
} hx_bytes_16;
#endif

HX_INLINE hx_bytes_16 hx_load_bytes_16(const void *from)
{
    hx_bytes_16 bytes;
    memcpy(&bytes, from, sizeof bytes);
    return bytes;
}

HX_INLINE void hx_store_bytes_16(void *to, hx_bytes_16 bytes)
{
    memcpy(to, &bytes, sizeof bytes);
}

static inline uint32_t hx_float_bits(float value)
{
    return hx_load32(&value);
}

static inline float hx_bits_float(uint32_t bits)
{
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* Asks for `size` bytes some way past `position`, for a pass over memory that is rarely in
 * cache: the processor's own prefetching stops at the end of each page. They may lie outside
 * the buffer, which a prefetch allows and pointer arithmetic does not. */
HX_INLINE void hx_prefetch_ahead(const void *position, size_t size)
{
    enum { CACHE_LINE = 64, AHEAD = 2048 };
    for (size_t i = 0; i < size; i += CACHE_LINE) {
        /* NOLINTNEXTLINE(performance-no-int-to-ptr) */
        HX_PREFETCH((const void *)((uintptr_t)position + AHEAD + i));
    }
}

/* A read past the end gives zero or NULL and sets `overrun`, which stays set, so
 * a parser may read several fields and check once. */
typedef struct hx_cursor {
    const uint8_t *at;
    size_t left;
    bool overrun;
} hx_cursor;

static inline hx_cursor hx_cursor_over(const void *data, size_t size)
{
    return (hx_cursor){.at = (const uint8_t *)data, .left = size, .overrun = false};
}

static inline const uint8_t *hx_take(hx_cursor *cursor, uint64_t size)
{
    if (size > cursor->left) {
        cursor->overrun = true;
        cursor->left = 0;
        return NULL;
    }
    const uint8_t *start = cursor->at;
    cursor->at += size;
    cursor->left -= (size_t)size;
    return start;
}

static inline uint8_t hx_take8(hx_cursor *cursor)
{
    const uint8_t *bytes = hx_take(cursor, 1);
    return bytes != NULL ? *bytes : 0;
}

static inline uint16_t hx_take16(hx_cursor *cursor)
{
    const uint8_t *bytes = hx_take(cursor, 2);
    return bytes != NULL ? hx_load16(bytes) : 0;
}

static inline uint32_t hx_take32(hx_cursor *cursor)
{
    const uint8_t *bytes = hx_take(cursor, 4);
    return bytes != NULL ? hx_load32(bytes) : 0;
}

static inline uint64_t hx_take64(hx_cursor *cursor)
{
    const uint8_t *bytes = hx_take(cursor, 8);
    return bytes != NULL ? hx_load64(bytes) : 0;
}

/* Text up to and including a NUL. */
static inline const char *hx_take_text(hx_cursor *cursor)
{
    const uint8_t *end = cursor->left > 0 ? memchr(cursor->at, 0, cursor->left) : NULL;
    return (const char *)hx_take(cursor,
                                 end != NULL ? (uint64_t)(end - cursor->at) + 1 : UINT64_MAX);
}

#endif
