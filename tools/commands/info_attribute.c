/* The value of an attribute of any type, as text and as JSON. */
#include "commands/info.h"
#include "options/attribute.h"
#include "text/json.h"

#include <inttypes.h>
#include <string.h>

enum { LONGEST_STRING = 160, MOST_ITEMS = 16 };

/* A timecode, or a one-byte code, in the form that --attr takes; false for other types. */
static bool write_word(text *out, const hexr_attribute *attribute)
{
    if (attribute->type == HEXR_ATTRIBUTE_TIMECODE) {
        /* The fields are BCD, which hexadecimal prints as decimal. */
        const uint32_t time = attribute->value.timecode.time;
        text_print(out, "%02" PRIx32 ":%02" PRIx32 ":%02" PRIx32 "%c%02" PRIx32, time >> 24 & 0x3F,
                   time >> 16 & 0x7F, time >> 8 & 0x7F, time & 0x40 ? ';' : ':', time & 0x3F);
        return true;
    }
    const char *const *words = attribute_code_words(attribute->type);
    if (words == NULL && attribute->type != HEXR_ATTRIBUTE_COMPRESSION) {
        return false;
    }
    const uint8_t code = attribute->value.code;
    const hexr_compression_info *codec = hexr_compression_describe((hexr_compression)(code + 1));
    const char *word = words == NULL && codec != NULL ? codec->name : NULL;
    for (size_t i = 0; words != NULL && words[i] != NULL; i++) {
        word = i == code ? words[i] : word;
    }
    text_add(out, word != NULL ? word : double_numeral(code).text);
    return true;
}

static numeral numeral_at(const hexr_attribute *attribute, number_kind kind, uint32_t index)
{
    const void *numbers = &attribute->value;
    if (kind == NUMBERS_FLOAT) {
        return float_numeral(((const float *)numbers)[index]);
    }
    return double_numeral(kind == NUMBERS_INT ? ((const int32_t *)numbers)[index]
                                              : ((const double *)numbers)[index]);
}

static void write_numbers(text *out, const hexr_attribute *attribute, number_shape shape)
{
    for (uint32_t i = 0; i < shape.count; i++) {
        const bool opens = shape.count > 1 && i % shape.group == 0;
        const bool closes = shape.count > 1 && (i + 1) % shape.group == 0;
        text_add(out, i == 0 ? "" : opens ? " " : ", ");
        text_print(out, "%s%s%s", opens ? "(" : "", numeral_at(attribute, shape.kind, i).text,
                   closes ? ")" : "");
    }
}

static void write_string(text *out, hexr_string string)
{
    size_t shown = string.length < LONGEST_STRING ? string.length : LONGEST_STRING;
    while (shown > 0 && shown < string.length && (uint8_t)string.text[shown] >> 6 == 2) {
        shown--;
    }
    text_add(out, "\"");
    text_escape(out, string.text, shown);
    text_add(out, "\"");
    if (shown < string.length) {
        text_print(out, "... (%s)", size_numeral(string.length).text);
    }
}

static void write_list(text *out, const hexr_attribute *attribute, size_t count)
{
    for (size_t i = 0; i < count && i < MOST_ITEMS; i++) {
        text_add(out, i > 0 ? ", " : "");
        if (attribute->type == HEXR_ATTRIBUTE_STRING_VECTOR) {
            write_string(out, attribute->value.string_vector.items[i]);
        } else if (attribute->type == HEXR_ATTRIBUTE_FLOAT_VECTOR) {
            text_add(out, float_numeral(attribute->value.float_vector.items[i]).text);
        } else {
            text_print(out, "%s", attribute->value.channel_list.items[i].name);
        }
    }
    if (count > MOST_ITEMS) {
        text_print(out, ", ... (%zu in all)", count);
    }
}

void write_attribute_text(text *out, const hexr_attribute *attribute)
{
    switch (attribute->type) {
    case HEXR_ATTRIBUTE_STRING:
        write_string(out, attribute->value.string);
        break;
    case HEXR_ATTRIBUTE_STRING_VECTOR:
        write_list(out, attribute, attribute->value.string_vector.count);
        break;
    case HEXR_ATTRIBUTE_FLOAT_VECTOR:
        write_list(out, attribute, attribute->value.float_vector.count);
        break;
    case HEXR_ATTRIBUTE_CHANNEL_LIST:
        write_list(out, attribute, attribute->value.channel_list.count);
        break;
    case HEXR_ATTRIBUTE_RATIONAL:
        text_print(out, "%" PRId32 "/%" PRIu32, attribute->value.rational.numerator,
                   attribute->value.rational.denominator);
        break;
    case HEXR_ATTRIBUTE_PREVIEW:
        text_print(out, "%" PRIu32 " x %" PRIu32 " pixels", attribute->value.preview.width,
                   attribute->value.preview.height);
        break;
    case HEXR_ATTRIBUTE_TILE_DESCRIPTION:
        write_tiling_text(out, attribute->value.tiling);
        break;
    case HEXR_ATTRIBUTE_BYTES:
        text_print(out, "%s of ", size_numeral(attribute->value.bytes.size).text);
        write_string(out, attribute->value.bytes.hint);
        break;
    case HEXR_ATTRIBUTE_OPAQUE:
        text_add(out, size_numeral(attribute->value.opaque.size).text);
        break;
    default:
        if (!write_word(out, attribute)) {
            write_numbers(out, attribute, attribute_shape(attribute->type));
        }
    }
}

static void write_numbers_json(text *out, const hexr_attribute *attribute, number_shape shape)
{
    if (shape.count == 1) {
        json_numeral(out, "value", numeral_at(attribute, shape.kind, 0));
        return;
    }
    json_array(out, "value");
    for (uint32_t i = 0; i < shape.count; i++) {
        json_numeral(out, NULL, numeral_at(attribute, shape.kind, i));
    }
    json_end_array(out);
}

/* The types whose value is an object. */
static void write_members_json(text *out, const hexr_attribute *attribute)
{
    json_object(out, "value");
    if (attribute->type == HEXR_ATTRIBUTE_PREVIEW) {
        json_count(out, "width", attribute->value.preview.width);
        json_count(out, "height", attribute->value.preview.height);
    } else if (attribute->type == HEXR_ATTRIBUTE_BYTES) {
        json_count(out, "bytes", attribute->value.bytes.size);
        json_span(out, "hint", attribute->value.bytes.hint.text,
                  attribute->value.bytes.hint.length);
    } else {
        json_count(out, "bytes", attribute->value.opaque.size);
    }
    json_end_object(out);
}

/* The types whose value is an array of their own length. */
static void write_items_json(text *out, const hexr_attribute *attribute)
{
    json_array(out, "value");
    if (attribute->type == HEXR_ATTRIBUTE_RATIONAL) {
        json_int(out, NULL, attribute->value.rational.numerator);
        json_count(out, NULL, attribute->value.rational.denominator);
    } else if (attribute->type == HEXR_ATTRIBUTE_FLOAT_VECTOR) {
        for (size_t i = 0; i < attribute->value.float_vector.count; i++) {
            json_float(out, NULL, attribute->value.float_vector.items[i]);
        }
    } else {
        const hexr_string_vector strings = attribute->value.string_vector;
        for (size_t i = 0; i < strings.count; i++) {
            json_span(out, NULL, strings.items[i].text, strings.items[i].length);
        }
    }
    json_end_array(out);
}

void write_attribute_json(text *out, const hexr_attribute *attribute)
{
    text word = {0};
    switch (attribute->type) {
    case HEXR_ATTRIBUTE_STRING:
        json_span(out, "value", attribute->value.string.text, attribute->value.string.length);
        break;
    case HEXR_ATTRIBUTE_STRING_VECTOR:
    case HEXR_ATTRIBUTE_FLOAT_VECTOR:
    case HEXR_ATTRIBUTE_RATIONAL:
        write_items_json(out, attribute);
        break;
    case HEXR_ATTRIBUTE_PREVIEW:
    case HEXR_ATTRIBUTE_BYTES:
    case HEXR_ATTRIBUTE_OPAQUE:
        write_members_json(out, attribute);
        break;
    case HEXR_ATTRIBUTE_CHANNEL_LIST:
        write_channels_json(out, "value", attribute->value.channel_list, NULL);
        break;
    case HEXR_ATTRIBUTE_TILE_DESCRIPTION:
        write_tiling_json(out, "value", attribute->value.tiling);
        break;
    default:
        if (write_word(&word, attribute)) {
            json_string(out, "value", word.data);
        } else {
            write_numbers_json(out, attribute, attribute_shape(attribute->type));
        }
    }
    text_clear(&word);
}
