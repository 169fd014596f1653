/* Writing JSON that is valid whatever the strings and numbers are.
 *
 * The JSON is built in a text. Every function takes the member's key, or NULL
 * for an item of an array, and adds the comma if one is due. */
#ifndef TOOLS_JSON_H
#define TOOLS_JSON_H

#include "text/text.h"

void json_object(text *out, const char *key);
void json_end_object(text *out);
void json_array(text *out, const char *key);
void json_end_array(text *out);

/* A byte that is not valid UTF-8 becomes the four characters \xNN. */
void json_span(text *out, const char *key, const char *bytes, size_t length);
/* NULL gives null. */
void json_string(text *out, const char *key, const char *string);

void json_null(text *out, const char *key);
void json_bool(text *out, const char *key, bool value);
void json_int(text *out, const char *key, int64_t value);
void json_count(text *out, const char *key, uint64_t value);

/* What JSON has no number for becomes the string "inf", "-inf" or "nan". */
void json_numeral(text *out, const char *key, numeral value);
void json_float(text *out, const char *key, float value);
void json_double(text *out, const char *key, double value);

/* Adds members or items that were written to another text. */
void json_splice(text *out, const text *members);

#endif
