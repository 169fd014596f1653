/* Trials of B44's blocks. */
#include "base/scratch.h"
#include "codec/b44/blocks.h"
#include "kernels/trial.h"

static void try_pack(trial *t)
{
    const hx_b44_kernels *kernels = t->kernels;
    const size_t count = trial_pick(t, 40, 256);
    const uint32_t base = trial_pick(t, 65536, 0x3000);
    const uint32_t range = 1U << trial_pick(t, 17, 8);
    const uint8_t *rows[HX_B44_SIDE];
    for (size_t y = 0; y < HX_B44_SIDE; y++) {
        uint16_t *row = trial_bytes(t, count * HX_B44_ROW_BYTES);
        for (size_t x = 0; x < count * HX_B44_SIDE; x++) {
            row[x] = (uint16_t)(base + row[x] % range);
        }
        rows[y] = (const uint8_t *)row;
    }
    const size_t room = count * (HX_B44_FULL_BYTES - trial_pick(t, 2, 0));
    uint8_t *out = trial_bytes(t, room + HX_PADDING);
    const hx_b44_packing how = {t->round % 2 == 0, t->round % 4 >= 2};
    const uint8_t *end = NULL;
    TIMED(t, end = kernels->pack(out, out + room, rows, count, how));
    trial_record(t, out, (size_t)(end - out));
}

static void try_unpack(trial *t)
{
    const hx_b44_kernels *kernels = t->kernels;
    const size_t count = trial_pick(t, 40, 256);
    const size_t size = count * (HX_B44_FULL_BYTES - trial_pick(t, 4, 0));
    uint8_t *in = trial_bytes(t, size + HX_PADDING);
    /* Random bytes would be flat blocks, mostly. */
    for (size_t at = 0; at < size;) {
        const bool flat = trial_pick(t, 5, 1) == 0;
        in[at + 2] =
            flat ? in[at + 2] | HX_B44_LOWEST_FLAT_MARK : in[at + 2] % HX_B44_LOWEST_FLAT_MARK;
        at += flat ? HX_B44_FLAT_BYTES : HX_B44_FULL_BYTES;
    }
    uint8_t *rows[HX_B44_SIDE];
    for (size_t y = 0; y < HX_B44_SIDE; y++) {
        rows[y] = trial_bytes(t, count * HX_B44_ROW_BYTES);
    }
    const uint8_t *end = NULL;
    TIMED(t, end = kernels->unpack(in, in + size, rows, count));
    trial_record_number(t, (uint64_t)(end - in));
    for (size_t y = 0; y < HX_B44_SIDE; y++) {
        trial_record(t, rows[y], count * HX_B44_ROW_BYTES);
    }
}

TRIALS(b44, ENTRY(b44, pack), ENTRY(b44, unpack));
