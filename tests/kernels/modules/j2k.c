/* Trials of JPEG 2000's rows. */
#include "codec/htj2k/rows/rows.h"
#include "kernels/trial.h"

static size_t pick_width(trial *t)
{
    return 1 + trial_pick(t, 90, 1919);
}

/* With room around it, as in a pyramid. Integers have any bits, and floats are within 0.6 of 0. */
static void *make_row(trial *t, hx_j2k_number number, size_t width)
{
    const size_t size = hx_j2k_size_of(number);
    const size_t count = width + 2 * HX_J2K_MARGIN;
    uint8_t *row = trial_bytes(t, count * size);
    for (size_t i = 0; number == HX_J2K_REAL && i < count; i++) {
        hx_store32(row + 4 * i, hx_float_bits(1.2F * random_unit(&t->seed) - 0.6F));
    }
    return row + HX_J2K_MARGIN * size;
}

static void try_lift(trial *t)
{
    const hx_j2k_kernels *kernels = t->kernels;
    const hx_j2k_number number = (hx_j2k_number)trial_pick(t, 3, 0);
    const size_t width = pick_width(t);
    const uint32_t step = trial_pick(t, hx_j2k_steps(number), 1);
    const bool inverse = trial_pick(t, 2, 1);
    void *row = make_row(t, number, width);
    const void *above = make_row(t, number, width);
    const void *below = make_row(t, number, width);
    TIMED(t, kernels->lift(number, step, inverse, row, above, below, width));
    trial_record(t, row, width * hx_j2k_size_of(number));
}

static hx_j2k_halves make_halves(trial *t)
{
    hx_j2k_halves halves = {.number = (hx_j2k_number)trial_pick(t, 3, 0), .scale = HX_J2K_GAIN};
    halves.width = pick_width(t);
    halves.row = make_row(t, halves.number, halves.width);
    halves.low = make_row(t, halves.number, (halves.width + 1) / 2);
    halves.high = make_row(t, halves.number, halves.width / 2);
    return halves;
}

static void try_split(trial *t)
{
    const hx_j2k_kernels *kernels = t->kernels;
    const hx_j2k_halves halves = make_halves(t);
    TIMED(t, kernels->split(&halves));
    trial_record(t, halves.low, (halves.width + 1) / 2 * hx_j2k_size_of(halves.number));
    trial_record(t, halves.high, halves.width / 2 * hx_j2k_size_of(halves.number));
}

static void try_join(trial *t)
{
    const hx_j2k_kernels *kernels = t->kernels;
    const hx_j2k_halves halves = make_halves(t);
    const void *low = make_row(t, halves.number, (halves.width + 1) / 2);
    TIMED(t, kernels->join(&halves, low));
    trial_record(t, halves.row, halves.width * hx_j2k_size_of(halves.number));
}

/* Also makes the samples, which are half the size of their coefficients. */
static hx_j2k_exact make_exact(trial *t, uint8_t *samples[3])
{
    hx_j2k_exact rows = {.number = (hx_j2k_number)trial_pick(t, 2, 0)};
    rows.count = 1 + 2 * trial_pick(t, 2, 1);
    rows.width = pick_width(t);
    const bool wide = rows.number == HX_J2K_INT64;
    for (size_t c = 0; c < rows.count; c++) {
        const bool whole_numbers = wide && trial_pick(t, 2, 0);
        rows.rows[c] = make_row(t, rows.number, rows.width);
        rows.if_negative[c] = whole_numbers ? 0 : wide ? INT32_MAX : INT16_MAX;
        rows.always[c] = whole_numbers ? 1U << 31 : 0;
        samples[c] = trial_bytes(t, rows.width * hx_j2k_size_of(rows.number) / 2);
    }
    return rows;
}

static void try_load(trial *t)
{
    const hx_j2k_kernels *kernels = t->kernels;
    uint8_t *samples[3] = {NULL};
    const hx_j2k_exact rows = make_exact(t, samples);
    TIMED(t, kernels->load(&rows, (const uint8_t *[]){samples[0], samples[1], samples[2]}));
    for (size_t c = 0; c < rows.count; c++) {
        trial_record(t, rows.rows[c], rows.width * hx_j2k_size_of(rows.number));
    }
}

static void try_store(trial *t)
{
    const hx_j2k_kernels *kernels = t->kernels;
    uint8_t *samples[3] = {NULL};
    const hx_j2k_exact rows = make_exact(t, samples);
    TIMED(t, kernels->store(&rows, samples));
    for (size_t c = 0; c < rows.count; c++) {
        trial_record(t, samples[c], rows.width * hx_j2k_size_of(rows.number) / 2);
    }
}

static void try_colours(trial *t, bool inverse)
{
    const hx_j2k_kernels *kernels = t->kernels;
    const size_t width = pick_width(t);
    float *rows[3];
    const float *from[3];
    for (size_t c = 0; c < 3; c++) {
        rows[c] = make_row(t, HX_J2K_REAL, width);
        from[c] = make_row(t, HX_J2K_REAL, width);
    }
    TIMED(t, inverse ? kernels->unmix(rows, from, width) : kernels->mix(rows, width));
    for (size_t c = 0; c < 3; c++) {
        trial_record(t, rows[c], width * sizeof(float));
    }
}

static void try_mix(trial *t)
{
    try_colours(t, false);
}

static void try_unmix(trial *t)
{
    try_colours(t, true);
}

static void try_apply(trial *t)
{
    const hx_j2k_kernels *kernels = t->kernels;
    const size_t width = pick_width(t);
    hx_j2k_table table = {.bits = 16U << trial_pick(t, 2, 0), .high = 1};
    table.low = (float)trial_pick(t, 3, 0) / 7;
    table.pieces = 1 + trial_pick(t, 600, 511);
    float *points = make_row(t, HX_J2K_REAL, 2 * (size_t)table.pieces);
    for (size_t i = 0; i < 2 * (size_t)table.pieces; i++) {
        points[i] =
            (points[i] + 0.5F) * (table.bits == 16 ? 0x1p16F : 0x1p32F) / (i % 2 ? 8.0F : 1.0F);
    }
    table.points = points;
    const float *row = make_row(t, HX_J2K_REAL, width);
    uint8_t *samples = trial_bytes(t, width * table.bits / 8);
    TIMED(t, kernels->apply(&table, row, width, samples));
    trial_record(t, samples, width * table.bits / 8);
}

static void try_quantise(trial *t)
{
    const hx_j2k_kernels *kernels = t->kernels;
    const size_t width = pick_width(t);
    const uint32_t planes = 1 + trial_pick(t, 30, 15);
    void *row = make_row(t, HX_J2K_REAL, width);
    TIMED(t, kernels->quantise(row, width, 0.4F / (float)(1U << planes), planes));
    trial_record(t, row, width * sizeof(int32_t));
}

static void try_dequantise(trial *t)
{
    const hx_j2k_kernels *kernels = t->kernels;
    const size_t width = pick_width(t);
    int32_t *row = make_row(t, HX_J2K_INT32, width);
    for (size_t i = 0; i < width; i++) {
        row[i] >>= (int)trial_pick(t, 32, 28);
    }
    TIMED(t, kernels->dequantise(row, width, 0.013F));
    trial_record(t, row, width * sizeof(float));
}

TRIALS(j2k, ENTRY(j2k, lift), ENTRY(j2k, split), ENTRY(j2k, join), ENTRY(j2k, load),
       ENTRY(j2k, store), ENTRY(j2k, mix), ENTRY(j2k, unmix), ENTRY(j2k, apply),
       ENTRY(j2k, quantise), ENTRY(j2k, dequantise));
