/* Building error messages and warnings. Every hexr_error here may be NULL. */
#ifndef HX_ERROR_H
#define HX_ERROR_H

#include "base/compiler.h"
#include "hexr/base.h"

/* Control characters and invalid UTF-8 in the result are escaped, so names from
 * a file can be passed as they are. */
void hx_error_set(hexr_error *error, hexr_status status, const char *format, ...) HX_PRINTF(3, 4);

/* Sets the error and yields the status. A macro, so that analysers see that it does. */
#define HX_FAIL(error, status, ...)                                                                \
    (hx_error_set((error), (status), __VA_ARGS__), (hexr_status)(status))

/* Puts "place: " before the message of an error that is already set. */
void hx_error_prefix(hexr_error *error, const char *format, ...) HX_PRINTF(2, 3);

/* Adds to the end of the message; what does not fit becomes "...". */
void hx_error_append(hexr_error *error, const char *format, ...) HX_PRINTF(2, 3);

/* Returns `status`, with `from` turned into `to` there and in the error. The same
 * broken rule is a bad argument in a call and corruption in a file. */
static inline hexr_status hx_error_recast(hexr_error *error, hexr_status status, hexr_status from,
                                          hexr_status to)
{
    if (status == from && error != NULL) {
        error->status = to;
    }
    return status == from ? to : status;
}

/* Call it only on the thread that called the library. */
void hx_warn(const hexr_context *context, const char *format, ...) HX_PRINTF(2, 3);

/* Returns from the calling function if `call` fails. */
#define HX_TRY(call)                                                                               \
    do {                                                                                           \
        const hexr_status hx_tried = (call);                                                       \
        if (hx_tried != HEXR_OK) {                                                                 \
            return hx_tried;                                                                       \
        }                                                                                          \
    } while (0)

#endif
