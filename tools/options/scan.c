/* Reading numbers and words that a person typed, strictly. */
#include "options/scan.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_WORD = 32 };

/* Including the carriage return that a value gets from a script saved on Windows. */
static const char *skip_spaces(const char *at)
{
    return at + strspn(at, " \t\r\n");
}

bool scan_char(const char **at, char wanted)
{
    const char *next = skip_spaces(*at);
    if (*next != wanted) {
        return false;
    }
    *at = skip_spaces(next + 1);
    return true;
}

bool scan_integer(const char **at, int64_t least, int64_t most, int64_t *value)
{
    char *end = NULL;
    errno = 0;
    const long long number = strtoll(*at, &end, 10);
    if (end == *at || errno != 0 || number < least || number > most) {
        return false;
    }
    *value = number;
    *at = skip_spaces(end);
    return true;
}

bool scan_real(const char **at, double *value)
{
    const char *start = skip_spaces(*at);
    char *end = NULL;
    const double number = strtod(start, &end);
    if (end == start || end > start + strspn(start, "+-.0123456789eE") || !isfinite(number)) {
        return false;
    }
    *value = number;
    *at = skip_spaces(end);
    return true;
}

bool parse_integer(const char *string, int64_t least, int64_t most, int64_t *value)
{
    return scan_integer(&string, least, most, value) && *string == '\0';
}

bool parse_real(const char *string, double *value)
{
    return scan_real(&string, value) && *string == '\0';
}

double *parse_reals(const char *string, size_t *count)
{
    double *values = allocate(strlen(string) / 2 + 1, sizeof *values);
    const char *at = skip_spaces(string);
    for (*count = 0; *at != '\0'; ++*count) {
        const bool apart = *count == 0 || scan_char(&at, ',') || isspace((uint8_t)at[-1]);
        if (!apart || !scan_real(&at, &values[*count])) {
            free(values);
            return NULL;
        }
    }
    return values;
}

static size_t least_of(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Insertions, deletions, substitutions and swaps of neighbours, ignoring case. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length)
{
    size_t cost[LONGEST_WORD + 1][LONGEST_WORD + 1] = {{0}};
    for (size_t i = 0; i <= a_length; i++) {
        for (size_t j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            const bool same = tolower((uint8_t)a[i - 1]) == tolower((uint8_t)b[j - 1]);
            cost[i][j] = least_of(least_of(cost[i - 1][j], cost[i][j - 1]) + 1,
                                  cost[i - 1][j - 1] + (same ? 0 : 1));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                cost[i][j] = least_of(cost[i][j], cost[i - 2][j - 2] + 1);
            }
        }
    }
    return cost[a_length][b_length];
}

void guess_consider(guess *search, const char *candidate)
{
    const size_t typed_length = strlen(search->typed);
    const size_t length = strlen(candidate);
    if (typed_length > LONGEST_WORD || length > LONGEST_WORD) {
        return;
    }
    const size_t shared = least_of(typed_length, length);
    const size_t allowed = shared > 4 ? 2 : 1;
    size_t distance = edit_distance(search->typed, typed_length, candidate, length);
    if (shared >= 3 && strncasecmp(search->typed, candidate, shared) == 0) {
        distance = least_of(distance, allowed);
    }
    if (distance <= allowed && (search->best == NULL || distance < search->distance)) {
        search->best = candidate;
        search->distance = distance;
    }
}
