/* From DC and AC words to the samples of the lossy planes. */
#include "codec/dwa/units.h"

#include "codec/dwa/blocks.h"
#include "codec/dwa/transfer.h"
#include "half/arrays.h"

enum { QUIET_NAN = 0x7E00 };

typedef struct decoder {
    const hx_dwa_kernels *kernels;
    const hx_dwa_unit *unit;
    const hexr_half *to_linear; /* NULL for a linear unit */
    const uint16_t *dc, *ac, *ac_end;
    /* A bit for each place in the span. It is flat if no component has AC coefficients, and else
     * busy. Of flat blocks only the first row is filled in, and it is linear already. */
    uint32_t flat, busy;
    hx_dwa_block blocks[3 * HX_DWA_SPAN];
} decoder;

/* Which NaN a transform gives depends on the processor, so only one is let through. */
static hexr_half to_output(const hexr_half *to_linear, hexr_half sample)
{
    if (to_linear != NULL) {
        return to_linear[sample];
    }
    return (sample & HX_HALF_MAGNITUDE) > HX_HALF_INFINITY ? QUIET_NAN : sample;
}

static void fill_flat(const decoder *state, hx_dwa_block *blocks)
{
    const size_t components = state->unit->components;
    hexr_half values[3];
    for (size_t c = 0; c < components; c++) {
        values[c] = blocks[c].at[0];
    }
    hx_dwa_inverse_flat(values, values, components);
    for (size_t c = 0; c < components; c++) {
        const hexr_half value = to_output(state->to_linear, values[c]);
        for (size_t x = 0; x < 8; x++) {
            blocks[c].at[x] = value;
        }
    }
}

/* Returns false if the AC words run out. */
static bool transform_span(decoder *state, size_t count)
{
    const size_t components = state->unit->components;
    uint64_t busy = 0;
    state->ac =
        state->kernels->unpack(state->blocks, count * components, state->ac, state->ac_end, &busy);
    if (state->ac == NULL) {
        return false;
    }
    for (size_t c = 0; c < components; c++) {
        for (size_t i = 0; i < count; i++) {
            state->blocks[i * components + c].at[0] = state->dc[c * state->unit->block_count + i];
        }
    }
    state->dc += count;
    state->flat = state->busy = 0;
    for (size_t i = 0; i < count; i++, busy >>= components) {
        hx_dwa_block *blocks = &state->blocks[i * components];
        if ((busy & ((1U << components) - 1)) != 0) {
            state->busy |= 1U << i;
            state->kernels->inverse(blocks, blocks, components);
        } else {
            state->flat |= 1U << i;
            fill_flat(state, blocks);
        }
    }
    return true;
}

/* Writes line y of one component of the span, as linear halves. */
HX_INLINE void put_line(uint8_t *restrict line, const decoder *state, size_t component, size_t y,
                        const hexr_half *to_linear)
{
    enum { STEP = 8 * sizeof(hexr_half) };
    const hx_dwa_block *blocks = &state->blocks[component];
    const size_t components = state->unit->components;
    for (uint32_t left = state->flat; left != 0; left &= left - 1) {
        const size_t i = hx_trailing_zeros(left);
        memcpy(line + i * STEP, blocks[i * components].at, STEP);
    }
    for (uint32_t left = state->busy; left != 0; left &= left - 1) {
        const size_t i = hx_trailing_zeros(left);
        const hexr_half *samples = &blocks[i * components].at[y * 8];
        for (size_t x = 0; x < 8; x++) {
            hx_store16(line + i * STEP + x * sizeof(hexr_half), to_output(to_linear, samples[x]));
        }
    }
}

static void store_span(const decoder *state, size_t left, size_t top, size_t width, uint8_t *raw)
{
    for (size_t c = 0; c < state->unit->components; c++) {
        const hx_dwa_plane *plane = state->unit->planes[c];
        const bool is_half = plane->channel->type == HEXR_HALF;
        for (size_t y = 0; y < HX_MIN(8, plane->height - top); y++) {
            uint8_t *to = raw + plane->rows[top + y] + left * hexr_type_size(plane->channel->type);
            uint8_t line[HX_DWA_SPAN * 8 * sizeof(hexr_half)];
            if (is_half && width % 8 == 0 && state->to_linear != NULL) {
                put_line(to, state, c, y, state->to_linear);
                continue;
            }
            put_line(line, state, c, y, state->to_linear);
            if (is_half) {
                memcpy(to, line, width * sizeof(hexr_half));
            } else {
                hx_widen_array(to, line, width);
            }
        }
    }
}

static bool decode_unit(decoder *state, uint8_t *raw)
{
    const hx_dwa_plane *plane = state->unit->planes[0];
    for (size_t top = 0; top < plane->height; top += 8) {
        for (size_t left = 0; left < plane->width; left += HX_DWA_SPAN * 8) {
            const size_t width = HX_MIN(HX_DWA_SPAN * 8, plane->width - left);
            if (!transform_span(state, (width + 7) / 8)) {
                return false;
            }
            store_span(state, left, top, width, raw);
        }
    }
    return true;
}

hexr_status hx_dwa_decode_units(const hx_dwa_plan *plan, const uint16_t *dc, uint16_t *ac,
                                size_t ac_count, uint8_t *raw, hexr_error *error)
{
    ac[ac_count] = HX_DWA_END;
    decoder state; /* not cleared: for a small tile that would cost as much as the work */
    state.kernels = hx_dwa_best();
    state.ac = ac;
    state.ac_end = ac + ac_count;
    for (const hx_dwa_unit *unit = plan->units; unit < plan->units + plan->unit_count; unit++) {
        state.unit = unit;
        state.to_linear = unit->linear ? NULL : hx_dwa_to_linear();
        state.dc = dc;
        if (!decode_unit(&state, raw)) {
            return HX_FAIL(error, HEXR_ERROR_CORRUPT,
                           "the DWA AC section ends before channel \"%s\" is complete",
                           unit->planes[0]->channel->name);
        }
        dc += unit->block_count * unit->components;
    }
    return HEXR_OK;
}
