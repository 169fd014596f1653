/* A root object and any number of further allocations that are freed with it. */
#ifndef HX_ARENA_H
#define HX_ARENA_H

#include "base/buffer.h"

/* All of these give zeroed memory. NULL means HEXR_ERROR_MEMORY, with the error set. */
void *hx_arena_new(const hexr_context *context, size_t root_size, hexr_error *error);
void *hx_arena_alloc(void *root, uint64_t count, uint64_t size, hexr_error *error);

const hexr_context *hx_arena_context(void *root);

/* An empty buffer that may grow under the arena's context, and is freed with it. */
hx_buffer *hx_arena_buffer(void *root, hexr_error *error);

/* Stores a copy of the text, or NULL for NULL. */
hexr_status hx_arena_text(void *root, const char *text, const char **copy, hexr_error *error);

void hx_arena_free(void *root);

#endif
