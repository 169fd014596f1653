/* Writing JSON that is valid whatever the strings and numbers are. */
#include "text/json.h"

#include <inttypes.h>
#include <string.h>

static void add_quoted(text *out, const char *bytes, size_t length)
{
    text_add(out, "\"");
    for (size_t at = 0; at < length;) {
        uint32_t code = 0;
        const size_t size = decode_character(bytes + at, length - at, &code);
        if (size == 0) {
            text_print(out, "\\\\x%02x", (uint8_t)bytes[at++]);
            continue;
        }
        if (code == '"' || code == '\\') {
            text_add(out, "\\");
        }
        if (is_printable(code)) {
            text_add_span(out, bytes + at, size);
        } else {
            text_print(out, "\\u%04" PRIx32, code);
        }
        at += size;
    }
    text_add(out, "\"");
}

static void begin_value(text *out, const char *key)
{
    if (out->length > 0 && strchr("{[", out->data[out->length - 1]) == NULL) {
        text_add(out, ",");
    }
    if (key != NULL) {
        add_quoted(out, key, strlen(key));
        text_add(out, ":");
    }
}

static void add_token(text *out, const char *key, const char *token)
{
    begin_value(out, key);
    text_add(out, token);
}

void json_object(text *out, const char *key)
{
    add_token(out, key, "{");
}

void json_end_object(text *out)
{
    text_add(out, "}");
}

void json_array(text *out, const char *key)
{
    add_token(out, key, "[");
}

void json_end_array(text *out)
{
    text_add(out, "]");
}

void json_span(text *out, const char *key, const char *bytes, size_t length)
{
    begin_value(out, key);
    add_quoted(out, bytes, length);
}

void json_string(text *out, const char *key, const char *string)
{
    if (string != NULL) {
        json_span(out, key, string, strlen(string));
    } else {
        json_null(out, key);
    }
}

void json_null(text *out, const char *key)
{
    add_token(out, key, "null");
}

void json_bool(text *out, const char *key, bool value)
{
    add_token(out, key, value ? "true" : "false");
}

void json_int(text *out, const char *key, int64_t value)
{
    begin_value(out, key);
    text_print(out, "%" PRId64, value);
}

void json_count(text *out, const char *key, uint64_t value)
{
    begin_value(out, key);
    text_print(out, "%" PRIu64, value);
}

void json_numeral(text *out, const char *key, numeral value)
{
    const bool finite = strchr(value.text, 'n') == NULL;
    (finite ? add_token : json_string)(out, key, value.text);
}

void json_float(text *out, const char *key, float value)
{
    json_numeral(out, key, float_numeral(value));
}

void json_double(text *out, const char *key, double value)
{
    json_numeral(out, key, double_numeral(value));
}

void json_splice(text *out, const text *members)
{
    if (members->length > 0) {
        add_token(out, NULL, members->data);
    }
}
