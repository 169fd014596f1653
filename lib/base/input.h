/* An open hexr_source: bytes at any offset, for any number of threads.
 *
 * Files are read, never mapped: one that shrinks must give an error, not a signal. */
#ifndef HX_INPUT_H
#define HX_INPUT_H

#include "base/scratch.h"
#include "hexr/io.h"

typedef struct hx_input hx_input;

/* For a call that fails before it has opened its source. */
static inline void hx_source_close(const hexr_source *source)
{
    if (source->close != NULL) {
        source->close(source->user);
    }
}

/* Closes the source on failure too. */
hexr_status hx_input_open(hexr_source source, const hexr_context *context, hx_input **input,
                          hexr_error *error);
void hx_input_close(hx_input *input);

/* The same, but of a stream it reads only the first few megabytes. Until the stream has ended,
 * the input behaves as if it ended where reading has got to. */
hexr_status hx_input_open_start(hexr_source source, const hexr_context *context, hx_input **input,
                                hexr_error *error);
bool hx_input_has_more(const hx_input *input);

/* Reads a stream on, until it has `size` bytes or has ended. This and the next move what is in
 * memory, so no thread may be using it. */
hexr_status hx_input_extend(hx_input *input, uint64_t size, hexr_error *error);

/* Says that a stream's bytes before this offset will not be asked for again. */
void hx_input_release(hx_input *input, uint64_t offset);

uint64_t hx_input_size(const hx_input *input);

/* All the bytes if they are in memory, else NULL. They have no padding. */
const uint8_t *hx_input_memory(const hx_input *input);

/* Copies exactly `size` bytes; HEXR_ERROR_CORRUPT if they are not all inside the input. */
hexr_status hx_input_read(hx_input *input, uint64_t offset, void *bytes, size_t size,
                          hexr_error *error);

/* As hx_input_read(), but points at the bytes: where they lie, or else in a new
 * scratch buffer. HX_PADDING readable bytes follow them. */
hexr_status hx_input_view(hx_input *input, uint64_t offset, uint64_t size, hx_scratch *scratch,
                          const uint8_t **bytes, hexr_error *error);

/* A source of the same bytes that owns the input, so that a pipe can be sniffed
 * and then handed on. Any path that the input was given must still be valid. */
hexr_source hx_input_hand_over(hx_input *input);

#endif
