/* Text that grows, and that is safe to show on a terminal. */
#ifndef TOOLS_TEXT_H
#define TOOLS_TEXT_H

#include "text/memory.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>

/* Zero is empty. `data`, once there is any, ends in a NUL. */
typedef struct text {
    char *data;
    size_t length, capacity;
} text;

/* Frees the text and leaves it empty. */
void text_clear(text *out);
/* Never NULL. */
const char *text_string(const text *in);

/* Adds bytes as they are. */
void text_add_span(text *out, const char *bytes, size_t length);
void text_add(text *out, const char *string);

/* These write control characters and invalid UTF-8 as \xNN, wherever they come
 * from, so no name in a file can drive the terminal or forge a line of output. */
void text_escape(text *out, const char *bytes, size_t length);
void text_print(text *out, const char *format, ...) PRINTF(2);
void text_line(text *out, const char *format, ...) PRINTF(2);

/* Formats without escaping, into memory for free(). */
char *format_string(const char *format, ...) PRINTF(1) NEVER_NULL;
char *format_list(const char *format, va_list arguments) PRINTF_LIST(1);

/* Writes "hexr: ", an escaped message and a newline to standard error. Returns false. */
bool complain(const char *format, ...) PRINTF(1);

/* The length of the UTF-8 character that starts the bytes, or 0 if there is none. */
size_t decode_character(const char *bytes, size_t length, uint32_t *code);
/* False for what a terminal obeys instead of showing. */
bool is_printable(uint32_t code);

/* A number as a person reads it. It is returned by value to be used within one statement. */
typedef struct numeral {
    char text[40];
} numeral;

/* With the fewest digits that read back as the same value. */
numeral float_numeral(float value);
numeral double_numeral(double value);
/* Such as "1.25 MB", in powers of 1000. */
numeral size_numeral(uint64_t bytes);
/* Such as "4.2 s" or "3 min 05 s". */
numeral time_numeral(double seconds);

static inline const char *plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}

#endif
