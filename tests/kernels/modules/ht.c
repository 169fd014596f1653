/* Trials of the HT block coder. */
#include "base/scratch.h"
#include "codec/htj2k/block/block.h"
#include "kernels/trial.h"

typedef struct block {
    uint32_t width, across, down, planes;
    bool wide;
    size_t row_size;
    uint8_t *rows;
    uint8_t *segment;
    size_t size;
} block;

static hx_ht_kernels portable(void)
{
    hx_ht_kernels kernels;
    hx_ht_fill(&kernels, HX_CPU_PORTABLE);
    return kernels;
}

static block pick_shape(trial *t)
{
    const uint32_t shift = 2 + trial_pick(t, 9, 5);
    block made = {.width = 1 + trial_pick(t, 1U << shift, 127), .wide = trial_pick(t, 2, 0)};
    made.across = hx_ht_quads(made.width);
    made.down = 1 + trial_pick(t, HX_MIN(2048U >> shift, 6), 15);
    made.planes = made.wide ? 36 : HX_HT_MOST_PLANES;
    made.row_size = 2 * hx_ht_whole_groups(made.across) * (made.wide ? 8 : 4);
    return made;
}

static hx_ht_rows rows_of(const block *made, size_t quad_row)
{
    uint8_t *top = made->rows + 2 * quad_row * made->row_size;
    return (hx_ht_rows){top, top + made->row_size, made->wide};
}

/* Magnitudes of any length, many next to a power of two, and from no zeros to nothing else. */
static void fill_block(trial *t, block *made)
{
    const uint32_t most = 1 + trial_pick(t, made->planes, 6);
    const uint32_t zeros = trial_pick(t, 17, 0);
    made->rows = trial_keep(t, zeroed(2 * (size_t)made->down, made->row_size));
    for (size_t i = 0; i < 2 * (size_t)made->down * made->width; i++) {
        const uint32_t bits = most - trial_pick(t, trial_pick(t, 4, 1) == 0 ? most : 1, 0);
        const uint64_t noise = (uint64_t)random_bits(&t->seed) << 32 | random_bits(&t->seed);
        int64_t value = (int64_t)((trial_pick(t, 8, 1) == 0 ? ~(noise % 3) : noise) >> (64 - bits));
        value *= i > 0 && random_below(&t->seed, 16) < zeros ? 0 : noise & 8 ? 1 : -1;
        value += i == 0 && value == 0;
        const size_t size = made->wide ? 8 : 4;
        memcpy(made->rows + i / made->width * made->row_size + i % made->width * size, &value,
               size);
    }
}

static void encode(trial *t, block *made, hx_ht_write_row_fn *write_row, bool timed)
{
    const hx_ht_kernels kernels = portable();
    hx_ht_writer writer;
    hx_ht_start(&writer, made->across, made->down,
                trial_bytes(t, hx_ht_writer_room(made->across, made->down, made->planes)));
    const double before = t->seconds;
    TIMED(
        t, for (size_t y = 0; y < made->down; y++) {
            const hx_ht_rows rows = rows_of(made, y);
            write_row(&writer, &rows);
        });
    t->seconds = timed ? t->seconds : before;
    made->segment = (uint8_t *)trial_bytes(t, 8 + hx_ht_segment_bound(&writer)) + 8;
    made->size = hx_ht_finish(&kernels, &writer, made->segment);
}

static void try_write_row(trial *t)
{
    block made = pick_shape(t);
    fill_block(t, &made);
    encode(t, &made, ((const hx_ht_kernels *)t->kernels)->write_row, true);
    trial_record(t, made.segment, made.size);
}

/* One block in four is damaged. */
static hx_ht_reader make_reader(trial *t, block *made)
{
    fill_block(t, made);
    encode(t, made, portable().write_row, false);
    if (trial_pick(t, 4, 1) == 0) {
        made->segment[random_below(&t->seed, (uint32_t)made->size - 2)] ^= 0x14;
    }
    const uint32_t size = (uint32_t)made->size;
    return (hx_ht_reader){.segment = made->segment,
                          .size = size,
                          .across = made->across,
                          .down = made->down,
                          .planes = made->planes,
                          .room =
                              trial_bytes(t, hx_ht_reader_room(made->across, made->down, size))};
}

static void try_read_quads(trial *t)
{
    hx_ht_kernels kernels = portable();
    kernels.read_quads = ((const hx_ht_kernels *)t->kernels)->read_quads;
    block made = pick_shape(t);
    const size_t count = 1 + trial_pick(t, HX_HT_LANES, HX_HT_LANES - 1);
    hx_ht_reader readers[HX_HT_LANES];
    hx_ht_reader *pointers[HX_HT_LANES];
    for (size_t i = 0; i < count; i++) {
        readers[i] = make_reader(t, &made);
        pointers[i] = &readers[i];
    }
    hx_ht_lanes *work = trial_bytes(t, sizeof *work);
    bool sound = false;
    TIMED(t, sound = hx_ht_open(&kernels, work, pointers, count));
    trial_record_number(t, sound);
    for (size_t i = 0; sound && i < count; i++) {
        trial_record(t, readers[i].quads, 2 * hx_ht_whole_groups(made.across) * made.down);
    }
}

static void try_read_row(trial *t)
{
    const hx_ht_kernels kernels = portable();
    hx_ht_read_row_fn *read_row = ((const hx_ht_kernels *)t->kernels)->read_row;
    block made = pick_shape(t);
    hx_ht_reader reader = make_reader(t, &made);
    bool sound =
        hx_ht_open(&kernels, trial_bytes(t, sizeof(hx_ht_lanes)), &(hx_ht_reader *){&reader}, 1);
    TIMED(
        t, for (size_t y = 0; sound && y < made.down; y++) {
            const hx_ht_rows rows = rows_of(&made, y);
            sound = read_row(&reader, &rows);
        });
    trial_record_number(t, sound);
    for (size_t y = 0; sound && y < 2 * (size_t)made.down; y++) {
        trial_record(t, made.rows + y * made.row_size, made.width * (made.wide ? 8 : 4));
    }
}

/* With FF bytes from as rare as by chance to nearly everywhere. */
static uint8_t *make_stream(trial *t, size_t size)
{
    uint8_t *bytes = trial_bytes(t, size + HX_HT_ONES);
    for (uint32_t left = trial_pick(t, 1U << trial_pick(t, 10, 0), 0); left > 0; left--) {
        bytes[random_below(&t->seed, (uint32_t)size + 1)] = 0xFF;
    }
    return bytes;
}

static void try_unstuff(trial *t)
{
    const hx_ht_kernels *kernels = t->kernels;
    const size_t size = trial_pick(t, 400, 4096);
    const uint8_t *from = make_stream(t, size);
    uint8_t *to = trial_bytes(t, size + 1 + HX_HT_ONES);
    size_t bits = 0;
    TIMED(t, bits = kernels->unstuff(to, from, size));
    trial_record_number(t, bits);
    trial_record(t, to, bits / 8 + HX_HT_ONES);
}

static void try_stuff(trial *t)
{
    const hx_ht_kernels *kernels = t->kernels;
    const size_t bits = trial_pick(t, 3200, 8 * 4096);
    const uint8_t *from = make_stream(t, bits / 8);
    uint8_t *to = trial_bytes(t, bits / 7 + HX_HT_ONES);
    size_t size = 0;
    TIMED(t, size = kernels->stuff(to, from, bits));
    trial_record(t, to, size);
}

TRIALS(ht, ENTRY(ht, read_quads), ENTRY(ht, read_row), ENTRY(ht, write_row), ENTRY(ht, unstuff),
       ENTRY(ht, stuff));
