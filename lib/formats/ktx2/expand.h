/* Expanding one supercompressed level of a KTX2 file, from its start and a piece at a time. */
#ifndef HX_KTX2_EXPAND_H
#define HX_KTX2_EXPAND_H

#include "formats/ktx2/ktx2.h"

typedef struct hx_expander hx_expander;

/* `scheme` is Zstandard's or zlib's. The window must outlive the expander. */
hexr_status hx_expander_open(uint32_t scheme, hx_window *window, const hx_ktx2_level *level,
                             hx_expander **expander, hexr_error *error);
void hx_expander_close(hx_expander *expander);

/* Stores the next `size` bytes. With the last of them, it checks that the stream ends too.
 * After a failure the expander can only be closed. */
hexr_status hx_expander_read(hx_expander *expander, uint8_t *bytes, size_t size, hexr_error *error);

#endif
