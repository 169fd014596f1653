/* From DC and AC words to the samples of the lossy planes. */
#include "codec/dwa/units.h"

#include "codec/dwa/blocks.h"
#include "codec/dwa/transfer.h"
#include "half/arrays.h"

/* Blocks side by side that pass each stage together. They fit the first-level
 * cache, and no stage has to wait for the narrow stores of the one before. */
enum { SPAN = 16 };

enum { QUIET_NAN = 0x7E00 };

typedef struct decoder {
    const hx_dwa_kernels *kernels;
    const hx_dwa_unit *unit;
    const hexr_half *to_linear; /* NULL for a linear unit */
    const uint16_t *dc, *ac, *ac_end;
    bool flat[SPAN]; /* no component has AC coefficients */
    hx_dwa_block blocks[SPAN * 3];
    hexr_half lines[3][8][SPAN * 8];
} decoder;

/* Reads one block's AC words into a zeroed block, and returns the next word. */
static const uint16_t *unpack_block(hx_dwa_block *block, const uint16_t *words)
{
    size_t k = 1;
    do {
        /* Runs come at random, so they are handled without a branch. The end of
         * the block counts as a run of 256. */
        const uint32_t word = *words++;
        const uint32_t is_run = 0U - (word >= HX_DWA_END);
        block->at[hx_dwa_zigzag[k]] = (hexr_half)(word & ~is_run);
        k += 1 + ((word - 1) & 0xFFU & is_run);
    } while (k < 64);
    return words;
}

/* Returns false if the AC words run out. An end word follows the last one, so
 * that a block cannot read further than that. */
static bool unpack_span(decoder *state, size_t count)
{
    const size_t components = state->unit->components;
    const uint16_t *words = state->ac;
    hx_dwa_block *block = state->blocks;
    memset(block, 0, count * components * sizeof *block);
    for (size_t i = 0; i < count; i++) {
        bool flat = true;
        for (size_t c = 0; c < components; c++, block++) {
            block->at[0] = state->dc[c * state->unit->block_count + i];
            flat &= *words == HX_DWA_END;
            words = unpack_block(block, words);
            if (words > state->ac_end) {
                return false;
            }
        }
        state->flat[i] = flat;
    }
    state->dc += count;
    state->ac = words;
    return true;
}

/* Which NaN a transform gives depends on the processor, so only one is let through. */
static hexr_half to_output(const hexr_half *to_linear, hexr_half sample)
{
    if (to_linear != NULL) {
        return to_linear[sample];
    }
    return (sample & HX_HALF_MAGNITUDE) > HX_HALF_INFINITY ? QUIET_NAN : sample;
}

static void place_flat(decoder *state, size_t index)
{
    const size_t components = state->unit->components;
    hexr_half values[3];
    for (size_t c = 0; c < components; c++) {
        values[c] = state->blocks[index * components + c].at[0];
    }
    hx_dwa_inverse_flat(values, values, components);
    for (size_t c = 0; c < components; c++) {
        const hexr_half value = to_output(state->to_linear, values[c]);
        for (size_t y = 0; y < 8; y++) {
            for (size_t x = 0; x < 8; x++) {
                state->lines[c][y][index * 8 + x] = value;
            }
        }
    }
}

static void place_samples(decoder *state, size_t index)
{
    const size_t components = state->unit->components;
    const hexr_half *to_linear = state->to_linear;
    for (size_t c = 0; c < components; c++) {
        const hexr_half *samples = state->blocks[index * components + c].at;
        for (size_t y = 0; y < 8; y++) {
            for (size_t x = 0; x < 8; x++) {
                state->lines[c][y][index * 8 + x] = to_output(to_linear, samples[y * 8 + x]);
            }
        }
    }
}

static void transform_span(decoder *state, size_t count)
{
    const size_t components = state->unit->components;
    for (size_t i = 0; i < count; i++) {
        if (!state->flat[i]) {
            hx_dwa_block *blocks = &state->blocks[i * components];
            state->kernels->inverse(blocks, blocks, components);
        }
    }
    for (size_t i = 0; i < count; i++) {
        if (state->flat[i]) {
            place_flat(state, i);
        } else {
            place_samples(state, i);
        }
    }
}

static void store_span(const decoder *state, size_t left, size_t top, size_t width, uint8_t *raw)
{
    for (size_t c = 0; c < state->unit->components; c++) {
        const hx_dwa_plane *plane = state->unit->planes[c];
        for (size_t y = 0; y < HX_MIN(8, plane->height - top); y++) {
            uint8_t *row = raw + plane->rows[top + y];
            if (plane->channel->type == HEXR_HALF) {
                memcpy(row + left * sizeof(hexr_half), state->lines[c][y],
                       width * sizeof(hexr_half));
            } else {
                hx_widen_array(row + left * sizeof(float), state->lines[c][y], width);
            }
        }
    }
}

static bool decode_unit(decoder *state, uint8_t *raw)
{
    const hx_dwa_plane *plane = state->unit->planes[0];
    for (size_t top = 0; top < plane->height; top += 8) {
        for (size_t left = 0; left < plane->width; left += SPAN * 8) {
            const size_t width = HX_MIN(SPAN * 8, plane->width - left);
            const size_t count = (width + 7) / 8;
            if (!unpack_span(state, count)) {
                return false;
            }
            transform_span(state, count);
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
    state.kernels = hx_dwa_best_kernels();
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
