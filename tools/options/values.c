/* Reading the values of options. */
#include "options/values.h"

#include "options/attribute.h"
#include "options/scan.h"

#include <ctype.h>
#include <float.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_THREADS = 1024, LONGEST_SIDE = 1 << 24, MOST_FRAMES = 1000000 };
static bool expected(text *problem, const char *what)
{
    text_print(problem, "expected %s", what);
    return false;
}

static bool parse_count(const char *value, uint32_t most, uint32_t *count, text *problem)
{
    int64_t number = 0;
    if (!parse_integer(value, 1, most, &number)) {
        text_print(problem, "expected a whole number from 1 to %" PRIu32, most);
        return false;
    }
    *count = (uint32_t)number;
    return true;
}

bool parse_threads(settings *chosen, const char *value, text *problem)
{
    return parse_count(value, MOST_THREADS, &chosen->threads, problem);
}

bool parse_quality(settings *chosen, const char *value, text *problem)
{
    return parse_count(value, HEXR_BEST_QUALITY, &chosen->quality, problem);
}

choice format_choice(size_t index)
{
    for (uint32_t i = 0; hexr_format_known(i) != NULL; i++) {
        if (hexr_format_known(i)->output != HEXR_OUTPUT_NONE && index-- == 0) {
            return (choice){hexr_format_known(i)->extensions[0], i};
        }
    }
    return (choice){0};
}

bool parse_format(settings *chosen, const char *value, text *problem)
{
    for (size_t i = 0; format_choice(i).word != NULL; i++) {
        const hexr_format *format = hexr_format_known(format_choice(i).value);
        value = strcasecmp(value, format->name) == 0 ? format->extensions[0] : value;
    }
    uint32_t index = 0;
    const bool known = parse_choice(option_named("format"), value, &index, problem);
    chosen->format = hexr_format_known(index);
    return known;
}

bool parse_tile(settings *chosen, const char *value, text *problem)
{
    int64_t width = 0;
    bool valid = scan_integer(&value, 1, LONGEST_SIDE, &width);
    int64_t height = width;
    if (valid && (scan_char(&value, 'x') || scan_char(&value, 'X') || scan_char(&value, ','))) {
        valid = scan_integer(&value, 1, LONGEST_SIDE, &height);
    }
    if (!valid || *value != '\0') {
        text_print(problem, "expected a whole number from 1 to %d", LONGEST_SIDE);
        return false;
    }
    chosen->convert.tile_size = (uint32_t)width;
    return width == height || expected(problem, "square tiles, such as 64 or 64x64");
}

bool parse_tolerance(settings *chosen, const char *value, text *problem)
{
    if (!parse_real(value, &chosen->tolerance) || chosen->tolerance < 0) {
        return expected(problem, "a number that is not negative, such as 0.001");
    }
    /* To the library, zero is no bound. */
    chosen->convert.tolerance = chosen->tolerance > 0 ? chosen->tolerance : DBL_MIN;
    return true;
}

bool parse_dwa_level(settings *chosen, const char *value, text *problem)
{
    double level = 0;
    if (!parse_real(value, &level) || level < 0 || level > 1e9) {
        return expected(problem, "a number that is not negative, such as 45");
    }
    chosen->convert.dwa_level = (float)level;
    /* The library takes a level of zero from the attribute only. */
    return chosen->convert.dwa_level > 0 ||
           parse_assignment(chosen, "dwaCompressionLevel=0", problem);
}

static bool scan_float(const char **at, float *value)
{
    double number = 0;
    const bool valid = scan_real(at, &number) && number >= -FLT_MAX && number <= FLT_MAX;
    *value = valid ? (float)number : 0;
    return valid;
}

bool parse_range(settings *chosen, const char *value, text *problem)
{
    float *ends = chosen->tonemap.range_ends;
    chosen->tonemap.range = strcasecmp(value, "auto") == 0 ? HEXR_RANGE_AUTO : HEXR_RANGE_GIVEN;
    return chosen->tonemap.range == HEXR_RANGE_AUTO ||
           (scan_float(&value, &ends[0]) && scan_char(&value, ',') &&
            scan_float(&value, &ends[1]) && *value == '\0' && ends[0] != ends[1]) ||
           expected(problem, "auto, or two different numbers, such as 0,250");
}

bool parse_colorspace(settings *chosen, const char *value, text *problem)
{
    hexr_color_space space;
    hexr_error error;
    if (hexr_color_space_find(value, &space, &error) != HEXR_OK) {
        text_add(problem, error.message);
        return false;
    }
    chosen->colorspace = value;
    return true;
}

bool parse_channels(settings *chosen, const char *value, text *problem)
{
    do {
        value += strspn(value, " ");
        const size_t length = strcspn(value, ",");
        if (length == 0) {
            return expected(problem, "names between commas, such as R,G,B");
        }
        string_list_add(&chosen->channels, copy_span(value, length));
        value += length;
    } while (*value++ == ',');
    return true;
}

/* "#rgb", "#rrggbb", or "rrggbb", since a shell takes a bare # for a comment. */
static bool parse_hex_color(const char *value, float color[3])
{
    const char *digits = value + (value[0] == '#');
    const size_t length = strspn(digits, "0123456789abcdefABCDEF");
    if (digits[length] != '\0' || (length != 6 && (length != 3 || digits == value))) {
        return false;
    }
    const uint32_t bits = length == 6 ? 8 : 4;
    const uint32_t full = (1U << bits) - 1;
    const uint32_t packed = (uint32_t)strtoul(digits, NULL, 16);
    for (uint32_t i = 0; i < 3; i++) {
        color[i] = (float)(packed >> (2 - i) * bits & full) / (float)full;
    }
    return true;
}

static bool parse_decimal_color(const char *value, float color[3])
{
    size_t count = 0;
    double *numbers = parse_reals(value, &count);
    bool valid = numbers != NULL && (count == 1 || count == 3);
    for (size_t i = 0; valid && i < 3; i++) {
        valid = numbers[i % count] >= 0 && numbers[i % count] <= 1;
        color[i] = valid ? (float)numbers[i % count] : 0;
    }
    free(numbers);
    return valid;
}

bool parse_background(settings *chosen, const char *value, text *problem)
{
    static const struct {
        const char *name, *digits;
    } names[] = {{"black", "#000"},  {"white", "#fff"},  {"gray", "#808080"}, {"grey", "#808080"},
                 {"red", "#f00"},    {"green", "#0f0"},  {"blue", "#00f"},    {"cyan", "#0ff"},
                 {"yellow", "#ff0"}, {"magenta", "#f0f"}};
    hexr_tonemap_options *options = &chosen->tonemap;
    if (strcasecmp(value, "checker") == 0) {
        options->background = HEXR_BACKGROUND_CHECKER;
        return true;
    }
    for (size_t i = 0; i < COUNT(names); i++) {
        if (strcasecmp(value, names[i].name) == 0) {
            value = names[i].digits;
        }
    }
    options->background = HEXR_BACKGROUND_COLOR;
    return parse_hex_color(value, options->background_color) ||
           parse_decimal_color(value, options->background_color) ||
           expected(problem, "checker, a name such as white, #rrggbb, or R,G,B from 0 to 1");
}

bool parse_shard(settings *chosen, const char *value, text *problem)
{
    int64_t shard = 0;
    int64_t count = 0;
    if (!scan_integer(&value, 1, UINT32_MAX, &shard) || !scan_char(&value, '/') ||
        !parse_integer(value, shard, UINT32_MAX, &count)) {
        return expected(problem, "K/N with K from 1 to N, such as 2/8");
    }
    chosen->shard = (uint32_t)shard;
    chosen->shard_count = (uint32_t)count;
    return true;
}

static int compare_frames(const void *left, const void *right)
{
    const int32_t a = *(const int32_t *)left;
    const int32_t b = *(const int32_t *)right;
    return (a > b) - (a < b);
}

/* FIRST, FIRST-LAST or FIRST-LASTxSTEP. */
static bool scan_range(const char **at, int64_t *first, int64_t *last, int64_t *step)
{
    if (!scan_integer(at, INT32_MIN, INT32_MAX, first)) {
        return false;
    }
    *last = *first;
    *step = 1;
    return !scan_char(at, '-') || (scan_integer(at, *first, INT32_MAX, last) &&
                                   (!scan_char(at, 'x') || scan_integer(at, 1, INT32_MAX, step)));
}

bool parse_frames(settings *chosen, const char *value, text *problem)
{
    size_t count = 0;
    do {
        int64_t frame = 0;
        int64_t last = 0;
        int64_t step = 0;
        if (!scan_range(&value, &frame, &last, &step) || (*value != ',' && *value != '\0')) {
            return expected(problem, "rising ranges between commas, such as 1-240 or 1-99x2,120");
        }
        const uint64_t total = count + (uint64_t)((last - frame) / step) + 1;
        if (total > MOST_FRAMES) {
            return expected(problem, "at most a million frames");
        }
        chosen->frames = resize(chosen->frames, (size_t)total, sizeof *chosen->frames);
        for (; frame <= last; frame += step) {
            chosen->frames[count++] = (int32_t)frame;
        }
    } while (scan_char(&value, ','));

    qsort(chosen->frames, count, sizeof *chosen->frames, compare_frames);
    chosen->frame_count = 1;
    for (size_t i = 1; i < count; i++) {
        if (chosen->frames[i] != chosen->frames[i - 1]) {
            chosen->frames[chosen->frame_count++] = chosen->frames[i];
        }
    }
    return true;
}

/* A whole number, with K, M, G or T for a power of 1024 and an optional B or iB. */
static bool parse_amount(const char *value, uint64_t *amount)
{
    static const char units[] = "KMGT";
    int64_t number = 0;
    if (!scan_integer(&value, 1, INT64_MAX, &number)) {
        return false;
    }
    const char *unit = *value != '\0' ? strchr(units, toupper((uint8_t)*value)) : NULL;
    const uint32_t shift = unit != NULL ? 10 * (uint32_t)(unit - units + 1) : 0;
    value += unit != NULL;
    *amount = (uint64_t)number << shift;
    return number <= INT64_MAX >> shift &&
           (*value == '\0' || strcasecmp(value, "B") == 0 || strcasecmp(value, "iB") == 0);
}

bool parse_limit(settings *chosen, const char *value, text *problem)
{
    hexr_limits *limits = &chosen->limits;
    const struct {
        const char *prefix;
        uint64_t *limit;
    } names[] = {
        {"dimension=", &limits->dimension},
        {"pixels=", &limits->pixels},
        {"channels=", &limits->channels},
        {"parts=", &limits->parts},
        {"header_bytes=", &limits->header_bytes},
        {"deep_samples=", &limits->deep_samples},
        {"memory=", &limits->memory},
    };
    for (size_t i = 0; i < COUNT(names); i++) {
        const size_t length = strlen(names[i].prefix);
        if (strncasecmp(value, names[i].prefix, length) == 0) {
            return parse_amount(value + length, names[i].limit) ||
                   expected(problem, "a whole number from 1 up, which may end in K, M, G or T");
        }
    }
    text_add(problem, "expected one of");
    for (size_t i = 0; i < COUNT(names); i++) {
        text_print(problem, "%s %sN", i > 0 ? "," : "", names[i].prefix);
    }
    return false;
}
