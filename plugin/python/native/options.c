/* The one table that maps keyword arguments to the library's options. _options.py gives their
 * types, and a test holds the two together. */
#include "native.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

typedef struct option option;

/* One keyword argument on its way into the settings. */
typedef struct argument {
    const option *entry;
    PyObject *value;
    PyObject *kept;
    settings *chosen;
    void *field;
} argument;

struct option {
    const char *name;
    uint32_t calls;
    bool (*parse)(const argument *given);
    size_t field;
    const char *words; /* the names of an enumeration's values from 0, between ", " */
};

static bool expected(const argument *given, const char *what)
{
    const bool wrong_type = PyErr_Occurred() != NULL && PyErr_ExceptionMatches(PyExc_TypeError);
    PyErr_Clear();
    PyErr_Format(wrong_type ? PyExc_TypeError : PyExc_ValueError, "%s: expected %s, not %R",
                 given->entry->name, what, given->value);
    return false;
}

static bool is_word(PyObject *value, const char *word)
{
    return PyUnicode_Check(value) && PyUnicode_CompareWithASCIIString(value, word) == 0;
}

static bool to_integer(PyObject *value, int64_t least, int64_t most, int64_t *number)
{
    *number = PyLong_AsLongLong(value);
    return PyErr_Occurred() == NULL && *number >= least && *number <= most;
}

static bool to_real(PyObject *value, double least, double most, double *number)
{
    *number = PyFloat_AsDouble(value);
    return PyErr_Occurred() == NULL && *number >= least && *number <= most;
}

/* Whether the value is a sequence of exactly `count` numbers in a range. */
static bool to_reals(const argument *given, size_t count, double least, double most,
                     double *numbers)
{
    size_t length = 0;
    PyObject *items = keep_items(given->kept, given->value, &length);
    bool valid = items != NULL && length == count && !PyUnicode_Check(given->value);
    for (size_t i = 0; valid && i < count; i++) {
        valid = to_real(PyTuple_GetItem(items, (Py_ssize_t)i), least, most, &numbers[i]);
    }
    return valid;
}

static bool to_wholes(const argument *given, size_t count, double least, double *numbers)
{
    bool valid = to_reals(given, count, least, INT32_MAX, numbers);
    for (size_t i = 0; valid && i < count; i++) {
        valid = numbers[i] == floor(numbers[i]);
    }
    return valid;
}

static bool flag(const argument *given)
{
    const int truth = PyObject_IsTrue(given->value);
    *(bool *)given->field = truth > 0;
    return (truth >= 0 && !PyUnicode_Check(given->value)) || expected(given, "True or False");
}

static bool count(const argument *given)
{
    int64_t number = 0;
    const bool valid = to_integer(given->value, 1, INT32_MAX, &number);
    *(uint32_t *)given->field = (uint32_t)number;
    return valid || expected(given, "a whole number from 1 up");
}

static bool amount(const argument *given)
{
    return to_real(given->value, 0, INFINITY, given->field) ||
           expected(given, "a number that is not negative");
}

/* To the library, a bound of zero is none. */
static bool bound(const argument *given)
{
    const bool valid = amount(given);
    *(double *)given->field = fmax(*(double *)given->field, DBL_MIN);
    return valid;
}

static bool level(const argument *given)
{
    double number = 0;
    const bool valid = to_real(given->value, 1e-9, 1e9, &number);
    *(float *)given->field = valid ? (float)number : 0;
    return valid || expected(given, "a positive number");
}

static bool text(const argument *given)
{
    *(const char **)given->field = keep_text(given->kept, given->value);
    return *(const char **)given->field != NULL || expected(given, "a str");
}

static bool path(const argument *given)
{
    PyObject *name = keep(given->kept, PyOS_FSPath(given->value));
    *(const char **)given->field = name != NULL ? keep_path(given->kept, name) : NULL;
    return *(const char **)given->field != NULL || expected(given, "a path");
}

static bool name_or_index(const argument *given)
{
    argument named = *given;
    if (PyIndex_Check(given->value)) {
        named.value = keep(given->kept, PyNumber_ToBase(given->value, 10));
    }
    return named.value != NULL && text(&named);
}

/* Stores the position of the value among words that stand between ", ". */
static bool find_word(const argument *given, const char *words, uint32_t *position)
{
    const char *wanted = keep_text(given->kept, given->value);
    *position = 0;
    for (const char *at = words; wanted != NULL && *at != '\0'; ++*position) {
        const size_t length = strcspn(at, ",");
        if (strlen(wanted) == length && PyOS_strnicmp(at, wanted, (Py_ssize_t)length) == 0) {
            return true;
        }
        at += length + strspn(at + length, ", ");
    }
    char choices[320];
    (void)snprintf(choices, sizeof choices, "one of %s", words);
    return expected(given, choices);
}

_Static_assert(sizeof(hexr_curve) == sizeof(uint32_t), "enumerations are stored as uint32_t");

static bool word(const argument *given)
{
    return find_word(given, given->entry->words, given->field);
}

enum { WORDS_SIZE = 256 };

static void add_word(char words[WORDS_SIZE], const char *next)
{
    const size_t length = strlen(words);
    (void)snprintf(words + length, WORDS_SIZE - length, "%s%s", length > 0 ? ", " : "", next);
}

static bool curve(const argument *given)
{
    char words[WORDS_SIZE] = "";
    for (hexr_curve each = 0; hexr_curve_name(each) != NULL; each++) {
        add_word(words, hexr_curve_name(each));
    }
    return find_word(given, words, given->field);
}

static bool filter(const argument *given)
{
    char words[WORDS_SIZE] = "";
    for (hexr_filter each = 0; hexr_filter_name(each) != NULL; each++) {
        add_word(words, hexr_filter_name(each));
    }
    return find_word(given, words, given->field);
}

static bool compression(const argument *given)
{
    char words[WORDS_SIZE] = "keep";
    for (hexr_compression each = HEXR_COMPRESSION_NONE; hexr_compression_describe(each) != NULL;
         each++) {
        add_word(words, hexr_compression_describe(each)->name);
    }
    add_word(words, "smallest");
    hexr_convert_options *options = &given->chosen->convert;
    const bool valid = find_word(given, words, given->field);
    options->keep_compression = options->compression == HEXR_COMPRESSION_DEFAULT;
    if (!options->keep_compression && hexr_compression_describe(options->compression) == NULL) {
        options->compression = HEXR_COMPRESSION_SMALLEST;
    }
    return valid;
}

static bool channels(const argument *given)
{
    hexr_convert_options *options = &given->chosen->convert;
    PyObject *items = keep_items(given->kept, given->value, &options->channel_count);
    const char **names =
        items != NULL ? keep_zeros(given->kept, options->channel_count, sizeof *names) : NULL;
    bool valid = names != NULL && options->channel_count > 0 && !PyUnicode_Check(given->value);
    for (size_t i = 0; valid && i < options->channel_count; i++) {
        names[i] = keep_text(given->kept, PyTuple_GetItem(items, (Py_ssize_t)i));
        valid = names[i] != NULL;
    }
    options->channels = names;
    return valid || expected(given, "a list of names");
}

static bool attributes(const argument *given)
{
    hexr_convert_options *options = &given->chosen->convert;
    return keep_attributes(given->kept, given->value, &options->attributes,
                           &options->attribute_count);
}

static bool limits(const argument *given)
{
    hexr_limits *all = given->field;
    const struct {
        const char *name;
        uint64_t *limit;
    } members[] = {{"dimension", &all->dimension},
                   {"pixels", &all->pixels},
                   {"channels", &all->channels},
                   {"parts", &all->parts},
                   {"header_bytes", &all->header_bytes},
                   {"deep_samples", &all->deep_samples},
                   {"memory", &all->memory}};
    Py_ssize_t found = 0;
    for (size_t i = 0; PyDict_Check(given->value) && i < COUNT(members); i++) {
        PyObject *value = PyDict_GetItemString(given->value, members[i].name);
        int64_t number = 0;
        if (value != NULL && !to_integer(value, 1, INT64_MAX, &number)) {
            break;
        }
        *members[i].limit = (uint64_t)number;
        found += value != NULL;
    }
    return (PyDict_Check(given->value) && found == PyDict_Size(given->value)) ||
           expected(given, "a dict of whole numbers for any of dimension, pixels, channels, "
                           "parts, header_bytes, deep_samples and memory");
}

static bool stops(const argument *given)
{
    double number = 0;
    const bool valid = to_real(given->value, -100, 100, &number);
    *(float *)given->field = valid ? (float)number : 0;
    return valid || expected(given, "stops from -100 to 100");
}

static bool stops_or_auto(const argument *given)
{
    given->chosen->tonemap.auto_exposure = is_word(given->value, "auto");
    return given->chosen->tonemap.auto_exposure || stops(given);
}

/* The longer side, (width, height), or a percentage such as "50%". */
static bool store_size(const argument *given, uint32_t *width, uint32_t *height, float *scale)
{
    double sides[2];
    if (PyIndex_Check(given->value)) {
        return count(given);
    }
    if (PyUnicode_Check(given->value)) {
        const char *percentage = keep_text(given->kept, given->value);
        char *end = NULL;
        const double number =
            percentage != NULL ? PyOS_string_to_double(percentage, &end, NULL) : 0;
        if (end != NULL && number > 0 && number < 1e9 && strcmp(end, "%") == 0) {
            *scale = (float)(number / 100);
            return true;
        }
    } else if (to_wholes(given, 2, 1, sides)) {
        *width = (uint32_t)sides[0];
        *height = (uint32_t)sides[1];
        return true;
    }
    return expected(given, "the longer side, (width, height), or a percentage such as '50%'");
}

static bool edit_size(const argument *given)
{
    hexr_edit_options *edit = &given->chosen->edit;
    return store_size(given, &edit->width, &edit->height, &edit->scale);
}

static bool preview_size(const argument *given)
{
    hexr_tonemap_options *options = &given->chosen->tonemap;
    return store_size(given, &options->width, &options->height, &options->scale);
}

static bool crop(const argument *given)
{
    hexr_edit_options *edit = &given->chosen->edit;
    double box[4] = {0, 0, 1, 1};
    edit->crop = is_word(given->value, "display") ? HEXR_CROP_DISPLAY
                 : is_word(given->value, "auto")  ? HEXR_CROP_AUTO
                                                  : HEXR_CROP_BOX;
    if (edit->crop == HEXR_CROP_BOX &&
        (!to_wholes(given, 4, INT32_MIN, box) || box[2] < 1 || box[3] < 1)) {
        return expected(given, "display, auto, or (x, y, width, height)");
    }
    edit->box = (hexr_box){(int32_t)box[0], (int32_t)box[1], (uint32_t)box[2], (uint32_t)box[3]};
    return true;
}

static bool background(const argument *given)
{
    hexr_tonemap_options *options = &given->chosen->tonemap;
    const double grey = is_word(given->value, "white");
    double color[3] = {grey, grey, grey};
    const bool checker = is_word(given->value, "checker");
    if (!checker && grey == 0 && !is_word(given->value, "black") &&
        !to_reals(given, 3, 0, 1, color)) {
        return expected(given, "black, white, checker, or (red, green, blue) from 0 to 1");
    }
    options->background = checker ? HEXR_BACKGROUND_CHECKER : HEXR_BACKGROUND_COLOR;
    for (size_t i = 0; i < 3; i++) {
        options->background_color[i] = (float)color[i];
    }
    return true;
}

static bool range(const argument *given)
{
    hexr_tonemap_options *options = &given->chosen->tonemap;
    double ends[2] = {0, 0};
    options->range = is_word(given->value, "auto") ? HEXR_RANGE_AUTO : HEXR_RANGE_GIVEN;
    if (options->range == HEXR_RANGE_GIVEN && !to_reals(given, 2, -FLT_MAX, FLT_MAX, ends)) {
        return expected(given, "auto, or (low, high)");
    }
    options->range_ends[0] = (float)ends[0];
    options->range_ends[1] = (float)ends[1];
    return true;
}

/* CALL_WRITE marks what a writer does by itself. With any other option, write() converts.
 * Names with a leading underscore are the package's own. */
enum { PACKING = CALL_WRITE | CALL_CONVERT, EDITING = CALL_CHOOSE | CALL_CONVERT };

#define AT(member) .field = offsetof(settings, member)

/* clang-format off */
static const option table[] = {
    {"threads",       CALL_OPEN | CALL_WRITE, count, AT(context.threads)},
    {"limits",        CALL_OPEN | CALL_WRITE, limits, AT(context.limits)},
    {"colorspace",    CALL_OPEN | CALL_WRITE, text, AT(open.color_space)},
    {"_name",         CALL_OPEN, path, AT(open.read.name)},
    {"allow_partial", CALL_OPEN, flag, AT(open.read.allow_partial)},
    {"round",         CALL_OPEN, word, AT(open.read.rounding), "nearest, zero"},
    {"overflow",      CALL_OPEN, word, AT(open.read.overflow), "clamp, inf, error"},

    {"part",          CALL_CHOOSE, name_or_index, AT(picture.part)},
    {"layer",         CALL_CHOOSE, text, AT(picture.layer)},

    {"type",          PACKING, word, AT(convert.types), "auto, half, float, keep"},
    {"compression",   PACKING, compression, AT(convert.compression)},
    {"effort",        PACKING, word, AT(convert.effort), "default, fast, small"},
    {"round",         PACKING, word, AT(convert.rounding), "nearest, zero"},
    {"overflow",      PACKING, word, AT(convert.overflow), "clamp, inf, error, float"},
    {"tile",          PACKING, count, AT(convert.tile_size)},
    {"attributes",    PACKING, attributes, AT(convert)},
    {"dwa_level",     CALL_CONVERT, level, AT(convert.dwa_level)},
    {"part",          CALL_CONVERT, name_or_index, AT(convert.part)},
    {"layer",         CALL_CONVERT, text, AT(convert.layer)},
    {"channels",      CALL_CONVERT, channels, AT(convert)},
    {"mipmap",        CALL_CONVERT, flag, AT(convert.mipmap)},
    {"flatten",       CALL_CONVERT, flag, AT(convert.flatten)},
    {"verify",        CALL_CONVERT, flag, AT(convert.verify)},
    {"tolerance",     CALL_CONVERT, bound, AT(convert.tolerance)},
    {"split",         CALL_CONVERT, flag, AT(split)},
    {"scanlines",     CALL_CONVERT, flag, AT(convert.scanlines)},
    {"quality",       CALL_CONVERT, count, AT(convert.quality)},

    {"fix_nonfinite", EDITING, flag, AT(edit.fix_nonfinite)},
    {"crop",          EDITING, crop, AT(edit)},
    {"to_colorspace", EDITING, text, AT(edit.color_space)},
    {"exposure",      EDITING, stops, AT(edit.exposure)},
    {"size",          EDITING, edit_size, AT(edit.size)},
    {"filter",        EDITING, filter, AT(edit.filter)},
    {"envmap",        EDITING, word, AT(edit.envmap), "none, latlong, cube"},

    {"curve",         CALL_TONEMAP, curve, AT(tonemap.curve)},
    {"part",          CALL_TONEMAP, name_or_index, AT(tonemap.part)},
    {"layer",         CALL_TONEMAP, text, AT(tonemap.layer)},
    {"all_layers",    CALL_TONEMAP, flag, AT(tonemap.all_layers)},
    {"exposure",      CALL_TONEMAP, stops_or_auto, AT(tonemap.exposure)},
    {"depth",         CALL_TONEMAP, count, AT(tonemap.depth)},
    {"channels",      CALL_TONEMAP, count, AT(tonemap.channels)},
    {"hdr",           CALL_TONEMAP, flag, AT(tonemap.hdr)},
    {"dither",        CALL_TONEMAP, flag, AT(tonemap.dither)},
    {"size",          CALL_TONEMAP, preview_size, AT(tonemap.size)},
    {"filter",        CALL_TONEMAP, filter, AT(tonemap.filter)},
    {"background",    CALL_TONEMAP, background, AT(tonemap)},
    {"window",        CALL_TONEMAP, word, AT(tonemap.window), "display, data"},
    {"alpha",         CALL_TONEMAP, word, AT(tonemap.alpha), "auto, keep, ignore"},
    {"range",         CALL_TONEMAP, range, AT(tonemap)},
    {"ocio",          CALL_TONEMAP, path, AT(ocio.config)},
    {"display",       CALL_TONEMAP, text, AT(ocio.display)},
    {"view",          CALL_TONEMAP, text, AT(ocio.view)},
    {"_ocio_module",  CALL_TONEMAP, path, AT(ocio.module)},
    {"quality",       CALL_PREVIEW, count, AT(preview_quality)},

    {"tolerance",     CALL_DIFF, amount, AT(diff.tolerance)},
    {"heat_map",      CALL_DIFF, flag, AT(diff.heat_map)},
};
/* clang-format on */

bool parse_options(PyObject *kept, PyObject *options, call which, settings *out)
{
    *out = (settings){0};
    PyObject *name = NULL;
    PyObject *value = NULL;
    for (Py_ssize_t position = 0; PyDict_Next(options, &position, &name, &value);) {
        const option *entry = table;
        while (entry < table + COUNT(table) &&
               ((entry->calls & which) == 0 || !is_word(name, entry->name))) {
            entry++;
        }
        if (entry == table + COUNT(table)) {
            PyErr_Format(PyExc_TypeError, "unexpected keyword argument %R", name);
            return false;
        }
        const argument given = {entry, value, kept, out, (char *)out + entry->field};
        if (value != Py_None && !entry->parse(&given)) {
            return false;
        }
        if (entry->calls == EDITING) {
            out->picture.edit = out->convert.edit = &out->edit;
        }
    }
    return true;
}

PyObject *native_option_names(PyObject *kept, PyObject *arguments)
{
    static const char *const calls[] = {"open",    "choose",  "write", "convert",
                                        "tonemap", "preview", "diff"};
    (void)arguments;
    for (size_t i = 0; i < COUNT(table); i++) {
        for (size_t bit = 0; bit < COUNT(calls); bit++) {
            if ((table[i].calls >> bit & 1) != 0 &&
                keep(kept, Py_BuildValue("ss", calls[bit], table[i].name)) == NULL) {
                return NULL;
            }
        }
    }
    return Py_NewRef(kept);
}
