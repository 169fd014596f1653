/* Trials of moving a line between pixels and a chunk. */
#include "exr/rows.h"
#include "codec/filter.h"
#include "kernels/trial.h"

/* Ordinary values, so that the vector code does the work; now and then some that it must pass on.
 */
static uint8_t *make_samples(trial *t, hexr_type type, size_t size)
{
    uint8_t *bytes = trial_bytes(t, size);
    const bool special = trial_pick(t, 4, 1) == 0;
    const float scale = trial_pick(t, 4, 1) == 0 ? 0.001F : 1000;
    for (size_t i = 0; i < size && !special; i += hexr_type_size(type)) {
        const float value = (random_unit(&t->seed) - 0.5F) * scale;
        if (type == HEXR_HALF) {
            hx_store16(bytes + i, hexr_float_to_half(value));
        } else {
            hx_store32(bytes + i, hx_float_bits(value));
        }
    }
    return bytes;
}

static hx_row_format make_format(trial *t)
{
    static const hexr_type types[] = {HEXR_HALF, HEXR_FLOAT, HEXR_HALF, HEXR_FLOAT, HEXR_UINT};
    hx_row_format format = {.components = 1 + trial_pick(t, 4, 3)};
    format.memory_type = types[trial_pick(t, 5, 1)];
    format.file_type = types[trial_pick(t, 5, 0)];
    format.how.toward_zero = trial_pick(t, 2, 0) != 0;
    format.how.saturate = trial_pick(t, 2, 0) != 0;
    const uint32_t skipped = trial_pick(t, 4, 1) == 0 ? random_below(&t->seed, 9) : 0;
    format.stride = (ptrdiff_t)((format.components + skipped) * hexr_type_size(format.memory_type));
    return format;
}

static void pack_line(trial *t, bool filtered)
{
    const hx_rows_kernels *kernels = t->kernels;
    hx_row_format format = make_format(t);
    const size_t count = 1 + trial_pick(t, t->round % 50 == 0 ? 1500 : 70, 1023);
    const size_t row = count * hexr_type_size(format.file_type);
    const size_t size = row * format.components;
    const uint8_t *pixels = make_samples(t, format.memory_type, count * (size_t)format.stride);
    uint8_t *block = trial_bytes(t, size);
    hx_packed_rows out = {.high = filtered ? size / 2 : 0};
    hx_tally tally = {0};
    for (size_t c = 0; c < format.components; c++) {
        out.rows[c] = block + (c * row >> filtered);
        format.tallies[c] = &tally;
    }
    TIMED(t, kernels->pack(&format, pixels, count, &out));
    trial_record(t, block, size);
    trial_record(t, out.last, filtered ? format.components * sizeof out.last[0] : 0);
    trial_record_number(t, tally.count);
    trial_record_number(t, tally.peak);
}

static void unpack_line(trial *t)
{
    const hx_rows_kernels *kernels = t->kernels;
    const hx_row_format format = make_format(t);
    const size_t count = 1 + trial_pick(t, 70, 1023);
    const uint8_t *block = make_samples(
        t, format.file_type, count * format.components * hexr_type_size(format.file_type));
    const uint8_t *rows[HX_MOST_COMPONENTS] = {NULL};
    for (size_t c = 0; c < format.components; c++) {
        rows[c] = block + c * count * hexr_type_size(format.file_type);
    }
    uint8_t *pixels = trial_bytes(t, count * (size_t)format.stride);
    TIMED(t, kernels->unpack(&format, rows, count, pixels));
    trial_record(t, pixels, count * (size_t)format.stride);
}

static void unpack_filtered_line(trial *t)
{
    const hx_rows_kernels *kernels = t->kernels;
    const hx_row_format format = make_format(t);
    const size_t count = 1 + trial_pick(t, t->round % 50 == 0 ? 1500 : 70, 1023);
    const size_t words = count * hexr_type_size(format.file_type) / 2;
    const size_t plane = words * format.components;
    const uint8_t *samples = make_samples(t, format.file_type, 2 * plane);
    uint8_t *block = trial_bytes(t, 2 * plane);
    hx_filtered_row rows[HX_MOST_COMPONENTS] = {{NULL}};
    for (size_t c = 0; c < format.components; c++) {
        uint8_t *low = block + c * words;
        rows[c] = (hx_filtered_row){low, low + plane, (uint16_t)random_bits(&t->seed)};
        hx_filter_words_portable(low, low + plane, samples + 2 * c * words, words, rows[c].before);
    }
    uint8_t *pixels = trial_bytes(t, count * (size_t)format.stride);
    TIMED(t, kernels->unpack_filtered(&format, rows, count, pixels));
    trial_record(t, pixels, count * (size_t)format.stride);
}

/* There are so many formats that a round tries several. */
enum { LINES = 10 };

static void try_pack(trial *t)
{
    for (size_t i = 0; i < LINES; i++) {
        pack_line(t, trial_pick(t, 2, 1) != 0);
    }
}

static void try_unpack(trial *t)
{
    for (size_t i = 0; i < LINES; i++) {
        unpack_line(t);
    }
}

static void try_unpack_filtered(trial *t)
{
    for (size_t i = 0; i < LINES; i++) {
        unpack_filtered_line(t);
    }
}

TRIALS(rows, ENTRY(rows, pack), ENTRY(rows, unpack), ENTRY(rows, unpack_filtered));
