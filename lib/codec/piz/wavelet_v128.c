/* The wavelet's kernel for 128-bit vectors.
 *
 * It steps every word of both rows, and keeps the results only for grid points. */
#include "codec/piz/wavelet.h"

#include "base/v128.h"

#if HX_VECTORS
enum { LANES = 8, STEP = 2 * LANES };

/* Trades the odd groups of `across` words (1, 2 or 4) in one vector for the even ones in the
 * other. That turns 16 words of a row into its left and right points, and back. */
HX_V128 HX_INLINE void swap_groups(hx_v128 *pair, size_t across)
{
    const hx_v128 a = pair[0];
    const hx_v128 b = pair[1];
    if (across == 1) {
        pair[0] = hx_v16_zip_even(a, b);
        pair[1] = hx_v16_zip_odd(a, b);
    } else if (across == 2) {
        pair[0] = hx_v32_zip_even(a, b);
        pair[1] = hx_v32_zip_odd(a, b);
    } else {
        pair[0] = hx_v64_zip_low(a, b);
        pair[1] = hx_v64_zip_high(a, b);
    }
}

HX_V128 HX_INLINE hx_v128 halve(hx_v128 difference, hx_v128 offset)
{
    return hx_v_and_not(hx_v16_right(difference, 1), offset);
}

HX_V128 HX_INLINE void step_pair(hx_wavelet how, hx_v128 *first, hx_v128 *second)
{
    const hx_v128 offset = hx_v16_all(how.offset);
    if (how.inverse) {
        const hx_v128 difference = *second;
        *second = hx_v16_sub(*first, halve(difference, offset));
        *first = hx_v_xor(hx_v16_add(*second, difference), offset);
    } else {
        const hx_v128 difference = hx_v16_sub(hx_v_xor(*first, offset), *second);
        *first = hx_v16_add(*second, halve(difference, offset));
        *second = difference;
    }
}

/* Steps 16 words of both rows: all of them, or those in the two masks at `chosen`. */
HX_V128 HX_INLINE void step_vectors(hx_wavelet how, uint16_t *top, size_t down, size_t across,
                                    const hx_v128 *chosen)
{
    uint16_t *const places[4] = {top, top + LANES, top + down, top + down + LANES};
    hx_v128 before[4];
    hx_v128 v[4];
    HX_UNROLLED
    for (size_t i = 0; i < 4; i++) {
        v[i] = before[i] = hx_v_load(places[i]);
    }
    swap_groups(v, across);
    swap_groups(v + 2, across);
    /* The inverse steps down first, which is across in the transposed square. */
    hx_v128 *const second = &v[how.inverse ? 2 : 1];
    hx_v128 *const third = &v[how.inverse ? 1 : 2];
    step_pair(how, &v[0], second);
    step_pair(how, third, &v[3]);
    step_pair(how, &v[0], third);
    step_pair(how, second, &v[3]);
    swap_groups(v, across);
    swap_groups(v + 2, across);
    /* In this order, since the top vectors of a narrow plane reach into the bottom row. */
    HX_UNROLLED
    for (size_t i = 0; i < 4; i++) {
        hx_v_store(places[i], chosen != NULL ? hx_v_select(chosen[i % 2], v[i], before[i]) : v[i]);
    }
}

HX_V128 HX_INLINE void step_row(hx_wavelet how, uint16_t *top, hx_squares squares, size_t across)
{
    const hx_v128 places = HX_V16(0, 1, 2, 3, 4, 5, 6, 7);
    const hx_v128 on_grid = hx_v16_greater(hx_v16_all((uint32_t)squares.per_point),
                                           hx_v_and(places, hx_v16_all((uint32_t)across - 1)));
    hx_v128 chosen[2] = {on_grid, on_grid};
    size_t x = 0;
    for (; across == squares.per_point && x + STEP <= squares.length; x += STEP) {
        step_vectors(how, top + x, squares.down, across, NULL);
    }
    for (; x + STEP <= squares.length; x += STEP) {
        step_vectors(how, top + x, squares.down, across, chosen);
    }
    if (x < squares.length) {
        const uint32_t rest = (uint32_t)(squares.length - x);
        chosen[0] = hx_v_and(on_grid, hx_v16_greater(hx_v16_all(rest), places));
        chosen[1] = hx_v_and(on_grid, hx_v16_greater(hx_v16_all(rest - LANES), places));
        step_vectors(how, top + x, squares.down, across, chosen);
    }
}

HX_V128 HX_INLINE void step_any_row(hx_wavelet how, uint16_t *top, const hx_squares *squares)
{
    if (squares->across == 1) {
        step_row(how, top, *squares, 1);
    } else if (squares->across == 2) {
        step_row(how, top, *squares, 2);
    } else {
        step_row(how, top, *squares, 4);
    }
}

HX_V128 void hx_wavelet_squares_v128(hx_wavelet how, uint16_t *top, const hx_squares *squares)
{
    if (squares->across > 4) { /* so few words are on the grid that vectors gain nothing */
        hx_wavelet_squares_portable(how, top, squares);
    } else if (how.inverse) {
        step_any_row((hx_wavelet){true, how.offset}, top, squares);
    } else {
        step_any_row((hx_wavelet){false, how.offset}, top, squares);
    }
}
#endif
