/* Numbers in text headers. Unlike strtod(), these need no NUL and ignore the
 * locale, which a host program may have set to one with a decimal comma. */
#ifndef HX_TEXT_H
#define HX_TEXT_H

#include "base/bytes.h"

static inline bool hx_is_space(uint8_t byte)
{
    return byte == ' ' || (byte >= '\t' && byte <= '\r');
}

void hx_skip_spaces(hx_cursor *text);

/* Both skip white space first, and return false if no number follows. Counts saturate. */
bool hx_take_count(hx_cursor *text, uint64_t *count);
bool hx_take_decimal(hx_cursor *text, double *value);

#endif
