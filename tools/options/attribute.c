/* Attributes from --attr: choosing their types and reading their values. */
#include "options/attribute.h"

#include "options/scan.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The attributes that OpenEXR defines, each name between spaces. */
static const struct {
    hexr_attribute_type type;
    const char *names;
} standard[] = {
    {HEXR_ATTRIBUTE_STRING,
     " name view owner comments capDate colorInteropID wrapmodes reelName cameraMake cameraModel"
     " cameraSerialNumber cameraFirmwareVersion cameraUuid cameraLabel lensMake lensModel"
     " lensSerialNumber lensFirmwareVersion ascFramingDecisionList renderingTransform"
     " lookModTransform "},
    {HEXR_ATTRIBUTE_FLOAT,
     " pixelAspectRatio screenWindowWidth whiteLuminance xDensity utcOffset longitude latitude"
     " altitude focus expTime aperture isoSpeed tStop shutterAngle nominalFocalLength"
     " pinholeFocalLength effectiveFocalLength entrancePupilOffset sensorPhotositePitch"
     " cameraCCTSetting cameraTintSetting dwaCompressionLevel "},
    {HEXR_ATTRIBUTE_INT, " imageCounter acesImageContainer "},
    {HEXR_ATTRIBUTE_V2F, " screenWindowCenter adoptedNeutral sensorCenterOffset"
                         " sensorOverallDimensions cameraColorBalance "},
    {HEXR_ATTRIBUTE_BOX2I, " originalDataWindow sensorAcquisitionRectangle "},
    {HEXR_ATTRIBUTE_M44F, " worldToCamera worldToNDC "},
    {HEXR_ATTRIBUTE_RATIONAL, " framesPerSecond captureRate "},
    {HEXR_ATTRIBUTE_STRING_VECTOR, " multiView "},
    {HEXR_ATTRIBUTE_CHROMATICITIES, " chromaticities "},
    {HEXR_ATTRIBUTE_ENVMAP, " envmap "},
    {HEXR_ATTRIBUTE_DEEP_IMAGE_STATE, " deepImageState "},
    {HEXR_ATTRIBUTE_KEYCODE, " keyCode "},
    {HEXR_ATTRIBUTE_TIMECODE, " timeCode "},
};

_Static_assert(sizeof(hexr_chromaticities) == 8 * sizeof(float) &&
                   sizeof(hexr_keycode) == 7 * sizeof(int32_t),
               "these are moved as plain runs of numbers");

number_shape attribute_shape(hexr_attribute_type type)
{
    static const number_shape shapes[] = {
        [HEXR_ATTRIBUTE_INT] = {NUMBERS_INT, 1, 1},
        [HEXR_ATTRIBUTE_FLOAT] = {NUMBERS_FLOAT, 1, 1},
        [HEXR_ATTRIBUTE_DOUBLE] = {NUMBERS_DOUBLE, 1, 1},
        [HEXR_ATTRIBUTE_V2I] = {NUMBERS_INT, 2, 2},
        [HEXR_ATTRIBUTE_V2F] = {NUMBERS_FLOAT, 2, 2},
        [HEXR_ATTRIBUTE_V2D] = {NUMBERS_DOUBLE, 2, 2},
        [HEXR_ATTRIBUTE_V3I] = {NUMBERS_INT, 3, 3},
        [HEXR_ATTRIBUTE_V3F] = {NUMBERS_FLOAT, 3, 3},
        [HEXR_ATTRIBUTE_V3D] = {NUMBERS_DOUBLE, 3, 3},
        [HEXR_ATTRIBUTE_BOX2I] = {NUMBERS_INT, 4, 2},
        [HEXR_ATTRIBUTE_BOX2F] = {NUMBERS_FLOAT, 4, 2},
        [HEXR_ATTRIBUTE_M33F] = {NUMBERS_FLOAT, 9, 3},
        [HEXR_ATTRIBUTE_M33D] = {NUMBERS_DOUBLE, 9, 3},
        [HEXR_ATTRIBUTE_M44F] = {NUMBERS_FLOAT, 16, 4},
        [HEXR_ATTRIBUTE_M44D] = {NUMBERS_DOUBLE, 16, 4},
        [HEXR_ATTRIBUTE_CHROMATICITIES] = {NUMBERS_FLOAT, 8, 2},
        [HEXR_ATTRIBUTE_KEYCODE] = {NUMBERS_INT, 7, 7},
    };
    return (size_t)type < COUNT(shapes) ? shapes[type] : (number_shape){0};
}

const char *const *attribute_code_words(hexr_attribute_type type)
{
    static const char *const envmaps[] = {"latlong", "cube", NULL};
    static const char *const orders[] = {"increasing", "decreasing", "random", NULL};
    static const char *const states[] = {"messy", "sorted", "non-overlapping", "tidy", NULL};
    static const char *const *const words[] = {[HEXR_ATTRIBUTE_ENVMAP] = envmaps,
                                               [HEXR_ATTRIBUTE_LINE_ORDER] = orders,
                                               [HEXR_ATTRIBUTE_DEEP_IMAGE_STATE] = states};
    return (size_t)type < COUNT(words) ? words[type] : NULL;
}

static bool store_numbers(void *to, number_kind kind, const double *numbers, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const double number = numbers[i];
        if (kind == NUMBERS_DOUBLE) {
            ((double *)to)[i] = number;
        } else if (kind == NUMBERS_FLOAT && fabs(number) <= FLT_MAX) {
            ((float *)to)[i] = (float)number;
        } else if (kind == NUMBERS_INT && number == floor(number) && number >= INT32_MIN &&
                   number <= INT32_MAX) {
            ((int32_t *)to)[i] = (int32_t)number;
        } else {
            return false;
        }
    }
    return true;
}

static bool read_numbers(const char *value, number_shape shape, typed_attribute *out)
{
    size_t count = 0;
    double *numbers = parse_reals(value, &count);
    const bool valid = numbers != NULL && count == shape.count &&
                       store_numbers(&out->attribute.value, shape.kind, numbers, count);
    free(numbers);
    return valid;
}

static bool read_float_vector(const char *value, typed_attribute *out)
{
    size_t count = 0;
    double *numbers = parse_reals(value, &count);
    out->storage = allocate(count, sizeof(float));
    out->attribute.value.float_vector = (hexr_float_vector){out->storage, count};
    const bool valid =
        numbers != NULL && store_numbers(out->storage, NUMBERS_FLOAT, numbers, count);
    free(numbers);
    return valid;
}

static bool read_string(const char *value, typed_attribute *out)
{
    out->attribute.value.string = (hexr_string){value, strlen(value)};
    return true;
}

static bool read_string_vector(const char *value, typed_attribute *out)
{
    hexr_string *items = allocate(strlen(value) + 1, sizeof *items);
    size_t count = 0;
    for (bool more = *value != '\0'; more; value++) {
        const size_t length = strcspn(value, ",");
        items[count++] = (hexr_string){length > 0 ? value : "", length};
        value += length;
        more = *value == ',';
    }
    out->storage = items;
    out->attribute.value.string_vector = (hexr_string_vector){items, count};
    return true;
}

static bool read_rational(const char *value, typed_attribute *out)
{
    hexr_rational *ratio = &out->attribute.value.rational;
    const char *at = value;
    int64_t top = 0;
    int64_t bottom = 1;
    if (scan_integer(&at, INT32_MIN, INT32_MAX, &top) &&
        (*at == '\0' || (scan_char(&at, '/') && parse_integer(at, 1, UINT32_MAX, &bottom)))) {
        *ratio = (hexr_rational){(int32_t)top, (uint32_t)bottom};
        return true;
    }
    double number = 0;
    if (!parse_real(value, &number)) {
        return false;
    }
    /* 23.976, 29.97 and their multiples are how people spell the NTSC rates. */
    static const int32_t rates[] = {24, 30, 48, 60, 120};
    for (size_t i = 0; i < COUNT(rates); i++) {
        if (fabs(number - rates[i] / 1.001) < 0.005) {
            *ratio = (hexr_rational){rates[i] * 1000, 1001};
            return true;
        }
    }
    for (uint32_t scale = 1; scale <= 1000000 && fabs(number * scale) < INT32_MAX; scale *= 10) {
        if (fabs(number * scale - round(number * scale)) < 1e-7) {
            *ratio = (hexr_rational){(int32_t)round(number * scale), scale};
            return true;
        }
    }
    return false;
}

static bool read_timecode(const char *value, typed_attribute *out)
{
    static const int64_t most[] = {23, 59, 59, 29};
    uint32_t time = 0;
    for (size_t i = 0; i < COUNT(most); i++) {
        const bool drop_frame = i == 3 && scan_char(&value, ';');
        int64_t field = 0;
        if ((i > 0 && !drop_frame && !scan_char(&value, ':')) ||
            !scan_integer(&value, 0, most[i], &field)) {
            return false;
        }
        time = time << 8 | (uint32_t)(field / 10 * 16 + field % 10) | (drop_frame ? 0x40U : 0);
    }
    out->attribute.value.timecode = (hexr_timecode){.time = time};
    return *value == '\0';
}

static bool read_code(const char *value, const char *const *words, typed_attribute *out,
                      text *wanted)
{
    for (uint8_t code = 0; words[code] != NULL; code++) {
        if (strcasecmp(value, words[code]) == 0) {
            out->attribute.value.code = code;
            return true;
        }
        text_print(wanted, "%s%s", code > 0 ? "|" : "", words[code]);
    }
    return false;
}

/* On failure `wanted` says what the type takes, or is empty if it cannot be typed in. */
static bool read_value(const char *value, typed_attribute *out, text *wanted)
{
    static const struct {
        hexr_attribute_type type;
        bool (*read)(const char *value, typed_attribute *out);
        const char *wanted;
    } readers[] = {
        {HEXR_ATTRIBUTE_STRING, read_string, "text"},
        {HEXR_ATTRIBUTE_STRING_VECTOR, read_string_vector, "text between commas"},
        {HEXR_ATTRIBUTE_FLOAT_VECTOR, read_float_vector, "numbers between commas"},
        {HEXR_ATTRIBUTE_RATIONAL, read_rational, "a ratio such as 24 or 30000/1001"},
        {HEXR_ATTRIBUTE_TIMECODE, read_timecode, "HH:MM:SS:FF, with FF below 30"},
    };
    const hexr_attribute_type type = out->attribute.type;
    for (size_t i = 0; i < COUNT(readers); i++) {
        if (readers[i].type == type) {
            text_add(wanted, readers[i].wanted);
            return readers[i].read(value, out);
        }
    }
    const number_shape shape = attribute_shape(type);
    if (shape.count > 0) {
        text_print(wanted, "%" PRIu32 " %s", shape.count,
                   shape.kind == NUMBERS_INT ? "whole number" : "number");
        text_add(wanted, shape.count > 1 ? "s between commas" : "");
        return read_numbers(value, shape, out);
    }
    const char *const *words = attribute_code_words(type);
    return words != NULL && read_code(value, words, out, wanted);
}

/* A number only if it would be printed back as it was typed: "0010" and "1.10" are labels. */
static hexr_attribute_type type_by_look(const char *value)
{
    int64_t whole = 0;
    double number = 0;
    if (!parse_real(value, &number) || fabs(number) > FLT_MAX) {
        return HEXR_ATTRIBUTE_STRING;
    }
    if (strchr(value, '.') == NULL) {
        const bool plain = parse_integer(value, INT32_MIN, INT32_MAX, &whole) &&
                           strcmp(value, double_numeral((double)whole).text) == 0;
        return plain ? HEXR_ATTRIBUTE_INT : HEXR_ATTRIBUTE_STRING;
    }
    const numeral printed = float_numeral((float)number);
    const size_t length = strlen(printed.text);
    const bool plain = strncmp(value, printed.text, length) == 0 &&
                       (value[length] == '\0' || strcmp(value + length, ".0") == 0);
    return plain ? HEXR_ATTRIBUTE_FLOAT : HEXR_ATTRIBUTE_STRING;
}

bool assignment_resolve(const assignment *given, const hexr_reader *input, typed_attribute *out,
                        text *problem)
{
    *out = (typed_attribute){.attribute = {.name = given->name, .type = given->type}};
    const hexr_attribute *model = given->type != HEXR_ATTRIBUTE_OPAQUE ? &out->attribute : NULL;
    const uint32_t parts = input != NULL ? hexr_reader_part_count(input) : 0;
    for (uint32_t part = 0; model == NULL && part < parts; part++) {
        model = hexr_header_find(hexr_reader_header(input, part), given->name);
    }
    out->attribute.type = model != NULL ? model->type : type_by_look(given->value);

    text wanted = {0};
    const bool valid = read_value(given->value, out, &wanted);
    if (!valid) {
        text_print(problem, "%s has the type %s, which %s%s", given->name,
                   hexr_attribute_type_name(model != NULL ? model : &out->attribute),
                   wanted.length > 0 ? "takes " : "--attr cannot set", text_string(&wanted));
    }
    text_clear(&wanted);
    return valid;
}

static hexr_attribute_type standard_type(const char *name)
{
    hexr_attribute_type type = HEXR_ATTRIBUTE_OPAQUE;
    char *word = format_string(" %s ", name);
    for (size_t i = 0; i < COUNT(standard) && strchr(name, ' ') == NULL; i++) {
        if (strstr(standard[i].names, word) != NULL) {
            type = standard[i].type;
        }
    }
    free(word);
    return type;
}

/* Lets the library judge the attribute now, instead of once for every file of a batch. */
static bool try_assignment(const assignment *given, text *problem)
{
    typed_attribute typed;
    bool valid = assignment_resolve(given, NULL, &typed, problem);
    const hexr_layout layout = {.data_window = {.width = 1, .height = 1}};
    hexr_header *header = NULL;
    hexr_error error;
    if (valid && (hexr_header_new(&layout, NULL, &header, &error) != HEXR_OK ||
                  hexr_header_set(header, &typed.attribute, &error) != HEXR_OK)) {
        text_add(problem, error.message);
        valid = false;
    }
    hexr_header_free(header);
    free(typed.storage);
    return valid;
}

bool parse_assignment(settings *chosen, const char *value, text *problem)
{
    const char *equals = strchr(value, '=');
    if (equals == NULL || equals == value) {
        text_add(problem, "expected NAME=VALUE or NAME:TYPE=VALUE");
        return false;
    }
    /* A byte order mark, say, would quietly make it another attribute. */
    uint32_t first = 0;
    if (decode_character(value, (size_t)(equals - value), &first) == 0 || !is_printable(first)) {
        text_add(problem, "the name starts with something that is not a printable character");
        return false;
    }
    assignment given = {.name = copy_span(value, (size_t)(equals - value)), .value = equals + 1};
    /* Names may hold colons too, as in "arnold:samples", so only a known type is split off. */
    char *colon = strrchr(given.name, ':');
    given.type =
        colon != NULL ? hexr_attribute_type_from_name(colon + 1) : standard_type(given.name);
    if (colon != NULL && given.type != HEXR_ATTRIBUTE_OPAQUE) {
        *colon = '\0';
    }
    chosen->assignments = make_room(chosen->assignments, chosen->assignment_count, sizeof given);
    chosen->assignments[chosen->assignment_count++] = given;
    return try_assignment(&given, problem);
}
