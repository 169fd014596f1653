/* Text that grows, and that is safe to show on a terminal. */
#include "text/text.h"

#include "system/files.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BYTE_ORDER_MARK = 0xFEFF };

void text_clear(text *out)
{
    free(out->data);
    *out = (text){0};
}

const char *text_string(const text *in)
{
    return in->data != NULL ? in->data : "";
}

void text_add_span(text *out, const char *bytes, size_t length)
{
    if (out->data == NULL || length >= out->capacity - out->length) {
        out->capacity = (out->length + length) * 2 + 32;
        out->data = resize(out->data, out->capacity, 1);
    }
    memcpy(out->data + out->length, bytes, length);
    out->length += length;
    out->data[out->length] = '\0';
}

void text_add(text *out, const char *string)
{
    text_add_span(out, string, strlen(string));
}

size_t decode_character(const char *bytes, size_t length, uint32_t *code)
{
    const uint8_t lead = (uint8_t)bytes[0];
    *code = lead;
    if (lead < 0x80) {
        return 1;
    }
    const size_t size = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
    if (lead < 0xC2 || lead > 0xF4 || size > length) {
        return 0;
    }
    *code &= 0x7FU >> size;
    for (size_t i = 1; i < size; i++) {
        const uint8_t next = (uint8_t)bytes[i];
        if (next >> 6 != 2) {
            return 0;
        }
        *code = *code << 6 | (next & 0x3FU);
    }
    const bool overlong = (size == 3 && *code < 0x800) || (size == 4 && *code < 0x10000);
    return overlong || *code > 0x10FFFF || *code >> 11 == 0xD800 >> 11 ? 0 : size;
}

bool is_printable(uint32_t code)
{
    const bool control = code < 0x20 || (code >= 0x7F && code < 0xA0);
    /* Line separators, and the marks that reverse the direction of what follows. */
    const bool reorders = (code >= 0x2028 && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
    return !control && !reorders && code != BYTE_ORDER_MARK;
}

void text_escape(text *out, const char *bytes, size_t length)
{
    for (size_t at = 0; at < length;) {
        uint32_t code = 0;
        const size_t size = decode_character(bytes + at, length - at, &code);
        if (size > 0 && is_printable(code)) {
            text_add_span(out, bytes + at, size);
            at += size;
        } else {
            char escape[5];
            (void)snprintf(escape, sizeof escape, "\\x%02x", (uint8_t)bytes[at++]);
            text_add(out, escape);
        }
    }
}

char *format_list(const char *format, va_list arguments)
{
    va_list again;
    va_copy(again, arguments);
    const int length = vsnprintf(NULL, 0, format, again);
    va_end(again);
    const size_t size = length > 0 ? (size_t)length + 1 : 1;
    char *string = allocate(size, 1);
    (void)vsnprintf(string, size, format, arguments);
    return string;
}

static PRINTF_LIST(2) void print_list(text *out, const char *format, va_list arguments)
{
    char *string = format_list(format, arguments);
    text_escape(out, string, strlen(string));
    free(string);
}

char *format_string(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *string = format_list(format, arguments);
    va_end(arguments);
    return string;
}

void text_print(text *out, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    print_list(out, format, arguments);
    va_end(arguments);
}

void text_line(text *out, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    print_list(out, format, arguments);
    va_end(arguments);
    text_add(out, "\n");
}

bool complain(const char *format, ...)
{
    text line = {0};
    text_add(&line, "hexr: ");
    va_list arguments;
    va_start(arguments, format);
    print_list(&line, format, arguments);
    va_end(arguments);
    text_add(&line, "\n");
    (void)write_all(STANDARD_ERROR, line.data, line.length);
    text_clear(&line);
    return false;
}

static numeral shortest_numeral(double value, bool single)
{
    numeral out = {"nan"};
    for (int digits = single ? 6 : 15; digits <= 17 && !isnan(value); digits++) {
        (void)snprintf(out.text, sizeof out.text, "%.*g", digits, value);
        if ((single ? (double)strtof(out.text, NULL) : strtod(out.text, NULL)) == value) {
            break;
        }
    }
    return out;
}

numeral float_numeral(float value)
{
    return shortest_numeral(value, true);
}

numeral double_numeral(double value)
{
    return shortest_numeral(value, false);
}

numeral size_numeral(uint64_t bytes)
{
    static const char *const units[] = {"B", "kB", "MB", "GB", "TB", "PB", "EB"};
    double value = (double)bytes;
    size_t unit = 0;
    for (; value >= 999.5 && unit + 1 < COUNT(units); unit++) {
        value /= 1000;
    }
    numeral out;
    (void)snprintf(out.text, sizeof out.text, "%.3g %s", value, units[unit]);
    return out;
}

numeral time_numeral(double seconds)
{
    const uint32_t whole = (uint32_t)fmin(seconds + 0.5, 1e9);
    numeral out;
    if (whole < 60) {
        (void)snprintf(out.text, sizeof out.text, "%.*f s", whole < 10 ? 1 : 0, seconds);
    } else if (whole < 3600) {
        (void)snprintf(out.text, sizeof out.text, "%" PRIu32 " min %02" PRIu32 " s", whole / 60,
                       whole % 60);
    } else {
        (void)snprintf(out.text, sizeof out.text, "%" PRIu32 " h %02" PRIu32 " min", whole / 3600,
                       whole / 60 % 60);
    }
    return out;
}
