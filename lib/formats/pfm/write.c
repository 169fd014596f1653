/* Writing PFM: little-endian floats, from the bottom row up. */
#include "formats/export.h"

#include <inttypes.h>
#include <string.h>

static hexr_status write_header(hx_export *job, hexr_error *error)
{
    const hexr_box box = job->picture->data_window;
    return hx_export_print(job, error, "P%c\n%" PRIu32 " %" PRIu32 "\n-1.0\n",
                           job->picture->grey ? 'f' : 'F', box.width, box.height);
}

static size_t encode_row(hx_export *job, const float *rgba, uint32_t width)
{
    const size_t size = (job->picture->grey ? 1 : 3) * sizeof *rgba;
    /* A whole pixel is one move; the next overwrites what is too much. */
    for (size_t x = 0; x < width; x++) {
        memcpy(job->row + x * size, rgba + 4 * x, 4 * sizeof *rgba);
    }
    return width * size;
}

hexr_status hexr_export_pfm(hexr_reader *reader, hexr_sink sink, const hexr_export_options *options,
                            hexr_error *error)
{
    static const hx_export_format pfm = {
        .name = "PFM", .bottom_up = true, .write_header = write_header, .encode_row = encode_row};
    return hx_export_run(&pfm, reader, sink, options, error);
}
