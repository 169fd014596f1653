/* Frame patterns. */
#include "batch/pattern.h"

#include "batch/path.h"
#include "options/scan.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static const char DIGITS[] = "0123456789";

/* Each returns the length of a mark that starts at `at` in a name, or 0. */
typedef size_t mark_fn(const char *name, const char *at, int *width);

/* "###", "%d" or "%0Nd". */
static size_t usual_mark(const char *name, const char *at, int *width)
{
    (void)name;
    if (at[0] == '#') {
        *width = (int)strspn(at, "#");
        /* "take#2.exr" is an ordinary name. */
        return *width == 1 && isalnum((uint8_t)at[1]) ? 0 : (size_t)*width;
    }
    if (at[0] == '%' && at[1] == '0' && isdigit((uint8_t)at[2]) && at[3] == 'd') {
        *width = at[2] - '0';
        return 4;
    }
    *width = 1;
    return strncmp(at, "%d", 2) == 0 ? 2 : 0;
}

/* "@@@", or Houdini's "$F", "$F3" and "${F3}". */
static size_t other_mark(const char *name, const char *at, int *width)
{
    if (at[0] == '@') {
        *width = (int)strspn(at, "@");
        /* "icon@2x.png" and "me@.exr" are ordinary names. */
        const bool in_word = isalnum((uint8_t)at[1]) || (at > name && isalnum((uint8_t)at[-1]));
        return *width == 1 && in_word ? 0 : (size_t)*width;
    }
    const bool braced = strncmp(at, "${F", 3) == 0;
    if (!braced && strncmp(at, "$F", 2) != 0) {
        return 0;
    }
    const char *end = at + 2 + braced;
    end += end[0] == '0' && isdigit((uint8_t)end[1]);
    *width = isdigit((uint8_t)*end) ? *end++ - '0' : 1;
    return (braced ? *end == '}' : !isalnum((uint8_t)*end)) ? (size_t)(end - at) + braced : 0;
}

static bool find_last_mark(const char *path, mark_fn *mark, pattern *out)
{
    *out = (pattern){0};
    const char *name = path_name(path);
    for (const char *at = name; *at != '\0';) {
        int width = 0;
        const size_t length = mark(name, at, &width);
        if (length > 0) {
            *out = (pattern){path, (size_t)(at - path), (size_t)(at - path) + length, width};
        }
        at += length > 0 ? length : 1;
    }
    return out->path != NULL;
}

bool pattern_parse(const char *path, pattern *out)
{
    return find_last_mark(path, usual_mark, out) || find_last_mark(path, other_mark, out);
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

/* All three are in one case, where the system ignores it. */
static bool match_folded(const pattern *frames, const char *prefix, const char *suffix,
                         const char *name, int32_t *frame)
{
    if (strncmp(name, prefix, strlen(prefix)) != 0) {
        return false;
    }
    const char *number = name + strlen(prefix);
    const size_t sign = *number == '-';
    const size_t digits = strspn(number + sign, DIGITS);
    const size_t width = (size_t)frames->width;
    /* Programs disagree on whether the sign takes the place of a zero, so both pass. */
    const bool padded = digits == width || sign + digits == width;
    return digits > 0 && (padded || (digits > width && number[sign] != '0')) &&
           strcmp(number + sign + digits, suffix) == 0 && read_frame(number, frame);
}

bool pattern_match(const pattern *frames, const char *name, int32_t *frame)
{
    char *start = copy_span(frames->path, frames->start);
    char *prefix = path_fold_case(path_name(start));
    char *suffix = path_fold_case(frames->path + frames->end);
    char *folded = path_fold_case(name);
    const bool matched = match_folded(frames, prefix, suffix, folded, frame);
    free(folded);
    free(suffix);
    free(prefix);
    free(start);
    return matched;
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
