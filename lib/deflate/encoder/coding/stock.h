/* Codes that are made once, for segments so short that making one would take most of their time. */
#ifndef HX_DEFLATE_STOCK_H
#define HX_DEFLATE_STOCK_H

#include "deflate/encoder/coding/code.h"

enum {
    /* Enough for any header, and for the word that the writer stores past it. */
    HX_STOCK_HEADER_BYTES = 304,
    /* The size of so many literals in any code fits 16 bits. */
    HX_MOST_STOCK_SAMPLES = UINT16_MAX / HX_LONGEST_LITLEN
};

typedef struct hx_stock_code {
    hx_code code;
    size_t header_bits;
    uint8_t header[HX_STOCK_HEADER_BYTES]; /* as written */
} hx_stock_code;

/* The one that suits these counts best. Each has a code for every symbol. */
const hx_stock_code *hx_best_stock_code(const hx_counts *counts);

/* Stops early if the output overflows. */
void hx_put_stock_header(hx_bits *bits, const hx_stock_code *stock);

#endif
