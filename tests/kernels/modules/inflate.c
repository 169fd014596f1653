/* The trial of the inflater's inner loop, on the first block of streams that zlib wrote. */
#include "base/scratch.h"
#include "deflate/inflater/dynamic.h"
#include "deflate/inflater/lanes.h"
#include "kernels/trial.h"
#include "support/byte_kinds.h"

#include <zlib.h>

static hx_lane make_lane(trial *t)
{
    const size_t size = 1 + trial_pick(t, 1500, 15000);
    const byte_kind kind = (byte_kind)(1 + trial_pick(t, BYTE_KINDS - 1, BYTES_WIDE - 1));
    const uint8_t *data = trial_keep(t, bytes_of_kind(kind, size, random_bits(&t->seed)));
    uLongf stored = compressBound((uLong)size);
    uint8_t *stream = trial_bytes(t, stored + HX_PADDING);
    require(compress2(stream, &stored, data, (uLong)size, 1) == Z_OK);

    hx_lane lane = {.reader = {stream, 8 * HX_ZLIB_HEADER_SIZE + 1, 8 * (uint64_t)stored}};
    lane.out_start = lane.out = trial_bytes(t, size + HX_PADDING);
    lane.out_end = lane.out + size;
    /* The bytes of a stored block are taken for fixed codes, which stands for damage. */
    lane.tables = hx_fixed_tables();
    if (hx_read_bits(&lane.reader, 2) == HX_BLOCK_DYNAMIC) {
        hx_tables *tables = trial_keep(t, zeroed(1, sizeof *tables));
        require(hx_read_dynamic_codes(&lane.reader, &tables->litlen_code, &tables->distance_code) ==
                NULL);
        hx_build_tables(tables, t->round % 2 == 0 ? SIZE_MAX : size);
        lane.tables = tables;
    }
    return lane;
}

static void try_run_lanes(trial *t)
{
    const hx_inflate_kernels *kernels = t->kernels;
    const size_t count = 1 + trial_pick(t, HX_LANES, HX_LANES - 1);
    hx_lane lanes[HX_LANES];
    hx_lane *running[HX_LANES];
    for (size_t i = 0; i < count; i++) {
        lanes[i] = make_lane(t);
        running[i] = &lanes[i];
    }
    TIMED(
        t, for (size_t left = count; left > 0;
                left--) { running[kernels->run_lanes(running, left)] = running[left - 1]; });
    for (const hx_lane *lane = lanes; lane < lanes + count; lane++) {
        trial_record(t, lane->out_start, (size_t)(lane->out - lane->out_start));
        trial_record_number(t, lane->reader.at);
        trial_record_number(t, lane->fault != NULL);
    }
}

TRIALS(inflate, ENTRY(inflate, run_lanes));
