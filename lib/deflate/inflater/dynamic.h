/* Reading the header of a dynamic block. */
#ifndef HX_INFLATER_DYNAMIC_H
#define HX_INFLATER_DYNAMIC_H

#include "deflate/inflater/bits.h"
#include "deflate/inflater/tables.h"

/* Reads the block's two codes, ready for hx_build_tables(). Returns NULL, or what is
 * wrong with the stream. The reader may have overrun either way. */
const char *hx_read_dynamic_codes(hx_bit_reader *reader, hx_decoding *litlen,
                                  hx_decoding *distance);

#endif
