/* The inner loops of the inflater.
 *
 * Where a symbol starts is known only once the one before it has been looked up, so a single
 * stream leaves the processor waiting. Several streams, each called a lane, fill those waits
 * with each other's work. There are two loops:
 *
 * - take_turns() gives each lane in turn one match or a few literals. The turns are independent,
 *   so the processor overlaps them.
 * - run_alone() is for a single lane.
 *
 * To peek is to load the next HX_PEEK_BITS bits of a stream without taking them. A peek takes as
 * long as a look-up, so both loops see to it that no look-up has to wait for one. */
#include "deflate/inflater/lanes.h"

#include "deflate/inflater/copy.h"

enum {
    /* How many entries of literals one peek has the bits for. */
    LOOKUPS_PER_PEEK = HX_PEEK_BITS / HX_LITLEN_TABLE_BITS,
    /* The same, if the bits of one more look-up are to be left over. */
    LOOKUPS_WITH_SPARE = LOOKUPS_PER_PEEK - 1,
    /* The most bits of a distance and of a length, with their extra bits. */
    DISTANCE_BITS = HX_DISTANCE_TABLE_BITS + 13,
    LENGTH_BITS = HX_LITLEN_TABLE_BITS + 5
};

_Static_assert(LENGTH_BITS + DISTANCE_BITS + HX_LITLEN_TABLE_BITS <= HX_PEEK_BITS,
               "a peek must hold any match and one more look-up");
_Static_assert(DISTANCE_BITS + 3 * HX_LITLEN_TABLE_BITS <= HX_PEEK_BITS,
               "a peek must hold a short match and two more look-ups");
_Static_assert((size_t)HX_SHORT_MATCH <= HX_STRIDE, "a short match is copied as one stride");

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

/* The `bits` of a length or a distance, or of their sum. Shifts take their count modulo 64 anyway,
 * so written this way the field need not be taken out of the word. */
HX_INLINE uint64_t bits_of(hx_entry entry)
{
    return entry.word % 64;
}

/* The value of its extra bits. The shift is by `code_bits`, written in the same way. */
HX_INLINE size_t extra_of(hx_entry entry, uint64_t bits)
{
    return (size_t)(hx_low_bits(bits, entry.length.bits) >> (entry.word >> 8) % 64);
}

HX_INLINE size_t length_of(hx_entry entry, uint64_t bits)
{
    return (size_t)HX_SHORTEST_MATCH + entry.length.base + extra_of(entry, bits);
}

HX_INLINE size_t distance_of(hx_entry entry, uint64_t bits)
{
    return entry.distance.base + extra_of(entry, bits);
}

HX_INLINE hx_entry distance_entry(const hx_tables *tables, uint64_t bits)
{
    return tables->distance[hx_low_bits(bits, HX_DISTANCE_TABLE_BITS)];
}

/* Copies the match that `bits` start with, takes its bits and adds their number to `at`. Returns
 * false instead, and does nothing, if it has a long code, is at fault or is no match.
 * `is_short` is hx_is_short_length(first), as a constant. */
HX_INLINE bool put_match(const hx_lane *lane, hx_entry first, bool is_short, uint64_t *bits,
                         uint64_t *at, uint8_t **out)
{
    const size_t length = length_of(first, is_short ? 0 : *bits);
    const uint64_t rest = *bits >> bits_of(first);
    const hx_entry second = distance_entry(lane->tables, rest);
    const size_t distance = distance_of(second, rest);
    if (HX_UNLIKELY(distance > (size_t)(*out - lane->out_start))) {
        return false;
    }
    /* A missing distance gives 0. A short match may end in the padding, which the caller finds
     * out. */
    if (is_short && HX_LIKELY(length <= distance)) {
        hx_store_stride(*out, hx_load_stride(*out - distance));
    } else if (is_short && distance != 0) {
        hx_copy_overlapping_stride(*out, distance);
    } else if (distance != 0 && bits_of(first) != 0 && length <= (size_t)(lane->out_end - *out)) {
        hx_copy_match(*out, length, distance);
    } else {
        return false;
    }
    *out += length;
    *bits = rest >> bits_of(second);
    *at += bits_of((hx_entry){.word = first.word + second.word});
    return true;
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
    if (hx_is_literals(first)) {
        lane->reader.at += put_literals(&first, &bits, &out) % HX_STEP_LITERAL;
        return look_ahead(lane, lane->reader.at, out);
    }
    if (first.length.bits == 0) {
        lane->reader.at += first.length.code_bits; /* the end of the block */
        return false;
    }

    const size_t length = length_of(first, bits);
    bits >>= first.length.bits;
    lane->reader.at += first.length.bits;
    hx_entry second = distance_entry(lane->tables, bits);
    if (hx_is_missing(second) && !hx_find_long_distance(lane->tables, bits, &second)) {
        return stop_at_code(lane, "has an invalid distance code");
    }
    const size_t distance = distance_of(second, bits);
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

/* Ends a turn like look_ahead(), but finds the entry without waiting for the peek. `rest` are the
 * bits that the turn left over, which must be enough for a look-up. */
HX_INLINE bool look_ahead_in(hx_lane *lane, const hx_tables *tables, uint64_t rest, uint64_t at,
                             uint8_t *out)
{
    lane->reader.at = at;
    lane->out = out;
    lane->bits = hx_peek_bits(&lane->reader);
    lane->entry = *litlen_entry(tables, rest);
    return !is_past_an_end(lane, at, out);
}

/* Once an entry is no literal, the remaining look-ups find it again and take nothing, so none
 * needs a branch. The steps are added up whole: their bits cannot carry into their literals. */
HX_INLINE bool take_literals(hx_lane *lane, bool joined)
{
    const hx_tables *tables = lane->tables;
    uint8_t *out = lane->out;
    const hx_entry first = lane->entry;
    uint64_t steps = first.word >> 8 * HX_MOST_LITERALS;
    uint64_t bits = lane->bits >> steps % HX_STEP_LITERAL;
    memcpy(out, &first, sizeof first);
    HX_UNROLLED
    for (size_t i = 1; i < LOOKUPS_PER_PEEK; i++) {
        const hx_entry *entry = litlen_entry(tables, bits);
        const uint64_t step = entry->literals.step;
        if (joined) {
            memcpy(out + steps / HX_STEP_LITERAL, entry, sizeof *entry);
        } else {
            out[i] = entry->literals.bytes[0];
        }
        bits >>= step % HX_STEP_LITERAL;
        steps += step;
    }
    bits = hx_top_up_bits(&lane->reader, bits, steps % HX_STEP_LITERAL);
    lane->reader.at += steps % HX_STEP_LITERAL;
    lane->out = out + steps / HX_STEP_LITERAL;
    lane->bits = bits;
    lane->entry = *litlen_entry(tables, bits);
    return !is_past_an_end(lane, lane->reader.at, lane->out);
}

HX_INLINE bool take_match(hx_lane *lane, bool is_short)
{
    const hx_tables *tables = lane->tables;
    uint64_t bits = lane->bits;
    uint64_t at = lane->reader.at;
    uint8_t *out = lane->out;
    if (HX_UNLIKELY(!put_match(lane, lane->entry, is_short, &bits, &at, &out))) {
        return take_any_symbol(lane);
    }
    /* Often a single literal lies between two short matches, and is not worth a turn. */
    if (is_short && !tables->mostly_matches) {
        at += put_literals(litlen_entry(tables, bits), &bits, &out) % HX_STEP_LITERAL;
    }
    return look_ahead_in(lane, tables, bits, at, out);
}

/* Most long codes are literals, and for those the lane's next turn need not wait for the symbol. */
HX_INLINE bool take_long_code(hx_lane *lane)
{
    const hx_tables *tables = lane->tables;
    const uint64_t bits = lane->bits;
    uint8_t *out = lane->out;
    const hx_long_code found = hx_find_long_code(&tables->litlen_code, HX_LITLEN_TABLE_BITS, bits);
    if (HX_UNLIKELY(found.length == 0 || found.symbol >= HX_END_OF_BLOCK)) {
        return take_any_symbol(lane);
    }
    *out = (uint8_t)found.symbol;
    return look_ahead_in(lane, tables, bits >> found.length, lane->reader.at + found.length,
                         out + 1);
}

HX_INLINE bool take_turn(hx_lane *lane)
{
    if (!hx_is_literals(lane->entry)) {
        if (HX_LIKELY(hx_is_short_length(lane->entry))) {
            return take_match(lane, true);
        }
        return hx_is_missing(lane->entry) ? take_long_code(lane) : take_match(lane, false);
    }
    return lane->tables->joined ? take_literals(lane, true) : take_literals(lane, false);
}

/* Returns the index of the lane that stopped. There are at least two. */
HX_INLINE size_t take_turns(hx_lane *const *lanes, size_t count)
{
    hx_lane *own[HX_LANES] = {lanes[0], lanes[1]}; /* a copy that can stay in registers */
    for (size_t i = 0; i < count; i++) {
        own[i] = lanes[i];
        if (!look_ahead(lanes[i], lanes[i]->reader.at, lanes[i]->out)) {
            return i;
        }
    }
    for (;;) {
        /* Unrolled so that each lane has branches of its own to be predicted. */
        HX_UNROLLED
        for (size_t i = 0; i < HX_LANES; i++) {
            if (i >= 2 && HX_UNLIKELY(own[i] == NULL)) {
                break;
            }
            if (HX_UNLIKELY(!take_turn(own[i]))) {
                return i;
            }
        }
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
            const bool done = HX_LIKELY(hx_is_short_length(*entry))
                                  ? put_match(lane, *entry, true, &bits, &reader.at, &out)
                                  : put_match(lane, *entry, false, &bits, &reader.at, &out);
            if (HX_UNLIKELY(!done)) {
                break;
            }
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
    return take_turns(lanes, count);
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
