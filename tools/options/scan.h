/* Reading numbers and words that a person typed, strictly. */
#ifndef TOOLS_SCAN_H
#define TOOLS_SCAN_H

#include "text/text.h"

/* Each skips spaces around what it reads, and on success moves *at past it. */
bool scan_char(const char **at, char wanted);
bool scan_integer(const char **at, int64_t least, int64_t most, int64_t *value);
/* Finite and decimal: no "inf", "nan" or hexadecimal. */
bool scan_real(const char **at, double *value);

/* The same, for a string that holds nothing else. */
bool parse_integer(const char *string, int64_t least, int64_t most, int64_t *value);
bool parse_real(const char *string, double *value);

/* Numbers between commas or spaces, in memory for free(); NULL if it is anything else. */
double *parse_reals(const char *string, size_t *count);

/* Finds what a mistyped word was meant to be. Start from {.typed = word}. */
typedef struct guess {
    const char *typed;
    const char *best; /* NULL if nothing was close */
    size_t distance;
} guess;

void guess_consider(guess *search, const char *candidate);

#endif
