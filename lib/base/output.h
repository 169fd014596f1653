/* An open hexr_sink. Nothing reaches a file's name or a caller's buffer before
 * the commit. One thread at a time. */
#ifndef HX_OUTPUT_H
#define HX_OUTPUT_H

#include "base/context.h"
#include "hexr/io.h"

typedef struct hx_output hx_output;

/* What the writer needs besides appending. A sink that cannot give it gets its bytes at the
 * commit. Until then they are in memory or, past a few megabytes, in a temporary file if there is
 * room for one. */
typedef enum hx_output_access {
    HX_OUTPUT_APPEND,
    HX_OUTPUT_PATCH,    /* hx_output_patch() */
    HX_OUTPUT_READ_BACK /* that, hx_output_read() and hx_output_as_source() */
} hx_output_access;

hexr_status hx_output_open(hexr_sink sink, hx_output_access access, const hexr_context *context,
                           hx_output **output, hexr_error *error);

/* An output with HX_OUTPUT_READ_BACK that goes nowhere, and is never committed. */
hexr_status hx_output_open_temporary(const hexr_context *context, hx_output **output,
                                     hexr_error *error);

/* Whether the sink is a caller's buffer. */
bool hx_output_ends_in_memory(const hx_output *output);

/* Discards the output unless it was committed. */
void hx_output_close(hx_output *output);

/* Says how large the output may become, which spares a sink in memory its regrowth. */
void hx_output_expect(hx_output *output, uint64_t size);

/* Small writes are gathered into large ones. */
hexr_status hx_output_append(hx_output *output, const void *bytes, size_t size, hexr_error *error);

/* Overwrites bytes, or writes past the end; a gap must be filled before the commit. */
hexr_status hx_output_patch(hx_output *output, uint64_t offset, const void *bytes, size_t size,
                            hexr_error *error);

uint64_t hx_output_size(const hx_output *output);

/* Copies bytes that have been written. */
hexr_status hx_output_read(hx_output *output, uint64_t offset, void *bytes, size_t size,
                           hexr_error *error);

/* A source over what has been written, valid until the next write or the commit. */
hexr_status hx_output_as_source(hx_output *output, hexr_source *source, hexr_error *error);

hexr_status hx_output_commit(hx_output *output, hexr_error *error);

#endif
