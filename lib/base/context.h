/* The caller's context with its defaults filled in: allocation, limits and progress.
 *
 * A public function resolves the context it is given once; everything inside
 * the library takes a resolved one. */
#ifndef HX_CONTEXT_H
#define HX_CONTEXT_H

#include "base/checked.h"
#include "base/error.h"

/* `given` may be NULL. `threads` stays 0 until a pool needs the number. */
hexr_context hx_context_resolve(const hexr_context *given);

/* Room for `count` items of `size` bytes. NULL means HEXR_ERROR_MEMORY, with the error set. */
void *hx_alloc(const hexr_context *context, uint64_t count, uint64_t size, hexr_error *error);
void *hx_alloc_zero(const hexr_context *context, uint64_t count, uint64_t size, hexr_error *error);
char *hx_copy_text(const hexr_context *context, const char *text, hexr_error *error);
void hx_free(const hexr_context *context, void *memory);

/* Fails with HEXR_ERROR_LIMIT if `value` is past the named member of the limits.
 * `what` starts the message: "the width", "the number of parts". */
#define HX_CHECK_LIMIT(context, member, value, what, error)                                        \
    hx_check_limit((value), (context)->limits.member, #member, (what), (error))

hexr_status hx_check_limit(uint64_t value, uint64_t limit, const char *member, const char *what,
                           hexr_error *error);

/* Holds the size of an image against the dimension and pixel limits. */
hexr_status hx_check_image_size(const hexr_context *context, uint64_t width, uint64_t height,
                                hexr_error *error);

/* A few bytes of header can ask for an image far larger than the pixels that the
 * file holds. Such an image is held to a fraction of the limits. */
hexr_status hx_check_enlargement(const hexr_context *context, uint64_t stored_width,
                                 uint64_t stored_height, uint64_t width, uint64_t height,
                                 hexr_error *error);

/* Reports progress; fails if the caller cancels. Not for two threads at once. */
hexr_status hx_progress(const hexr_context *context, uint64_t done, uint64_t total,
                        hexr_error *error);

#endif
