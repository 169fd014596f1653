/* Frame patterns. */
#include "batch/pattern.h"

#include "batch/path.h"
#include "options/scan.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

static const char DIGITS[] = "0123456789";

/* The length of "###", "%d" or "%0Nd" at the start of a string, or 0. */
static size_t mark_length(const char *at, int *width)
{
    if (at[0] == '#') {
        *width = (int)strspn(at, "#");
        return (size_t)*width;
    }
    if (at[0] == '%' && at[1] == '0' && isdigit((uint8_t)at[2]) && at[3] == 'd') {
        *width = at[2] - '0';
        return 4;
    }
    *width = 1;
    return strncmp(at, "%d", 2) == 0 ? 2 : 0;
}

bool pattern_parse(const char *path, pattern *out)
{
    *out = (pattern){0};
    for (const char *at = path_name(path); *at != '\0';) {
        int width = 0;
        const size_t length = mark_length(at, &width);
        /* "take#2.exr" is an ordinary name. */
        if (length > 1 || (length == 1 && !isalnum((uint8_t)at[1]))) {
            *out = (pattern){path, (size_t)(at - path), (size_t)(at - path) + length, width};
        }
        at += length > 0 ? length : 1;
    }
    return out->path != NULL;
}

char *pattern_path(const pattern *frames, int32_t frame)
{
    return format_string("%.*s%0*" PRId32 "%s", (int)frames->start, frames->path, frames->width,
                         frame, frames->path + frames->end);
}

static bool read_frame(const char *at, int32_t *frame)
{
    int64_t number = 0;
    const bool fits = scan_integer(&at, INT32_MIN, INT32_MAX, &number);
    *frame = (int32_t)number;
    return fits;
}

bool pattern_match(const pattern *frames, const char *name, int32_t *frame)
{
    const char *prefix = path_name(frames->path);
    const size_t prefix_length = (size_t)(frames->path + frames->start - prefix);
    if (strncmp(name, prefix, prefix_length) != 0) {
        return false;
    }
    const char *number = name + prefix_length;
    const size_t sign = *number == '-';
    const size_t digits = strspn(number + sign, DIGITS);
    const size_t width = (size_t)frames->width;
    /* Programs disagree on whether the sign takes the place of a zero, so both pass. */
    const bool padded = digits == width || sign + digits == width;
    return digits > 0 && (padded || (digits > width && number[sign] != '0')) &&
           strcmp(number + sign + digits, frames->path + frames->end) == 0 &&
           read_frame(number, frame);
}

bool frame_in_name(const char *path, int32_t *frame)
{
    const char *name = path_name(path);
    const char *end = path_extension(path);
    while (end > name && !isdigit((uint8_t)end[-1])) {
        end--;
    }
    const char *start = end;
    while (start > name && isdigit((uint8_t)start[-1])) {
        start--;
    }
    /* In "shot-12" the dash only separates; in "shot.-12" it is a sign. */
    const bool negative = start > name && start[-1] == '-' &&
                          (start - 1 == name || start[-2] == '.' || start[-2] == '_');
    return start < end && read_frame(start - negative, frame);
}
