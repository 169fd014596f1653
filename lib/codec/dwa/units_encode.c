/* From the samples of the lossy planes to DC and AC words. */
#include "codec/dwa/units.h"

#include "codec/dwa/quantiser.h"
#include "codec/dwa/transfer.h"
#include "half/arrays.h"

#include <math.h>

/* A block's coefficients, and so the errors that any level allows them, have a
 * Euclidean norm of at most 8 times its peak. Up to this peak neither they nor
 * the decoded samples can overflow. */
#define LARGEST_LINEAR 4096.0F

typedef struct encoder {
    hx_dwa_quantiser quantiser;
    const hx_dwa_unit *unit;
    const hexr_half *from_linear; /* NULL for a linear unit */
    uint16_t *dc, *ac;
    hx_dwa_block samples[HX_DWA_SPAN * 3];
} encoder;

static bool plane_fits(const hx_dwa_plane *plane, const uint8_t *raw)
{
    bool too_large = false;
    for (size_t y = 0; y < plane->height; y++) {
        const uint8_t *row = raw + plane->rows[y];
        for (size_t x = 0; x < plane->width; x++) {
            const float value = plane->channel->type == HEXR_HALF
                                    ? hx_widen(hx_load16(row + x * sizeof(hexr_half)))
                                    : hx_bits_float(hx_load32(row + x * sizeof(float)));
            too_large |= fabsf(value) > LARGEST_LINEAR;
        }
    }
    return !too_large;
}

bool hx_dwa_units_fit(const hx_dwa_plan *plan, const uint8_t *raw)
{
    for (size_t i = 0; i < plan->unit_count; i++) {
        if (plan->units[i].linear && !plane_fits(plan->units[i].planes[0], raw)) {
            return false;
        }
    }
    return true;
}

/* Blocks that overhang the plane are filled with its mirror image, which adds no edge. */
static size_t mirror(size_t index, size_t size)
{
    if (index < size) {
        return index;
    }
    return index < 2 * size ? 2 * size - 1 - index : size - 1;
}

/* Copies `width` samples as halves, and fills up the last block. */
static void load_line(hexr_half *line, const hx_dwa_plane *plane, const uint8_t *row, size_t left,
                      size_t width)
{
    const bool is_half = plane->channel->type == HEXR_HALF;
    if (is_half) {
        memcpy(line, row + left * sizeof(hexr_half), width * sizeof(hexr_half));
    } else {
        hx_narrow_array(line, row + left * sizeof(float), width, (hx_narrowing){0});
    }
    for (size_t x = width; x % 8 != 0; x++) {
        const size_t from = mirror(left + x, plane->width);
        line[x] = is_half ? hx_load16(row + from * sizeof(hexr_half))
                          : hx_narrow(hx_bits_float(hx_load32(row + from * sizeof(float))));
    }
}

/* A NaN would spread over its whole block, so it counts as 0. */
static hexr_half from_input(const hexr_half *from_linear, hexr_half sample)
{
    if (from_linear != NULL) {
        return from_linear[sample];
    }
    return (sample & HX_HALF_MAGNITUDE) > HX_HALF_INFINITY ? 0 : sample;
}

static void load_span(encoder *state, size_t left, size_t top, size_t width, const uint8_t *raw)
{
    const size_t components = state->unit->components;
    const hexr_half *from_linear = state->from_linear;
    for (size_t c = 0; c < components; c++) {
        const hx_dwa_plane *plane = state->unit->planes[c];
        for (size_t y = 0; y < 8; y++) {
            hexr_half line[HX_DWA_SPAN * 8];
            load_line(line, plane, raw + plane->rows[mirror(top + y, plane->height)], left, width);
            for (size_t i = 0; i * 8 < width; i++) {
                hexr_half *samples = &state->samples[i * components + c].at[y * 8];
                for (size_t x = 0; x < 8; x++) {
                    samples[x] = from_input(from_linear, line[i * 8 + x]);
                }
            }
        }
    }
}

/* The word for a number of zeros in a row. A single one stands for itself. */
static uint16_t zeros_word(size_t count)
{
    return (uint16_t)((HX_DWA_END + count) & (0U - (count > 1)));
}

/* Writes one block's AC words, and returns where the next goes. */
static uint16_t *pack_block(uint16_t *words, const hx_dwa_block *block, uint64_t nonzero)
{
    size_t next = 1;
    for (uint64_t left = nonzero & ~(uint64_t)1; left != 0; left &= left - 1) {
        const size_t k = hx_trailing_zeros(left);
        /* Written in any case and kept only if there were zeros, to spare a branch. */
        *words = zeros_word(k - next);
        words += k != next;
        *words++ = block->at[hx_dwa_zigzag[k]];
        next = k + 1;
    }
    if (next < 64) {
        *words++ = next == 63 ? 0 : HX_DWA_END;
    }
    return words;
}

static void code_span(encoder *state, size_t count)
{
    const hx_dwa_unit *unit = state->unit;
    const hx_dwa_quantiser *quantiser = &state->quantiser;
    for (size_t i = 0; i < count; i++) {
        hx_dwa_block *samples = &state->samples[i * unit->components];
        hx_dwa_block coefficients[3];
        if (unit->linear) {
            quantiser->kernels->forward(coefficients, samples, 1, &quantiser->tolerances);
        } else {
            hx_dwa_quantise(quantiser, coefficients, samples, unit->components);
        }
        for (size_t c = 0; c < unit->components; c++) {
            const hx_dwa_block *block = &coefficients[c];
            state->dc[c * unit->block_count + i] = block->at[0];
            state->ac = pack_block(state->ac, block, quantiser->kernels->nonzero(block));
        }
    }
    state->dc += count;
}

static void encode_unit(encoder *state, const uint8_t *raw)
{
    const hx_dwa_plane *plane = state->unit->planes[0];
    for (size_t top = 0; top < plane->height; top += 8) {
        for (size_t left = 0; left < plane->width; left += HX_DWA_SPAN * 8) {
            const size_t width = HX_MIN(HX_DWA_SPAN * 8, plane->width - left);
            load_span(state, left, top, width, raw);
            code_span(state, (width + 7) / 8);
        }
    }
}

size_t hx_dwa_encode_units(const hx_dwa_plan *plan, const uint8_t *raw, float level, uint16_t *dc,
                           uint16_t *ac)
{
    encoder state;
    hx_dwa_quantiser_init(&state.quantiser, level);
    state.ac = ac;
    for (const hx_dwa_unit *unit = plan->units; unit < plan->units + plan->unit_count; unit++) {
        state.unit = unit;
        state.from_linear = unit->linear ? NULL : hx_dwa_from_linear();
        state.dc = dc;
        encode_unit(&state, raw);
        dc += unit->block_count * unit->components;
    }
    return (size_t)(state.ac - ac);
}
