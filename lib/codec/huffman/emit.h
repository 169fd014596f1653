/* Writing the bits of a Huffman block, once its codes and runs are chosen. */
#ifndef HX_HUFFMAN_EMIT_H
#define HX_HUFFMAN_EMIT_H

#include "codec/huffman/block.h"

enum { HX_LENGTH_BITS = 6, HX_MOST_BITS_AT_ONCE = 56 };

/* A code is held above HX_LENGTH_BITS bits of its length. */
static inline uint32_t hx_code_length(uint32_t code)
{
    return code % (1U << HX_LENGTH_BITS);
}

/* `repeats` words from `at` on equal the one before them. */
typedef struct hx_huffman_run {
    uint32_t at, repeats;
} hx_huffman_run;

typedef struct hx_huffman_text {
    const uint16_t *words;
    size_t word_count;
    const uint32_t *codes; /* by word */
    const hx_huffman_run *runs;
    size_t run_count;
    uint32_t run_code;
} hx_huffman_text;

/* `out` has room for all the bits, and HX_PADDING bytes after them. */
typedef void hx_huffman_emit_fn(const hx_huffman_text *text, uint8_t *out);

hx_huffman_emit_fn hx_huffman_emit_portable, hx_huffman_emit_avx2;

typedef struct hx_huffman_writer {
    uint8_t *at;    /* the byte that is not yet full */
    uint64_t bits;  /* its bits are the lowest */
    uint32_t count; /* 0 to 7 */
} hx_huffman_writer;

/* Writes 1 to HX_MOST_BITS_AT_ONCE bits, and zeros after them. */
HX_INLINE void hx_huffman_put(hx_huffman_writer *writer, uint64_t value, uint32_t length)
{
    writer->bits = writer->bits << length | value;
    writer->count += length;
    hx_store64(writer->at, hx_swap64(writer->bits << ((0 - writer->count) & 63)));
    writer->at += writer->count / 8;
    writer->count %= 8;
}

#endif
