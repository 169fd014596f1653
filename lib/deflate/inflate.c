/* Reading zlib streams. */
#include "deflate/inflate.h"

#include <zlib.h>

hexr_status hx_inflate(hx_scratch *scratch, const hx_inflate_job *jobs, size_t count,
                       hexr_error *error)
{
    (void)scratch;
    for (size_t i = 0; i < count; i++) {
        uLongf length = (uLongf)jobs[i].out_size;
        if (uncompress(jobs[i].out, &length, jobs[i].in, (uLong)jobs[i].in_size) != Z_OK ||
            length != jobs[i].out_size) {
            return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the zlib stream is damaged");
        }
    }
    return HEXR_OK;
}
