/* Writing Radiance files: top down, with run-coded planes where the width allows them. */
#include "formats/export.h"
#include "formats/radiance/radiance.h"
#include "formats/radiance/rgbe.h"

#include <inttypes.h>
#include <math.h>

/* A shorter run would save nothing over the plain bytes around it. */
enum { MIN_RUN = 4, MAX_RUN = 127 };

/* Six decimals, with a point whatever the locale. */
static hexr_status write_number(hx_export *job, const char *before, double value, hexr_error *error)
{
    const long long millionths = llround(fmin(fabs(value), 1e9) * 1e6);
    return hx_export_print(job, error, "%s%s%lld.%06lld", before, value < 0 ? "-" : "",
                           millionths / 1000000, millionths % 1000000);
}

/* Of the lines that a Radiance input had, these still say what the pixels are. */
static hexr_status write_kept_lines(hx_export *job, hexr_error *error)
{
    const char *line = hexr_header_string(job->header, HX_RADIANCE_ATTRIBUTE);
    while (line != NULL && *line != '\0') {
        const size_t length = strcspn(line, "\n");
        hx_cursor text = hx_cursor_over(line, length);
        if (HX_TAKE_LITERAL(&text, "EXPOSURE=") || HX_TAKE_LITERAL(&text, "COLORCORR=") ||
            HX_TAKE_LITERAL(&text, "VIEW=")) {
            HX_TRY(hx_output_append(job->output, "\n", 1, error));
            HX_TRY(hx_output_append(job->output, line, length, error));
        }
        line += length + (line[length] == '\n');
    }
    return HEXR_OK;
}

static hexr_status write_header(hx_export *job, hexr_error *error)
{
    HX_TRY(hx_export_print(job, error, "#?RADIANCE"));
    HX_TRY(write_kept_lines(job, error));
    if (job->primaries != NULL) {
        const hexr_chromaticities *primaries = job->primaries;
        const float *const corners[] = {primaries->red, primaries->green, primaries->blue,
                                        primaries->white};
        for (size_t i = 0; i < 8; i++) {
            HX_TRY(write_number(job, i == 0 ? "\nPRIMARIES=" : " ", corners[i / 2][i % 2], error));
        }
    }
    if (job->picture->pixel_aspect != 1) {
        HX_TRY(write_number(job, "\nPIXASPECT=", 1.0 / job->picture->pixel_aspect, error));
    }
    const hexr_box box = job->picture->data_window;
    return hx_export_print(job, error,
                           "\nFORMAT=32-bit_rle_rgbe\n\n-Y %" PRIu32 " +X %" PRIu32 "\n",
                           box.height, box.width);
}

static float limit(hx_export *job, float value)
{
    if (HX_LIKELY(value >= 0 && value <= HX_RGBE_MAX)) {
        return fabsf(value); /* for -0 */
    }
    job->negative += value < 0;
    job->too_large += value > 0;
    job->not_a_number += isnan(value) != 0;
    return value > 0 ? HX_RGBE_MAX : 0;
}

/* Both take one of the four bytes of each pixel. */
static size_t run_at(const uint8_t *plane, size_t x, size_t width)
{
    size_t count = 1;
    while (count < MAX_RUN && x + count < width && plane[4 * (x + count)] == plane[4 * x]) {
        count++;
    }
    return count;
}

static uint8_t *encode_plane(const uint8_t *plane, size_t width, uint8_t *out)
{
    uint8_t *plain = NULL; /* the count of the plain bytes being written */
    for (size_t x = 0; x < width;) {
        const size_t run = run_at(plane, x, width);
        if (run >= MIN_RUN) {
            *out++ = (uint8_t)(HX_RADIANCE_RUN + run);
            plain = NULL;
        } else if (plain == NULL || *plain == HX_RADIANCE_RUN) {
            plain = out++;
            *plain = 1;
        } else {
            ++*plain;
        }
        *out++ = plane[4 * x];
        x += run >= MIN_RUN ? run : 1;
    }
    return out;
}

static size_t encode_row(hx_export *job, const float *rgba, uint32_t width)
{
    const bool coded = width >= HX_RADIANCE_MIN_CODED && width <= HX_RADIANCE_MAX_CODED;
    /* Coded planes take at most two bytes for each of theirs, so they stay clear of these. */
    uint8_t *rgbe = job->row + (coded ? (size_t)width * 12 : 0);
    for (size_t x = 0; x < width; x++, rgba += 4) {
        const float rgb[] = {limit(job, rgba[0]), limit(job, rgba[1]), limit(job, rgba[2])};
        hx_rgbe_from_floats(rgb, rgbe + 4 * x);
    }
    if (!coded) {
        return (size_t)width * 4;
    }
    const uint8_t mark[] = {2, 2, (uint8_t)(width >> 8), (uint8_t)width};
    uint8_t *out = (uint8_t *)memcpy(job->row, mark, sizeof mark) + sizeof mark;
    for (size_t plane = 0; plane < 4; plane++) {
        out = encode_plane(rgbe + plane, width, out);
    }
    return (size_t)(out - job->row);
}

hexr_status hexr_export_radiance(hexr_reader *reader, hexr_sink sink,
                                 const hexr_export_options *options, hexr_error *error)
{
    static const hx_export_format radiance = {.name = "Radiance",
                                              .has_metadata = true,
                                              .write_header = write_header,
                                              .encode_row = encode_row};
    return hx_export_run(&radiance, reader, sink, options, error);
}
