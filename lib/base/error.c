/* Building error messages and warnings. */
#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { MESSAGE_SIZE = sizeof((hexr_error){0}.message) };

/* The length of the printable UTF-8 character at `text`, or 0 if there is none. */
static size_t printable_length(const uint8_t *text)
{
    if (text[0] < 0x80) {
        return text[0] >= 0x20 && text[0] != 0x7F;
    }
    if (text[0] < 0xC2 || text[0] > 0xF4) {
        return 0;
    }
    const size_t length = (size_t)2 + (text[0] >= 0xE0) + (text[0] >= 0xF0);
    uint32_t code = text[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xC0) != 0x80) {
            return 0;
        }
        code = code << 6 | (text[i] & 0x3FU);
    }
    /* Two-byte characters start after the C1 controls, which terminals obey. */
    static const uint32_t least[] = {0xA0, 0x800, 0x10000};
    const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    return code >= least[length - 2] && code <= 0x10FFFF && !surrogate ? length : 0;
}

static void append_escaped(char *message, const char *text)
{
    static const char ellipsis[] = "...";
    const size_t room = MESSAGE_SIZE - sizeof ellipsis;
    size_t used = strlen(message);
    while (*text != '\0' && used <= room) {
        if (used + 4 > room) {
            memcpy(message + used, ellipsis, sizeof ellipsis);
            return;
        }
        const size_t length = printable_length((const uint8_t *)text);
        if (length == 0) {
            (void)snprintf(message + used, 5, "\\x%02x", (uint8_t)*text++);
            used += 4;
        } else {
            memcpy(message + used, text, length);
            text += length;
            used += length;
            message[used] = '\0';
        }
    }
}

static HX_PRINTF(2, 0) void append_formatted(char *message, const char *format, va_list arguments)
{
    char text[MESSAGE_SIZE];
    (void)vsnprintf(text, sizeof text, format, arguments);
    const size_t used = strlen(message);
    if (used + 8 <= MESSAGE_SIZE || message[used - 1] != '.') {
        append_escaped(message, text);
    }
}

void hx_error_set(hexr_error *error, hexr_status status, const char *format, ...)
{
    if (error == NULL) {
        return;
    }
    error->status = status;
    error->system_code = 0;
    error->limit = NULL;
    error->message[0] = '\0';
    va_list arguments;
    va_start(arguments, format);
    append_formatted(error->message, format, arguments);
    va_end(arguments);
}

void hx_error_prefix(hexr_error *error, const char *format, ...)
{
    if (error == NULL) {
        return;
    }
    char message[MESSAGE_SIZE] = "";
    va_list arguments;
    va_start(arguments, format);
    append_formatted(message, format, arguments);
    va_end(arguments);
    append_escaped(message, ": ");
    append_escaped(message, error->message);
    memcpy(error->message, message, sizeof message);
}

void hx_error_append(hexr_error *error, const char *format, ...)
{
    if (error == NULL) {
        return;
    }
    va_list arguments;
    va_start(arguments, format);
    append_formatted(error->message, format, arguments);
    va_end(arguments);
}

void hx_warn(const hexr_context *context, const char *format, ...)
{
    if (context == NULL || context->warning == NULL) {
        return;
    }
    char message[MESSAGE_SIZE] = "";
    va_list arguments;
    va_start(arguments, format);
    append_formatted(message, format, arguments);
    va_end(arguments);
    context->warning(context->user, message);
}
