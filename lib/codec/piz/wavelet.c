/* The passes of the wavelet, and its portable kernel. */
#include "codec/piz/wavelet.h"

HX_INLINE uint16_t halve(hx_wavelet how, uint16_t difference)
{
    return (uint16_t)(((int16_t)difference >> 1) & ~how.offset);
}

HX_INLINE void step_pair(hx_wavelet how, uint16_t *first, uint16_t *second)
{
    if (how.inverse) {
        const uint16_t difference = *second;
        *second = (uint16_t)(*first - halve(how, difference));
        *first = (uint16_t)((*second + difference) ^ how.offset);
    } else {
        const uint16_t difference = (uint16_t)((*first ^ how.offset) - *second);
        *first = (uint16_t)(*second + halve(how, difference));
        *second = difference;
    }
}

HX_INLINE void step_squares(hx_wavelet how, uint16_t *restrict top, uint16_t *restrict bottom,
                            size_t length, size_t across, size_t per_point)
{
    for (size_t x = 0; x < length; x += 2 * across) {
        for (size_t word = 0; word < per_point; word++) {
            const size_t i = x + word;
            /* The inverse steps down first, which is across in the transposed square. */
            uint16_t *const second = how.inverse ? &bottom[i] : &top[i + across];
            uint16_t *const third = how.inverse ? &top[i + across] : &bottom[i];
            uint16_t square[4] = {top[i], *second, *third, bottom[i + across]};
            step_pair(how, &square[0], &square[1]);
            step_pair(how, &square[2], &square[3]);
            step_pair(how, &square[0], &square[2]);
            step_pair(how, &square[1], &square[3]);
            top[i] = square[0];
            *second = square[1];
            *third = square[2];
            bottom[i + across] = square[3];
        }
    }
}

/* The first pass is three quarters of the work, and with constants compilers vectorise it. */
HX_INLINE void step_any_squares(hx_wavelet how, uint16_t *top, const hx_squares *squares)
{
    uint16_t *bottom = top + squares->down;
    if (squares->across > squares->per_point) {
        step_squares(how, top, bottom, squares->length, squares->across, squares->per_point);
    } else if (squares->across == 1) {
        step_squares(how, top, bottom, squares->length, 1, 1);
    } else {
        step_squares(how, top, bottom, squares->length, 2, 2);
    }
}

void hx_wavelet_squares_portable(hx_wavelet how, uint16_t *top, const hx_squares *squares)
{
    if (how.inverse) {
        step_any_squares((hx_wavelet){true, how.offset}, top, squares);
    } else {
        step_any_squares((hx_wavelet){false, how.offset}, top, squares);
    }
}

void hx_wavelet_fill(hx_wavelet_kernels *table, hx_cpu level)
{
    *table = (hx_wavelet_kernels){hx_wavelet_squares_portable};
    HX_IF_V128(level, table->squares = hx_wavelet_squares_v128);
    HX_IF_AVX2(level, table->squares = hx_wavelet_squares_avx2);
}

HX_CHOOSE_KERNELS(wavelet)

static void step_points(hx_wavelet how, uint16_t *first, size_t distance, size_t per_point)
{
    for (size_t i = 0; i < per_point; i++) {
        step_pair(how, first + i, first + i + distance);
    }
}

/* The grid has only the points with a whole spacing after them. An odd last
 * column is stepped only down, an odd last row only across. */
static void run_pass(hx_wavelet how, uint16_t *words, const hx_raw_plane *plane, unsigned level)
{
    hx_squares_fn *const kernel = hx_wavelet_best()->squares;
    const size_t columns = plane->width >> level;
    const size_t rows = plane->height >> level;
    const size_t per_point = plane->sample_size / 2;
    const size_t across = per_point << level;
    const hx_squares squares = {.length = (columns - columns % 2) * across,
                                .across = across,
                                .down = plane->width * across,
                                .per_point = per_point};
    for (size_t row = 0; row + 1 < rows; row += 2) {
        uint16_t *top = words + row * squares.down;
        kernel(how, top, &squares);
        if (columns % 2 != 0) {
            step_points(how, top + squares.length, squares.down, per_point);
        }
    }
    if (rows % 2 != 0) {
        for (size_t x = 0; x < squares.length; x += 2 * across) {
            step_points(how, words + (rows - 1) * squares.down + x, across, per_point);
        }
    }
}

void hx_wavelet_apply(hx_wavelet how, uint16_t *words, const hx_raw_plane *plane)
{
    unsigned levels = 0;
    for (uint32_t side = HX_MIN(plane->width, plane->height); side > 1; side /= 2) {
        levels++;
    }
    for (unsigned i = 0; i < levels; i++) {
        run_pass(how, words, plane, how.inverse ? levels - 1 - i : i);
    }
}
