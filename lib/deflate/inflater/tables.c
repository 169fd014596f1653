/* Building the tables that decode a block.
 *
 * A table grows a bit at a time. Doubling it repeats the shorter codes for either
 * value of the new bit, and then each code of the new length is a single store. */
#include "deflate/inflater/tables.h"

#include "base/thread.h"
#include "deflate/inflater/bits.h"

enum {
    TABLE_BITS = HX_LITLEN_TABLE_BITS, /* the widest of all */
    /* With fewer bytes to give, or fewer short literals, entries of several literals cost more
     * than they save. */
    ROOM_WORTH_JOINING = 8192,
    SHARE_WORTH_JOINING = HX_COMPLETE_CODE / 3,
    /* With more matches, a look-up after each costs more than the turns that it saves. */
    SHARE_OF_MOSTLY_MATCHES = HX_COMPLETE_CODE / 5 * 3
};

/* How to make a symbol's entry: it is `base + length * per_bit`, for a code of that length. */
typedef struct recipe {
    hx_entry base, per_bit;
} recipe;

static const hx_entry missing = {.word = 0};

/* Set once, by compute_constants(). Symbols that no stream may use have missing entries. */
static struct {
    /* Codes are packed highest bit first, so a code's index is its reverse. */
    uint16_t reversed[1 << TABLE_BITS];
    recipe litlen[HX_FIXED_LITLEN_SYMBOLS];
    recipe distance[HX_FIXED_DISTANCE_SYMBOLS];
    recipe precode[HX_PRECODE_SYMBOLS];
} constants;

static void compute_constants(void)
{
    for (uint32_t i = 1; i < HX_COUNT(constants.reversed); i++) {
        constants.reversed[i] =
            (uint16_t)(constants.reversed[i / 2] / 2U | (i % 2) << (TABLE_BITS - 1));
    }
    for (uint32_t i = 0; i < HX_END_OF_BLOCK; i++) {
        constants.litlen[i] =
            (recipe){{.literals = {{(uint8_t)i}, HX_STEP_LITERAL}}, {.literals = {.step = 1}}};
    }
    constants.litlen[HX_END_OF_BLOCK] = (recipe){.per_bit = {.length = {.code_bits = 1}}};
    const hx_entry both_counts = {.length = {.bits = 1, .code_bits = 1}};
    for (uint32_t i = 0; i < HX_LENGTH_SYMBOLS; i++) {
        const uint8_t base = (uint8_t)(hx_length_base[i] - HX_SHORTEST_MATCH);
        const uint8_t extra_bits = hx_length_extra_bits[i];
        constants.litlen[HX_FIRST_LENGTH_SYMBOL + i] =
            extra_bits == 0 && hx_length_base[i] <= HX_SHORT_MATCH
                ? (recipe){{.length = {0, HX_SHORT_LENGTH, base}}, {.length = {.bits = 1}}}
                : (recipe){{.length = {extra_bits, 0, base}}, both_counts};
    }
    for (uint32_t i = 0; i < HX_DISTANCE_SYMBOLS; i++) {
        constants.distance[i] = (recipe){
            {.distance = {hx_distance_extra_bits[i], 0, hx_distance_base[i]}}, both_counts};
    }
    for (uint32_t i = 0; i < HX_PRECODE_SYMBOLS; i++) {
        constants.precode[i] =
            (recipe){{.precode = {.symbol = (uint8_t)i}}, {.precode = {.bits = 1}}};
    }
}

static void need_constants(void)
{
    static hx_once once = HX_ONCE_INIT;
    hx_call_once(&once, compute_constants);
}

HX_INLINE hx_entry entry_for(const recipe *symbol, uint32_t length)
{
    return (hx_entry){.word = symbol->base.word + length * symbol->per_bit.word};
}

/* Where the codes of a length have their entries: the nth's index is at n * stride. */
typedef struct places {
    const uint16_t *indexes;
    size_t stride;
} places;

HX_INLINE places places_of(const hx_decoding *code, uint32_t length)
{
    const uint32_t first = code->limits[length - 1] >> (HX_LONGEST_CODE - TABLE_BITS);
    return (places){constants.reversed + first, (size_t)1 << (TABLE_BITS - length)};
}

/* From a table of `length - 1` bits to one of `length`. */
HX_INLINE void grow_table(hx_entry *table, uint32_t length, const hx_decoding *code,
                          const recipe *recipes)
{
    const size_t half = (size_t)1 << (length - 1);
    memcpy(table + half, table, half * sizeof *table);
    const places at = places_of(code, length);
    const uint16_t *symbols = code->symbols[length];
    for (size_t i = 0, count = code->counts[length]; i < count; i++) {
        table[at.indexes[i * at.stride]] = entry_for(&recipes[symbols[i]], length);
    }
}

HX_INLINE void build_table(hx_entry *table, uint32_t bits, const hx_decoding *code,
                           const recipe *recipes)
{
    table[0] = missing;
    HX_UNROLLED
    for (uint32_t length = 1; length <= bits; length++) {
        grow_table(table, length, code, recipes);
    }
}

/* ---- Entries of several literals ---- */

/* A phrase is one to three literals in a row: their entry, and the bits of their codes. */
typedef struct phrase {
    hx_entry entry;
    uint32_t index;
} phrase;

/* Phrases of equally many literals, from the fewest bits to the most. */
typedef struct phrase_list {
    phrase *phrases;
    uint32_t ends[TABLE_BITS + 1]; /* of those that take so many bits */
} phrase_list;

static void list_literals(phrase_list *singles, const hx_decoding *code, uint32_t length)
{
    const places at = places_of(code, length);
    const uint16_t *symbols = code->symbols[length];
    uint32_t end = singles->ends[length - 1];
    for (size_t i = 0; i < code->counts[length] && symbols[i] < HX_END_OF_BLOCK; i++) {
        singles->phrases[end++] =
            (phrase){entry_for(&constants.litlen[symbols[i]], length), at.indexes[i * at.stride]};
    }
    singles->ends[length] = end;
}

/* Enters the phrases of `length` bits that are a head of `head_size` literals and one
 * more. Lists them in `joined`, unless that is NULL. */
HX_INLINE void enter_joined(hx_entry *table, uint32_t length, const phrase_list *heads,
                            uint32_t head_size, const phrase_list *singles, phrase_list *joined)
{
    uint32_t count = joined != NULL ? joined->ends[length - 1] : 0;
    for (uint32_t tail_bits = 1; tail_bits < length; tail_bits++) {
        const uint32_t head_bits = length - tail_bits;
        const phrase *first = heads->phrases + heads->ends[head_bits - 1];
        const phrase *end = heads->phrases + heads->ends[head_bits];
        for (uint32_t i = singles->ends[tail_bits - 1]; i < singles->ends[tail_bits] && first < end;
             i++) {
            const phrase single = singles->phrases[i];
            /* The same entry, with its literal moved behind those of the head. */
            const uint32_t literal = single.entry.literals.bytes[0];
            const uint32_t tail = single.entry.word - literal + (literal << 8 * head_size);
            for (const phrase *head = first; head < end; head++) {
                const phrase both = {{.word = head->entry.word + tail},
                                     head->index + (single.index << head_bits)};
                table[both.index] = both.entry;
                if (joined != NULL) {
                    joined->phrases[count++] = both;
                }
            }
        }
    }
    if (joined != NULL) {
        joined->ends[length] = count;
    }
}

/* The literal/length table with all the pairs and triples of literals that fit. Each
 * replaces a copy of its own head, so the work is in proportion to their number. */
static void build_joined_table(hx_entry *table, const hx_decoding *code)
{
    phrase single_room[HX_END_OF_BLOCK];
    phrase pair_room[1 << TABLE_BITS]; /* no pair's bits start with another's */
    phrase_list singles = {.phrases = single_room};
    phrase_list pairs = {.phrases = pair_room};
    table[0] = missing;
    for (uint32_t length = 1; length <= TABLE_BITS; length++) {
        grow_table(table, length, code, constants.litlen);
        enter_joined(table, length, &singles, 1, &singles, &pairs);
        enter_joined(table, length, &pairs, 2, &singles, NULL);
        if (length < TABLE_BITS) {
            list_literals(&singles, code, length);
        }
    }
}

/* ---- Short lengths with extra bits ---- */

/* Gives each value of a length's extra bits entries of its own. `first` is its first entry. */
static void spell_out_length(hx_entry *table, size_t first)
{
    const hx_entry old = table[first];
    const size_t stride = (size_t)1 << old.length.code_bits;
    const uint32_t extra_bits = old.length.bits - old.length.code_bits;
    const hx_entry least = {.length = {old.length.bits, HX_SHORT_LENGTH, old.length.base}};
    const hx_entry one_more = {.length = {.base = 1}};
    for (size_t at = first, above = 0; at < 1 << TABLE_BITS; at += stride, above++) {
        table[at].word = least.word + (uint32_t)hx_low_bits(above, extra_bits) * one_more.word;
    }
}

/* Of the symbols of each code length, those for match lengths come last. */
static void spell_out_lengths(hx_entry *table, const hx_decoding *code)
{
    enum { FIRST = HX_FIRST_LENGTH_SYMBOL + 8, END = HX_FIRST_LENGTH_SYMBOL + 15 }; /* 11 to 30 */
    for (uint32_t length = 1; length < TABLE_BITS; length++) {
        const places at = places_of(code, length);
        const uint16_t *symbols = code->symbols[length];
        for (size_t i = code->counts[length]; i > 0 && symbols[i - 1] >= FIRST; i--) {
            const size_t first = at.indexes[(i - 1) * at.stride];
            if (symbols[i - 1] < END && table[first].length.bits <= TABLE_BITS) {
                spell_out_length(table, first);
            }
        }
    }
}

/* ---- The tables of a block ---- */

/* How often to expect a symbol whose code is so short that any two fit an entry, in parts of
 * HX_COMPLETE_CODE. */
typedef struct shares {
    uint32_t literals, all;
} shares;

static shares shares_of_short_codes(const hx_decoding *code)
{
    shares of = {.all = code->limits[TABLE_BITS / 2]};
    for (uint32_t length = 1; length <= TABLE_BITS / 2; length++) {
        for (uint32_t i = 0; i < code->counts[length]; i++) {
            of.literals +=
                code->symbols[length][i] < HX_END_OF_BLOCK ? HX_COMPLETE_CODE >> length : 0;
        }
    }
    return of;
}

void hx_build_tables(hx_tables *tables, size_t room)
{
    need_constants();
    const shares short_codes = shares_of_short_codes(&tables->litlen_code);
    tables->mostly_matches = short_codes.all - short_codes.literals >= SHARE_OF_MOSTLY_MATCHES;
    tables->joined = room >= ROOM_WORTH_JOINING && short_codes.literals >= SHARE_WORTH_JOINING;
    if (tables->joined) {
        build_joined_table(tables->litlen, &tables->litlen_code);
    } else {
        build_table(tables->litlen, TABLE_BITS, &tables->litlen_code, constants.litlen);
    }
    spell_out_lengths(tables->litlen, &tables->litlen_code);
    build_table(tables->distance, HX_DISTANCE_TABLE_BITS, &tables->distance_code,
                constants.distance);
}

void hx_build_precode_table(hx_entry table[1 << HX_LONGEST_PRECODE], const hx_decoding *code)
{
    need_constants();
    build_table(table, HX_LONGEST_PRECODE, code, constants.precode);
}

/* Set once, by compute_fixed_tables(). */
static hx_tables fixed;

static void compute_fixed_tables(void)
{
    for (uint32_t i = 0; i < HX_FIXED_LITLEN_SYMBOLS; i++) {
        hx_add_symbol(&fixed.litlen_code, i, hx_fixed_litlen_bits(i));
    }
    for (uint32_t i = 0; i < HX_FIXED_DISTANCE_SYMBOLS; i++) {
        hx_add_symbol(&fixed.distance_code, i, HX_FIXED_DISTANCE_BITS);
    }
    hx_finish_decoding(&fixed.litlen_code);
    hx_finish_decoding(&fixed.distance_code);
    hx_build_tables(&fixed, 0);
}

const hx_tables *hx_fixed_tables(void)
{
    static hx_once once = HX_ONCE_INIT;
    hx_call_once(&once, compute_fixed_tables);
    return &fixed;
}

/* ---- Codes too long for their table ---- */

static bool make_entry(hx_long_code found, const recipe *recipes, hx_entry *entry)
{
    *entry = entry_for(&recipes[found.symbol], found.length);
    return found.length != 0;
}

bool hx_find_long_litlen(const hx_tables *tables, uint64_t bits, hx_entry *entry)
{
    return make_entry(hx_find_long_code(&tables->litlen_code, TABLE_BITS, bits), constants.litlen,
                      entry);
}

bool hx_find_long_distance(const hx_tables *tables, uint64_t bits, hx_entry *entry)
{
    return make_entry(hx_find_long_code(&tables->distance_code, HX_DISTANCE_TABLE_BITS, bits),
                      constants.distance, entry);
}
