/* A root object and any number of further allocations that are freed with it. */
#include "base/arena.h"

#include <string.h>

/* It precedes each allocation but the root, and keeps what follows aligned. */
typedef union chain {
    union chain *next;
    max_align_t alignment;
} chain;

typedef struct listed_buffer {
    hx_buffer buffer;
    struct listed_buffer *next;
} listed_buffer;

/* It precedes the root. */
typedef struct arena {
    hexr_context context;
    listed_buffer *buffers;
    chain first;
} arena;

static arena *arena_of(void *root)
{
    return (arena *)root - 1;
}

void *hx_arena_new(const hexr_context *context, size_t root_size, hexr_error *error)
{
    arena *self = hx_alloc_zero(context, 1, sizeof *self + root_size, error);
    if (self == NULL) {
        return NULL;
    }
    self->context = *context;
    return self + 1;
}

void *hx_arena_alloc(void *root, uint64_t count, uint64_t size, hexr_error *error)
{
    arena *self = arena_of(root);
    chain *link =
        hx_alloc_zero(&self->context, 1, hx_add(hx_mul(count, size), sizeof *link), error);
    if (link == NULL) {
        return NULL;
    }
    link->next = self->first.next;
    self->first.next = link;
    return link + 1;
}

const hexr_context *hx_arena_context(void *root)
{
    return &arena_of(root)->context;
}

hx_buffer *hx_arena_buffer(void *root, hexr_error *error)
{
    listed_buffer *made = hx_arena_alloc(root, 1, sizeof *made, error);
    if (made == NULL) {
        return NULL;
    }
    made->next = arena_of(root)->buffers;
    arena_of(root)->buffers = made;
    return &made->buffer;
}

hexr_status hx_arena_text(void *root, const char *text, const char **copy, hexr_error *error)
{
    *copy = NULL;
    if (text == NULL) {
        return HEXR_OK;
    }
    const size_t size = strlen(text) + 1;
    char *memory = hx_arena_alloc(root, size, 1, error);
    if (memory == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    *copy = memcpy(memory, text, size);
    return HEXR_OK;
}

void hx_arena_free(void *root)
{
    if (root == NULL) {
        return;
    }
    arena *self = arena_of(root);
    const hexr_context context = self->context;
    for (listed_buffer *each = self->buffers; each != NULL; each = each->next) {
        hx_buffer_free(&each->buffer, &context);
    }
    for (chain *link = self->first.next; link != NULL;) {
        chain *next = link->next;
        hx_free(&context, link);
        link = next;
    }
    hx_free(&context, self);
}
