/* Building the tables of the VLC stream from its codewords. */
#include "codec/htj2k/block/tables.h"

#include "base/bits.h"
#include "base/thread.h"
#include "codec/htj2k/block/codewords.h"

hx_ht_reading hx_ht_reading_tables;
hx_ht_writing hx_ht_writing_tables;

/* In a mask, samples go down the left column and then down the right one. */
typedef struct codeword {
    uint32_t context, significant, has_u, known, leads, length, bits;
} codeword;

static const struct {
    const uint32_t *words;
    size_t count;
} lists[2] = {{first_row_codewords, HX_COUNT(first_row_codewords)},
              {later_row_codewords, HX_COUNT(later_row_codewords)}};

static codeword unpack(uint32_t word)
{
    return (codeword){word >> 28,      word >> 24 & 15, word >> 20 & 15, word >> 16 & 15,
                      word >> 12 & 15, word >> 8 & 15,  word & 255};
}

/* Moves the right column of a mask up to this bit. */
static uint32_t by_column(uint32_t mask, uint32_t right)
{
    return (mask & 3) | mask >> 2 << right;
}

static uint32_t reading_entry(const codeword *code, bool first_row)
{
    const uint32_t plain = (code->significant & ~code->known) | code->leads;
    const uint32_t flags =
        by_column(plain, 4) * HX_HT_PLAIN | by_column(code->known, 4) * HX_HT_KNOWN;
    const uint32_t right = code->significant >> 2;
    const uint32_t next = first_row ? (((code->significant & 3) != 0) | right << 1) : right ? 2 : 0;
    return code->length | code->has_u * HX_HT_HAS_U | flags << 8 |
           next << HX_HT_CONTEXT_SHIFT << 16;
}

/* A u is a prefix and then a suffix, which is added to the least u of that prefix. */
typedef struct u_class {
    uint32_t least, prefix, prefix_length, suffix_length;
} u_class;

static const u_class u_classes[] = {
    {0, 0, 0, 0}, {1, 1, 1, 0}, {2, 2, 2, 0}, {3, 4, 3, 1}, {5, 0, 3, 5}};

/* Where the first u of a pair exceeds 2 and the second cannot, it is one bit. */
static const u_class small_classes[] = {{1, 0, 1, 0}, {2, 1, 1, 0}};

static const u_class *class_of_prefix(uint32_t bits)
{
    return &u_classes[1 + hx_trailing_zeros(bits | 8)];
}

static void fill_u_entry(hx_ht_reading *tables, uint32_t index)
{
    const uint32_t has_u = index >= HX_HT_ONE_SMALL ? 3 : index / HX_HT_HAS_U;
    const uint32_t bits = index % HX_HT_HAS_U;
    const u_class *first = has_u & 1 ? class_of_prefix(bits) : u_classes;
    const uint32_t rest = bits >> first->prefix_length;
    const u_class *second = has_u & 2 ? class_of_prefix(rest) : u_classes;
    if (index >= HX_HT_ONE_SMALL && first->least > 2) {
        second = &small_classes[rest & 1];
    }
    const uint32_t prefixes = first->prefix_length + second->prefix_length;
    tables->u_prefix_length[index] = (uint8_t)prefixes;
    tables->u_length[index] = (uint8_t)(prefixes + first->suffix_length + second->suffix_length);
    tables->u_spread[index] = 1 + (1U << (16 - first->suffix_length));
    tables->u_mask[index] = ((1U << first->suffix_length) - 1) | ((1U << second->suffix_length) - 1)
                                                                     << 16;
    tables->u_base[index] = first->least | second->least << 16;
}

static void fill_reading(void)
{
    hx_ht_reading *tables = &hx_ht_reading_tables;
    for (size_t t = 0; t < 2; t++) {
        for (size_t i = 0; i < lists[t].count; i++) {
            const codeword code = unpack(lists[t].words[i]);
            uint32_t *entries = tables->entries[t] + (code.context << HX_HT_CONTEXT_SHIFT);
            for (uint32_t bits = code.bits; bits < 128; bits += 1U << code.length) {
                entries[bits] = reading_entry(&code, t == 0);
            }
        }
    }
    for (uint32_t index = 0; index < HX_HT_U_INDEXES; index++) {
        fill_u_entry(tables, index);
    }
}

/* Of the codewords that fit a quad, the one that gives the most leading bits is the cheapest. */
static void offer(hx_ht_codeword *table, const codeword *code)
{
    const uint16_t known = (uint16_t)by_column(code->known, 8);
    for (uint32_t filled = code->has_u; filled < (code->has_u ? 16U : 1U); filled++) {
        hx_ht_codeword *best = &table[code->context << 8 | code->significant << 4 | filled];
        if ((filled & code->known) == code->leads &&
            (best->length == 0 || hx_count_ones(known) > hx_count_ones(best->known))) {
            *best = (hx_ht_codeword){(uint8_t)code->bits, (uint8_t)code->length, known};
        }
    }
}

static const u_class *class_of_u(uint32_t u)
{
    return &u_classes[u < 3 ? u : u < 5 ? 3 : 4];
}

/* Both prefixes, then both suffixes, then both extensions. */
static uint32_t u_code(const uint32_t u[2], const u_class *const classes[2])
{
    uint32_t bits = 0;
    uint32_t length = 0;
    for (size_t i = 0; i < 2; i++) {
        bits |= classes[i]->prefix << length;
        length += classes[i]->prefix_length;
    }
    for (size_t i = 0; i < 2; i++) {
        const uint32_t extension = u[i] >= HX_HT_EXTENDED_U ? (u[i] - HX_HT_EXTENDED_U) / 4 : 0;
        bits |= (u[i] - 4 * extension - classes[i]->least) << length;
        length += classes[i]->suffix_length;
    }
    for (size_t i = 0; i < 2; i++) {
        if (u[i] >= HX_HT_EXTENDED_U) {
            bits |= (u[i] - HX_HT_EXTENDED_U) / 4 << length;
            length += 4;
        }
    }
    return bits << 8 | length;
}

static void fill_writing(void)
{
    hx_ht_writing *tables = &hx_ht_writing_tables;
    for (size_t t = 0; t < 2; t++) {
        for (size_t i = 0; i < lists[t].count; i++) {
            const codeword code = unpack(lists[t].words[i]);
            offer(tables->codewords[t], &code);
        }
    }
    for (uint32_t a = 0; a < HX_HT_U_COUNT; a++) {
        for (uint32_t b = 0; b < HX_HT_U_COUNT; b++) {
            tables->u_codes[a][b] =
                u_code((uint32_t[]){a, b}, (const u_class *[]){class_of_u(a), class_of_u(b)});
        }
        for (uint32_t b = 0; b < 2; b++) {
            tables->one_small_u_codes[a][b] = u_code(
                (uint32_t[]){a, b + 1}, (const u_class *[]){class_of_u(a), &small_classes[b]});
        }
    }
}

void hx_ht_prepare_reading(void)
{
    static hx_once once = HX_ONCE_INIT;
    hx_call_once(&once, fill_reading);
}

void hx_ht_prepare_writing(void)
{
    static hx_once once = HX_ONCE_INIT;
    hx_call_once(&once, fill_writing);
}
