/* Decoding a Huffman block at four places at once.
 *
 * A decoder that starts in the middle of a code gives nonsense at first, but soon falls into step
 * with the true codes. So besides the true decoder, which has come from the stream's start, three
 * others start further on: the scouts. Each of the four decodes a stretch of equally many bits.
 * What a scout decodes is kept if the true decoder arrives at the start of its stretch in exactly
 * the state that the scout had there. A wrong guess costs only time. */
#include "codec/huffman/huffman.h"

#include "codec/huffman/kernels.h"

enum {
    SCOUTS = HX_HUFFMAN_LANES - 1,
    /* A scout starts this far before its stretch, to fall into step. More would fail less often,
     * but these bits are decoded twice. */
    RUN_UP_BITS = 1024,
    SHORTEST_STRETCH = 2 * RUN_UP_BITS,
    /* The words of a stretch, and the most that a scout has room for. Short stretches lie close
     * together, so they are alike and end together, and they stay in cache. */
    USUAL_WORDS = 12288,
    SCOUT_WORDS = 32768,
    SCOUT_SPACING = 1 + SCOUT_WORDS + HX_PADDING / 2
};

/* Room for a scout's words, after the one that it takes to precede them. */
static uint16_t *scout_words(uint16_t *room, size_t scout)
{
    return room + scout * SCOUT_SPACING + 1;
}

/* Appends what a scout found after `start`, if that is where the true decoder has come to. */
static bool adopt(hx_huffman_lane *truth, const hx_huffman_lane *scout, uint64_t start,
                  const uint16_t *words)
{
    const ptrdiff_t count = scout->next - words;
    if (start != truth->position || words[-1] != truth->next[-1] ||
        count > truth->end - truth->next) {
        return false;
    }
    memcpy(truth->next, words, (size_t)count * sizeof *words);
    truth->next += count;
    truth->position = scout->position;
    return true;
}

/* Advances the true decoder by one to HX_HUFFMAN_LANES stretches of this many bits. */
static void decode_stretches(const hx_huffman_table *table, hx_huffman_lane *truth,
                             uint64_t stretch, uint16_t *room)
{
    hx_huffman_lane lanes[HX_HUFFMAN_LANES] = {*truth};
    hx_huffman_lane *scouts = lanes + 1;
    lanes[0].goal = truth->position + stretch;
    for (size_t i = 0; i < SCOUTS; i++) {
        uint16_t *words = scout_words(room, i);
        const uint64_t goal = truth->position + (i + 1) * stretch;
        words[-1] = 0;
        scouts[i] = (hx_huffman_lane){goal - RUN_UP_BITS, goal, words, words + SCOUT_WORDS};
    }
    hx_huffman_best()->walk(table, scouts, SCOUTS);

    uint64_t starts[SCOUTS];
    for (size_t i = 0; i < SCOUTS; i++) {
        uint16_t *words = scout_words(room, i);
        starts[i] = scouts[i].position;
        words[-1] = scouts[i].next[-1];
        scouts[i].next = words;
        scouts[i].goal = truth->position + (i + 2) * stretch;
    }
    hx_huffman_best()->walk(table, lanes, HX_HUFFMAN_LANES);

    truth->position = lanes[0].position;
    truth->next = lanes[0].next;
    for (size_t i = 0; i < SCOUTS; i++) {
        if (!adopt(truth, &scouts[i], starts[i], scout_words(room, i))) {
            break;
        }
    }
}

/* The bits for each lane to take next; 0 if scouting would not pay. */
static uint64_t choose_stretch(const hx_huffman_lane *truth)
{
    /* With less room than a run can take, the true decoder might make no progress. */
    if (truth->position >= truth->goal || truth->end - truth->next < HX_LONGEST_RUN) {
        return 0;
    }
    const uint64_t share = (truth->goal - truth->position) / HX_HUFFMAN_LANES;
    const uint64_t rounds =
        hx_ceil_div((uint64_t)(truth->end - truth->next), HX_HUFFMAN_LANES * USUAL_WORDS);
    return share >= SHORTEST_STRETCH ? HX_MAX(share / rounds, SHORTEST_STRETCH) : 0;
}

/* OpenEXR overlooks a bit count that is a few bytes off. But ending on it is the only check
 * that these words have, and damage mostly shows as a code too many or too few. So the count
 * may be off only in ways that damage seldom is: it may take in some zeros after the last
 * code, or fall inside that code, provided that the data's last byte completes it. */
static bool ends_in_place(const hx_huffman_table *table, uint64_t position)
{
    if (position >= table->bit_count) {
        return hx_ceil_div(position, 8) == hx_ceil_div(table->bit_count, 8);
    }
    const uint64_t surplus = table->bit_count - position;
    return surplus <= HX_PEEKED_BITS &&
           hx_huffman_peek(table->data, position) >> (64 - surplus) == 0;
}

static hexr_status check_end(const hx_huffman_table *table, const hx_huffman_lane *truth,
                             hexr_error *error)
{
    const bool full = truth->next == truth->end;
    if (full && ends_in_place(table, truth->position)) {
        return HEXR_OK;
    }
    if (truth->position >= table->bit_count) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the Huffman data ends before the last word");
    }
    return HX_FAIL(error, HEXR_ERROR_CORRUPT, "%s the last word",
                   full ? "the Huffman data goes on after" : "a run in the Huffman data goes past");
}

static hexr_status decode(hx_scratch *scratch, const uint8_t *in, size_t in_size, uint16_t *words,
                          size_t count, hexr_error *error)
{
    const hx_huffman_table *table = NULL;
    HX_TRY(hx_huffman_read_table(scratch, in, in_size, &table, error));
    if (table->bit_count > 0 && hx_huffman_run_at(table, 0)) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the Huffman data starts with a run");
    }
    hx_huffman_lane truth = {.goal = table->bit_count};
    truth.next = words;
    truth.end = words + count;
    uint64_t stretch = choose_stretch(&truth);
    if (stretch > 0) {
        uint16_t *room = hx_scratch_take(scratch, SCOUTS * SCOUT_SPACING, sizeof *room, error);
        if (room == NULL) {
            return HEXR_ERROR_MEMORY;
        }
        for (; stretch > 0; stretch = choose_stretch(&truth)) {
            decode_stretches(table, &truth, stretch, room);
        }
    }
    hx_huffman_best()->walk(table, &truth, 1);
    return check_end(table, &truth, error);
}

hexr_status hx_huffman_decode_block(hx_scratch *scratch, const uint8_t *in, size_t in_size,
                                    uint16_t *words, size_t count, hexr_error *error)
{
    const size_t mark = hx_scratch_mark(scratch);
    const hexr_status status = decode(scratch, in, in_size, words, count, error);
    hx_scratch_rewind(scratch, mark);
    return status;
}
