/* The Adler-32 checksum that ends a zlib stream. */
#ifndef HX_ADLER32_H
#define HX_ADLER32_H

#include <stddef.h>

#include "base/kernels.h"

/* The checksum of no bytes. */
#define HX_ADLER32_START 1U

enum {
    HX_ADLER32_MODULUS = 65521,
    /* The most bytes, in whole vectors, that can be summed in 32 bits between two reductions. */
    HX_ADLER32_RUN = 5504
};

/* Continues a checksum over more bytes. Reads nothing past their end. */
typedef uint32_t hx_adler32_fn(uint32_t adler, const uint8_t *data, size_t size);

typedef struct hx_adler32_kernels {
    hx_adler32_fn *sum;
} hx_adler32_kernels;

HX_DECLARE_KERNELS(adler32);

hx_adler32_fn hx_adler32, hx_adler32_portable, hx_adler32_v128, hx_adler32_avx2;

/* The checksum of two pieces in a row, from that of each. */
uint32_t hx_adler32_combine(uint32_t first, uint32_t second, uint64_t second_size);

#endif
