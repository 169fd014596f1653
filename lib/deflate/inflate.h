/* Reading zlib streams whose inflated size is known. */
#ifndef HX_INFLATE_H
#define HX_INFLATE_H

#include "base/scratch.h"

/* The most streams that one call takes. */
#define HX_INFLATE_BATCH 4

/* No stream inflates by more: at best, two bits stand for a match of 258 bytes. */
#define HX_INFLATE_RATIO 1032

/* `in` and `out` are both followed by HX_PADDING bytes. Those after `out` are
 * overwritten at any time, so they must be no part of another job. */
typedef struct hx_inflate_job {
    const uint8_t *in;
    size_t in_size;
    uint8_t *out;
    size_t out_size; /* the stream must give exactly this */
} hx_inflate_job;

/* Inflates 1 to HX_INFLATE_BATCH independent streams: the more at once, the faster
 * each. If any is bad the call fails with HEXR_ERROR_CORRUPT, and all the outputs are unspecified.
 * It accepts the streams that zlib does, and ignores bytes after their end. */
hexr_status hx_inflate(hx_scratch *scratch, const hx_inflate_job *jobs, size_t count,
                       hexr_error *error);

/* The same for one stream, which may give anything from `least` bytes to its `out_size`. */
hexr_status hx_inflate_at_least(hx_scratch *scratch, const hx_inflate_job *job, size_t least,
                                hexr_error *error);

#endif
