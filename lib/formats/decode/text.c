/* Numbers in text headers. */
#include "formats/decode/text.h"

#include "base/checked.h"
#include "formats/decode/window.h"

#include <math.h>

static bool at_digit(const hx_cursor *text)
{
    return text->left > 0 && *text->at >= '0' && *text->at <= '9';
}

static double take_sign(hx_cursor *text)
{
    if (HX_TAKE_LITERAL(text, "-")) {
        return -1;
    }
    (void)HX_TAKE_LITERAL(text, "+");
    return 1;
}

/* Appends the digits that come next to a number, and returns how many there were. */
static size_t take_digits(hx_cursor *text, double *number)
{
    size_t count = 0;
    for (; at_digit(text); count++) {
        *number = *number * 10 + (hx_take8(text) - '0');
    }
    return count;
}

void hx_skip_spaces(hx_cursor *text)
{
    while (text->left > 0 && hx_is_space(*text->at)) {
        (void)hx_take8(text);
    }
}

bool hx_take_count(hx_cursor *text, uint64_t *count)
{
    hx_skip_spaces(text);
    const bool found = at_digit(text);
    *count = 0;
    while (at_digit(text)) {
        *count = hx_add(hx_mul(*count, 10), (uint64_t)(hx_take8(text) - '0'));
    }
    return found;
}

bool hx_take_decimal(hx_cursor *text, double *value)
{
    hx_skip_spaces(text);
    const double sign = take_sign(text);
    double digits = 0;
    const size_t whole = take_digits(text, &digits);
    /* Writers that print under such a locale leave a comma. */
    const bool point = HX_TAKE_LITERAL(text, ".") || HX_TAKE_LITERAL(text, ",");
    const size_t places = point ? take_digits(text, &digits) : 0;
    double exponent = 0;
    if (HX_TAKE_LITERAL(text, "e") || HX_TAKE_LITERAL(text, "E")) {
        const double exponent_sign = take_sign(text);
        (void)take_digits(text, &exponent);
        exponent *= exponent_sign;
    }
    *value = sign * digits / pow(10, (double)places - exponent);
    return whole + places > 0 && fabs(*value) < 1e38;
}
