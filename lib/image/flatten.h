/* Reading any part as flat pixels. */
#ifndef HX_FLATTEN_H
#define HX_FLATTEN_H

#include "hexr/reader.h"

/* As hexr_reader_read(), but a deep part is flattened, a band at a time. It uses
 * the reader's pool, so it is not for one of that pool's jobs. */
hexr_status hx_read_flat(hexr_reader *reader, const hexr_region *region,
                         const hexr_read_slice *slices, size_t slice_count, hexr_error *error);

#endif
