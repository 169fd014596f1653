/* The Huffman codes of one deflate block, and the tables that decode them. */
#ifndef HX_INFLATER_TABLES_H
#define HX_INFLATER_TABLES_H

#include <stdbool.h>
#include <stddef.h>

#include "base/compiler.h"
#include "deflate/format.h"

/* The bits that index each table: few enough that the tables of a whole batch stay
 * close at hand. Longer codes are rare, and are found without a table. */
enum { HX_LITLEN_TABLE_BITS = 11, HX_DISTANCE_TABLE_BITS = 8 };

enum { HX_MOST_LITERALS = 3, HX_STEP_LITERAL = 64 };

/* A short length is one of at most HX_SHORT_MATCH that its entry gives outright, extra bits and
 * all. In place of `code_bits` it has HX_SHORT_LENGTH, a shift that leaves no extra bits. */
enum { HX_SHORT_MATCH = 30, HX_SHORT_LENGTH = 32 };

/* What the next bits of a stream stand for.
 *
 * Any entry of the literal/length table can be treated as literals, since the others
 * have a step of zero. Two of those are no length either, and have no `bits`: the end of the
 * block, and the missing entry. That is all zero, in any table, and stands for a longer code or
 * an invalid one. */
typedef union hx_entry {
    struct {
        uint8_t bytes[HX_MOST_LITERALS];
        uint8_t step; /* the bits they take, plus HX_STEP_LITERAL for each */
    } literals;
    struct {
        uint8_t bits; /* of the code and its extra bits */
        uint8_t code_bits;
        uint8_t base; /* less HX_SHORTEST_MATCH */
    } length;
    struct {
        uint8_t bits, code_bits;
        uint16_t base;
    } distance;
    struct {
        uint8_t bits, symbol;
    } precode;
    uint32_t word; /* entries are put together by adding these */
} hx_entry;

static inline bool hx_is_missing(hx_entry entry)
{
    return entry.word == 0;
}

/* Comparing the whole word spares taking the step out of it. */
static inline bool hx_is_literals(hx_entry entry)
{
    return entry.word >= (hx_entry){.literals = {.step = 1}}.word;
}

/* For an entry that is no literals. */
static inline bool hx_is_short_length(hx_entry entry)
{
    return (entry.word & (hx_entry){.length = {.code_bits = HX_SHORT_LENGTH}}.word) != 0;
}

/* A canonical code, as the symbols of each length in order: they have consecutive codes. */
typedef struct hx_decoding {
    uint32_t counts[HX_LONGEST_CODE + 1];
    /* The first code past those of each length, extended with zeros to the longest. */
    uint32_t limits[HX_LONGEST_CODE + 1];
    uint16_t symbols[HX_LONGEST_CODE + 1][HX_FIXED_LITLEN_SYMBOLS];
} hx_decoding;

/* To make one: start it, add its symbols in order, and finish it. */
static inline void hx_start_decoding(hx_decoding *code)
{
    for (size_t length = 0; length <= HX_LONGEST_CODE; length++) {
        code->counts[length] = 0;
    }
}

/* The length may be 0, which spares the caller a branch. */
static inline void hx_add_symbol(hx_decoding *code, uint32_t symbol, uint32_t length)
{
    code->symbols[length][code->counts[length]++] = (uint16_t)symbol;
}

/* Returns the last limit: HX_COMPLETE_CODE if every string of bits starts with just
 * one code. A code that gives more must not be used. */
static inline uint32_t hx_finish_decoding(hx_decoding *code)
{
    uint32_t limit = code->limits[0] = 0;
    for (uint32_t length = 1; length <= HX_LONGEST_CODE; length++) {
        limit += code->counts[length] << (HX_LONGEST_CODE - length);
        code->limits[length] = limit;
    }
    return limit;
}

#define HX_COMPLETE_CODE (1U << HX_LONGEST_CODE)

typedef struct hx_long_code {
    uint32_t length; /* 0 if there is none */
    uint32_t symbol;
} hx_long_code;

/* The code of more than `table_bits` that `bits` start with. */
HX_INLINE hx_long_code hx_find_long_code(const hx_decoding *code, uint32_t table_bits,
                                         uint64_t bits)
{
    const uint32_t value = (uint32_t)hx_reverse_16((uint16_t)bits) >> (16 - HX_LONGEST_CODE);
    if (HX_UNLIKELY(value < code->limits[table_bits] || value >= code->limits[HX_LONGEST_CODE])) {
        return (hx_long_code){0};
    }
    uint32_t length = table_bits + 1;
    for (uint32_t i = table_bits + 1; i < HX_LONGEST_CODE; i++) {
        length += value >= code->limits[i];
    }
    const uint32_t rank = (value - code->limits[length - 1]) >> (HX_LONGEST_CODE - length);
    return (hx_long_code){length, code->symbols[length][rank]};
}

typedef struct hx_tables {
    hx_entry litlen[1 << HX_LITLEN_TABLE_BITS];
    hx_entry distance[1 << HX_DISTANCE_TABLE_BITS];
    bool joined;         /* whether an entry may hold several literals */
    bool mostly_matches; /* whether literals are too rare to look for after each match */
    hx_decoding litlen_code, distance_code;
} hx_tables;

/* Builds the tables from their codes, for a block that gives at most `room` bytes. */
void hx_build_tables(hx_tables *tables, size_t room);
const hx_tables *hx_fixed_tables(void);

/* The code must be complete. */
void hx_build_precode_table(hx_entry table[1 << HX_LONGEST_PRECODE], const hx_decoding *code);

/* The entry that a table misses for these bits. False if they are no valid code. */
bool hx_find_long_litlen(const hx_tables *tables, uint64_t bits, hx_entry *entry);
bool hx_find_long_distance(const hx_tables *tables, uint64_t bits, hx_entry *entry);

#endif
