/* The layout of a DWA chunk: a header, a rule table from version 2 on, and four sections. */
#ifndef HX_DWA_CHUNK_H
#define HX_DWA_CHUNK_H

#include <stdint.h>

/* In the order they are stored. An unused section has no bytes. */
typedef enum hx_dwa_section {
    HX_DWA_SECTION_UNKNOWN, /* zlib */
    HX_DWA_SECTION_AC,      /* as the header's method says */
    HX_DWA_SECTION_DC,      /* the byte filter, then zlib */
    HX_DWA_SECTION_RLE,     /* run-length packets, then zlib */
    HX_DWA_SECTIONS
} hx_dwa_section;

enum { HX_DWA_VERSION = 2 };
enum { HX_DWA_AC_HUFFMAN = 0, HX_DWA_AC_ZLIB = 1 };

/* Exactly as stored. Sizes are in bytes, and counts in 16-bit words. */
typedef struct hx_dwa_header {
    uint64_t version;
    uint64_t unknown_size;
    uint64_t stored_sizes[HX_DWA_SECTIONS];
    uint64_t packets_size;
    uint64_t rle_size;
    uint64_t ac_count;
    uint64_t dc_count;
    uint64_t ac_method;
} hx_dwa_header;

_Static_assert(sizeof(hx_dwa_header) == 88, "the header is copied to and from files as it is");

#endif
