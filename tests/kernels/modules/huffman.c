/* Trials of the Huffman coder of PIZ and DWA. */
#include "codec/huffman/huffman.h"
#include "base/context.h"
#include "codec/huffman/kernels.h"
#include "kernels/trial.h"

/* The emitter does not care whether the codes form a prefix code. */
static uint32_t make_code(trial *t, uint32_t longest)
{
    const uint32_t length = 1 + random_below(&t->seed, longest);
    return random_below(&t->seed, 1U << HX_MIN(length, 17)) << HX_LENGTH_BITS | length;
}

static void try_emit(trial *t)
{
    enum { SYMBOLS = 256, MOST_RUNS = 8, MOST_BYTES_A_WORD = 6 };
    const hx_huffman_kernels *kernels = t->kernels;
    const uint32_t longest = 1 + trial_pick(t, 46, 13);
    uint32_t codes[SYMBOLS];
    for (size_t i = 0; i < SYMBOLS; i++) {
        codes[i] = make_code(t, longest);
    }
    hx_huffman_run runs[MOST_RUNS];
    hx_huffman_text text = {.codes = codes, .runs = runs, .run_code = make_code(t, longest)};
    text.run_count = trial_pick(t, MOST_RUNS, 4);
    for (size_t i = 0; i < text.run_count; i++) {
        runs[i].at = (uint32_t)text.word_count + 1 + trial_pick(t, 50, 4000);
        runs[i].repeats = 1 + random_below(&t->seed, HX_LONGEST_RUN);
        text.word_count = runs[i].at + runs[i].repeats;
    }
    text.word_count += trial_pick(t, 50, 0);
    uint16_t *words = trial_bytes(t, text.word_count * sizeof *words);
    for (size_t i = 0; i < text.word_count; i++) {
        words[i] %= SYMBOLS;
    }
    text.words = words;
    const size_t room = MOST_BYTES_A_WORD * (text.word_count + MOST_RUNS) + HX_PADDING;
    uint8_t *out = trial_keep(t, zeroed(room, 1));
    TIMED(t, kernels->emit(&text, out));
    trial_record(t, out, room);
}

/* A block of words whose magnitudes vary widely, with runs among them. */
static const hx_huffman_table *make_table(trial *t, hx_scratch *scratch, size_t count)
{
    uint16_t *words = trial_bytes(t, count * sizeof *words + HX_PADDING);
    const uint32_t widest = 1 + trial_pick(t, 16, 9);
    for (size_t i = 0; i < count; i++) {
        const bool repeats = i % 500 > 470;
        words[i] = repeats ? words[i - 1] : words[i] % (2U << random_below(&t->seed, widest));
    }
    const size_t room = 8 * count + 1024;
    uint8_t *block = trial_keep(t, zeroed(room + HX_PADDING, 1));
    size_t size = 0;
    assert_ok(hx_huffman_encode(scratch, words, count, block, room, &size, &test_error));
    const hx_huffman_table *table = NULL;
    assert_ok(hx_huffman_read_table(scratch, block, size, &table, &test_error));
    return table;
}

static void try_walk(trial *t)
{
    const hx_huffman_kernels *kernels = t->kernels;
    const hexr_context context = hx_context_resolve(NULL);
    hx_scratch scratch;
    hx_scratch_init(&scratch, &context);
    const size_t word_count = 1 + trial_pick(t, 1500, 20000);
    const hx_huffman_table *table = make_table(t, &scratch, word_count);

    const size_t count = 1 + trial_pick(t, HX_HUFFMAN_LANES, HX_HUFFMAN_LANES - 1);
    const size_t room = word_count / (1 + trial_pick(t, 4, 0));
    hx_huffman_lane lanes[HX_HUFFMAN_LANES];
    uint16_t *words[HX_HUFFMAN_LANES];
    for (size_t i = 0; i < count; i++) {
        words[i] = (uint16_t *)trial_bytes(t, (1 + room) * sizeof(uint16_t) + HX_PADDING) + 1;
        lanes[i] = (hx_huffman_lane){table->bit_count * i / count,
                                     table->bit_count * (i + 1) / count, words[i], words[i] + room};
    }
    TIMED(t, kernels->walk(table, lanes, count));
    for (size_t i = 0; i < count; i++) {
        trial_record(t, words[i], (size_t)(lanes[i].next - words[i]) * sizeof(uint16_t));
        trial_record_number(t, lanes[i].position);
    }
    hx_scratch_destroy(&scratch);
}

TRIALS(huffman, ENTRY(huffman, emit), ENTRY(huffman, walk));
