/* The inner loops of the inflater.
 *
 * Where a symbol starts is known only once the one before it has been looked up, so a single
 * stream leaves the processor waiting. Several streams, each called a lane, fill those waits
 * with each other's work. There are three loops:
 *
 * - take_turns() gives each lane in turn one match or a few literals. The turns are independent,
 *   so the processor overlaps them.
 * - take_only_literals() takes over while no lane meets a match. It keeps all the lanes in
 *   registers, and has one branch for several look-ups in each.
 * - run_alone() is for a single lane, and keeps the chain from look-up to look-up short.
 *
 * To peek is to load the next HX_PEEK_BITS bits of a stream without taking them. */
#include "deflate/inflater/lanes.h"

#include "deflate/inflater/copy.h"

enum {
    /* How many entries of literals one peek has the bits for, and the most bytes they give. */
    LOOKUPS_PER_PEEK = (HX_PEEK_BITS - 1) / HX_LITLEN_TABLE_BITS,
    BYTES_PER_PEEK = LOOKUPS_PER_PEEK * HX_MOST_LITERALS,
    /* The same, if the bits of one more look-up are to be left over. */
    LOOKUPS_WITH_SPARE = HX_PEEK_BITS / HX_LITLEN_TABLE_BITS - 1,
    /* After this many rounds of turns without a match, take_only_literals() is tried. With fewer
     * it would often stop at once, which costs more than a round. */
    ROUNDS_WITHOUT_MATCH = 3
};

_Static_assert(HX_LITLEN_TABLE_BITS + 5 + HX_DISTANCE_TABLE_BITS + 13 + HX_LITLEN_TABLE_BITS <=
                   HX_PEEK_BITS,
               "a peek must hold a match with the most extra bits, and the index after it");

/* A bit that is set above those of a peek. It moves down as they are shifted out, so the zeros
 * above it count the bits that have been taken. */
#define MARKER (UINT64_C(1) << 63)

/* ---- Symbols ---- */

HX_INLINE const hx_entry *litlen_entry(const hx_tables *tables, uint64_t bits)
{
    return &tables->litlen[hx_low_bits(bits, HX_LITLEN_TABLE_BITS)];
}

/* Writes an entry's literals and takes their bits; any other entry leaves `bits` and `out` as
 * they are. Returns the entry's `step`, which is 0 for those others. */
HX_INLINE uint64_t put_literals(const hx_entry *entry, uint64_t *bits, uint8_t **out)
{
    const uint64_t step = entry->literals.step;
    memcpy(*out, entry, sizeof *entry);
    *bits >>= step % HX_STEP_LITERAL;
    *out += step / HX_STEP_LITERAL;
    return step;
}

HX_INLINE size_t length_of(const hx_entry *entry, uint64_t bits)
{
    return (size_t)HX_SHORTEST_MATCH + entry->length.base +
           (hx_low_bits(bits, entry->length.bits) >> entry->length.code_bits);
}

HX_INLINE size_t distance_of(const hx_entry *entry, uint64_t bits)
{
    return entry->distance.base +
           (hx_low_bits(bits, entry->distance.bits) >> entry->distance.code_bits);
}

HX_INLINE const hx_entry *distance_entry(const hx_tables *tables, uint64_t bits)
{
    return &tables->distance[hx_low_bits(bits, HX_DISTANCE_TABLE_BITS)];
}

/* Copies the match that `bits` start with, takes its bits and returns how many they were.
 * Returns 0 instead, and does nothing, if it has a long code, is at fault or is no match. */
HX_INLINE uint64_t put_match(const hx_lane *lane, const hx_entry *first, uint64_t *bits,
                             uint8_t **out)
{
    const uint64_t length_bits = first->length.bits;
    const size_t length = length_of(first, *bits);
    const uint64_t rest = *bits >> length_bits;
    const hx_entry *second = distance_entry(lane->tables, rest);
    const uint64_t distance_bits = second->distance.bits;
    const size_t distance = distance_of(second, rest);
    if (HX_UNLIKELY(distance > (size_t)(*out - lane->out_start))) {
        return 0;
    }
    /* An entry that is no length gives a long one, and a missing distance gives 0. A
     * short match may end in the padding, which the caller finds out. */
    if (HX_LIKELY(length <= HX_STRIDE) && HX_LIKELY(length <= distance)) {
        hx_store_stride(*out, hx_load_stride(*out - distance));
    } else if (length_bits != 0 && distance != 0 && length <= (size_t)(lane->out_end - *out)) {
        hx_copy_match(*out, length, distance);
    } else {
        return 0;
    }
    *out += length;
    *bits = rest >> distance_bits;
    return length_bits + distance_bits;
}

/* ---- Lanes in turn. Each function returns whether the lane can go on. ---- */

HX_INLINE bool is_past_an_end(const hx_lane *lane, uint64_t at, const uint8_t *out)
{
    return HX_UNLIKELY(at > lane->reader.end) || HX_UNLIKELY(out > lane->out_end);
}

/* Ends a turn by looking up the lane's next entry. Its next turn starts with a branch on that
 * entry, which has been loaded long before: a misprediction is found early, and costs little. */
HX_INLINE bool look_ahead(hx_lane *lane, uint64_t at, uint8_t *out)
{
    lane->reader.at = at;
    lane->out = out;
    if (is_past_an_end(lane, at, out)) {
        return false;
    }
    lane->bits = hx_peek_bits(&lane->reader);
    lane->entry = *litlen_entry(lane->tables, lane->bits);
    return true;
}

static bool stop(hx_lane *lane, const char *fault)
{
    lane->fault = fault;
    return false;
}

/* The bits count as read, so that it shows if they came from past the input's end. */
static bool stop_at_code(hx_lane *lane, const char *fault)
{
    lane->reader.at += HX_LONGEST_CODE;
    return stop(lane, fault);
}

/* The faster functions leave to this one the end of the block, long codes and faults. */
static HX_NOINLINE bool take_any_symbol(hx_lane *lane)
{
    uint64_t bits = lane->bits;
    uint8_t *out = lane->out;
    hx_entry first = lane->entry;
    if (hx_is_missing(first) && !hx_find_long_litlen(lane->tables, bits, &first)) {
        return stop_at_code(lane, "has an invalid literal/length code");
    }
    if (first.literals.step != 0) {
        lane->reader.at += put_literals(&first, &bits, &out) % HX_STEP_LITERAL;
        return look_ahead(lane, lane->reader.at, out);
    }
    if (first.length.bits == 0) {
        lane->reader.at += first.length.code_bits; /* the end of the block */
        return false;
    }

    const size_t length = length_of(&first, bits);
    bits >>= first.length.bits;
    lane->reader.at += first.length.bits;
    hx_entry second = *distance_entry(lane->tables, bits);
    if (second.distance.bits == 0 && !hx_find_long_distance(lane->tables, bits, &second)) {
        return stop_at_code(lane, "has an invalid distance code");
    }
    const size_t distance = distance_of(&second, bits);
    lane->reader.at += second.distance.bits;
    if (distance > (size_t)(out - lane->out_start)) {
        return stop(lane, "has a match that starts before its first byte");
    }
    if (length > (size_t)(lane->out_end - out)) {
        lane->out = lane->out_end + 1; /* past the end, as if it had been copied */
        return false;
    }
    hx_copy_match(out, length, distance);
    return look_ahead(lane, lane->reader.at, out + length);
}

HX_INLINE bool take_literals(hx_lane *lane)
{
    const hx_tables *tables = lane->tables;
    uint64_t bits = lane->bits | MARKER;
    uint8_t *out = lane->out;
    put_literals(&lane->entry, &bits, &out);
    HX_UNROLLED
    for (size_t i = 0; i < LOOKUPS_PER_PEEK - 1; i++) {
        put_literals(litlen_entry(tables, bits), &bits, &out);
    }
    return look_ahead(lane, lane->reader.at + hx_leading_zeros(bits), out);
}

HX_INLINE bool take_match(hx_lane *lane)
{
    const hx_tables *tables = lane->tables;
    uint64_t bits = lane->bits;
    uint8_t *out = lane->out;
    uint64_t taken = put_match(lane, &lane->entry, &bits, &out);
    if (HX_UNLIKELY(taken == 0)) {
        return take_any_symbol(lane);
    }
    /* Often a single literal lies between two matches, and is not worth a turn. */
    taken += put_literals(litlen_entry(tables, bits), &bits, &out) % HX_STEP_LITERAL;
    return look_ahead(lane, lane->reader.at + taken, out);
}

/* Returns the index of the lane that stopped, or `count` once the lanes have met only literals for
 * a while. */
HX_INLINE size_t take_turns(hx_lane *const *lanes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (!look_ahead(lanes[i], lanes[i]->reader.at, lanes[i]->out)) {
            return i;
        }
    }
    for (size_t rounds = 0; rounds <= ROUNDS_WITHOUT_MATCH; rounds++) {
        /* Unrolled so that each lane has branches of its own to be predicted. */
        HX_UNROLLED
        for (size_t i = 0; i < HX_LANES; i++) {
            if (i == count) {
                break;
            }
            hx_lane *lane = lanes[i];
            const bool literals = lane->entry.literals.step != 0;
            rounds = literals ? rounds : 0;
            if (HX_UNLIKELY(literals ? !take_literals(lane) : !take_match(lane))) {
                return i;
            }
        }
    }
    return count;
}

/* ---- Only literals, in all the lanes ---- */

/* How many peeks can start before the lane is past the end of its input or its output. */
HX_INLINE size_t safe_peeks(const hx_lane *lane)
{
    const size_t by_input = (size_t)((lane->reader.end - lane->reader.at) / 64);
    const size_t by_output = (size_t)(lane->out_end - lane->out) / (BYTES_PER_PEEK + 1);
    return HX_MIN(by_input, by_output) + 1;
}

/* A lane that meets anything but literals stays where it is, since put_literals() then does
 * nothing. So only the last look-up of each peek has to be checked, and the loop ends there. */
HX_INLINE void take_literals_of(hx_lane *const *lanes, size_t count)
{
    const hx_tables *tables[HX_LANES];
    uint8_t *outs[HX_LANES];
    size_t peeks = SIZE_MAX;
    HX_UNROLLED
    for (size_t i = 0; i < count; i++) {
        tables[i] = lanes[i]->tables;
        outs[i] = lanes[i]->out;
        peeks = HX_MIN(peeks, safe_peeks(lanes[i]));
    }
    uint64_t all_literals = 0; /* in its top bit, which negating any step but 0 sets */
    do {
        uint64_t bits[HX_LANES];
        HX_UNROLLED
        for (size_t i = 0; i < count; i++) {
            bits[i] = hx_peek_bits(&lanes[i]->reader) | MARKER;
        }
        HX_UNROLLED
        for (size_t n = 0; n < LOOKUPS_PER_PEEK - 1; n++) {
            HX_UNROLLED
            for (size_t i = 0; i < count; i++) {
                put_literals(litlen_entry(tables[i], bits[i]), &bits[i], &outs[i]);
            }
        }
        all_literals = MARKER;
        HX_UNROLLED
        for (size_t i = 0; i < count; i++) {
            all_literals &= 0 - put_literals(litlen_entry(tables[i], bits[i]), &bits[i], &outs[i]);
            lanes[i]->reader.at += hx_leading_zeros(bits[i]);
        }
    } while (all_literals != 0 && --peeks > 0);
    HX_UNROLLED
    for (size_t i = 0; i < count; i++) {
        lanes[i]->out = outs[i];
    }
}

HX_INLINE void take_only_literals(hx_lane *const *lanes, size_t count)
{
    _Static_assert(HX_LANES == 4, "each count has a loop of its own");
    if (count == 4) {
        take_literals_of(lanes, 4);
    } else if (count == 3) {
        take_literals_of(lanes, 3);
    } else {
        take_literals_of(lanes, 2);
    }
}

/* ---- A lane alone ---- */

/* Goes on until a symbol needs take_any_symbol(), or an end is passed. Each entry is looked up in
 * the bits that the one before left over, so that it does not wait for the next peek. */
HX_INLINE bool take_common_symbols(hx_lane *lane)
{
    const hx_tables *tables = lane->tables;
    hx_bit_reader reader = lane->reader;
    uint8_t *out = lane->out;
    uint64_t bits = lane->bits;
    while (!is_past_an_end(lane, reader.at, out)) {
        const hx_entry *entry = litlen_entry(tables, bits);
        bits = hx_peek_bits(&reader);
        if (entry->literals.step == 0) {
            const uint64_t taken = put_match(lane, entry, &bits, &out);
            if (HX_UNLIKELY(taken == 0)) {
                break;
            }
            reader.at += taken;
            continue;
        }
        HX_UNROLLED
        for (size_t i = 0; i < LOOKUPS_WITH_SPARE; i++) {
            if (entry->literals.step == 0) {
                break;
            }
            reader.at += put_literals(entry, &bits, &out) % HX_STEP_LITERAL;
            entry = litlen_entry(tables, bits);
        }
    }
    return look_ahead(lane, reader.at, out);
}

HX_INLINE void run_alone(hx_lane *lane)
{
    bool going = look_ahead(lane, lane->reader.at, lane->out);
    while (going) {
        going = take_common_symbols(lane) && take_any_symbol(lane);
    }
}

/* ---- Any number of lanes ---- */

HX_INLINE size_t run_lanes(hx_lane *const *lanes, size_t count)
{
    if (count == 1) {
        run_alone(lanes[0]);
        return 0;
    }
    for (;;) {
        const size_t stopped = take_turns(lanes, count);
        if (stopped < count) {
            return stopped;
        }
        take_only_literals(lanes, count);
    }
}

static size_t run_lanes_portable(hx_lane *const *lanes, size_t count)
{
    return run_lanes(lanes, count);
}

#if HX_X86
/* The same code gains from shifts and masks by any register. */
HX_AVX2 static size_t run_lanes_avx2(hx_lane *const *lanes, size_t count)
{
    return run_lanes(lanes, count);
}
#endif

void hx_inflate_fill(hx_inflate_kernels *table, hx_cpu level)
{
    *table = (hx_inflate_kernels){run_lanes_portable};
    HX_IF_AVX2(level, table->run_lanes = run_lanes_avx2);
}

HX_CHOOSE_KERNELS(inflate)
