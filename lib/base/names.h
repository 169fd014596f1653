/* Comparing names without regard to case, the same way in every locale. */
#ifndef HX_NAMES_H
#define HX_NAMES_H

#include <stdbool.h>
#include <string.h>

/* Part of a string. */
typedef struct hx_name {
    const char *text;
    size_t length;
} hx_name;

static inline hx_name hx_name_of(const char *text)
{
    return (hx_name){text != NULL ? text : "", text != NULL ? strlen(text) : 0};
}

static inline hx_name hx_name_head(hx_name name, size_t length)
{
    return (hx_name){name.text, length < name.length ? length : name.length};
}

/* `start` is at most the length. */
static inline hx_name hx_name_from(hx_name name, size_t start)
{
    return (hx_name){name.text + start, name.length - start};
}

static inline int hx_lower(char c)
{
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

static inline bool hx_name_equal(hx_name a, hx_name b)
{
    size_t i = 0;
    while (a.length == b.length && i < a.length && hx_lower(a.text[i]) == hx_lower(b.text[i])) {
        i++;
    }
    return a.length == b.length && i == a.length;
}

/* `words` are separated by single spaces. */
static inline bool hx_name_among(hx_name name, const char *words)
{
    while (*words != '\0') {
        const size_t length = strcspn(words, " ");
        if (hx_name_equal(name, (hx_name){words, length})) {
            return true;
        }
        words += length + (words[length] == ' ');
    }
    return false;
}

/* What follows the last dot, or all of a name without one. */
static inline hx_name hx_name_base(hx_name name)
{
    size_t start = name.length;
    while (start > 0 && name.text[start - 1] != '.') {
        start--;
    }
    return hx_name_from(name, start);
}

/* What precedes the last dot; empty without one. */
static inline hx_name hx_name_layer(hx_name name)
{
    const size_t with_dot = name.length - hx_name_base(name).length;
    return hx_name_head(name, with_dot > 0 ? with_dot - 1 : 0);
}

#endif
