/* Choosing between a code made for a segment, the fixed code and stored blocks. */
#include "deflate/encoder/coding/blocks.h"

#include "deflate/encoder/coding/stock.h"

enum {
    /* From this many bytes of noise on, a stored block is smaller than the fixed code. */
    LONG_RUN = 100,
    /* So many matches repay a code of their own, whatever the literals are. */
    MANY_MATCHES = 1024,
    /* What it takes to leave a fixed block for a stored one and come back. */
    DETOUR_BITS = 7 + 3 + 4 + 32 + 3,

    /* What a code of a short segment's own would take. */
    LIKELY_HEADER_BITS = 280,
    LIKELY_MATCH_BITS = 12,
    /* To spare the time of making that, it may exceed its likely size, which errs low, by one part
     * in so many, and by some bits besides, which in a tiny one are again a part. */
    SPARED_PARTS = 8,
    SPARED_BITS = 350,
    SPARED_PARTS_IF_TINY = 6
};

static void put_block_type(hx_bits *bits, hx_block_type type, bool last)
{
    hx_bits_put(bits, (uint64_t)type << 1 | last, 3);
}

static void put_stored(hx_bits *bits, const uint8_t *data, size_t size, bool last)
{
    while (!hx_bits_overflowed(bits)) {
        const size_t part = HX_MIN(size, HX_LONGEST_STORED);
        put_block_type(bits, HX_BLOCK_STORED, last && part == size);
        hx_bits_align(bits);
        hx_bits_put(bits, (part ^ 0xFFFF) << 16 | part, 32);
        if (bits->end - bits->at < (ptrdiff_t)part) {
            bits->at += bits->end - bits->at + 1;
            return;
        }
        memcpy(bits->at, data, part);
        bits->at += part;
        data += part;
        size -= part;
        if (size == 0) {
            return;
        }
    }
}

static void put_fixed(const hx_deflate_kernels *kernels, hx_bits *bits, const hx_parse *parse,
                      bool last)
{
    if (!hx_bits_overflowed(bits)) {
        put_block_type(bits, HX_BLOCK_FIXED, last);
        kernels->put_sequences(bits, hx_fixed_code(), parse);
    }
}

/* Noise with matches in between, such as the low bytes of a photograph with constant
 * alpha: the long runs are stored, which is a plain copy for writer and reader, and the
 * rest goes into fixed blocks, which have no header to pay for. Empties those runs. */
static void put_mixed(const hx_deflate_kernels *kernels, hx_bits *bits, const hx_parse *parse,
                      bool last)
{
    hx_parse part = {.literals = parse->literals, .sequences = parse->sequences};
    for (size_t i = 0; i <= parse->sequence_count; i++) {
        const bool is_rest = i == parse->sequence_count;
        uint8_t *run = part.literals + part.literal_count;
        const size_t count = is_rest ? parse->literal_count - (size_t)(run - parse->literals)
                                     : parse->sequences[i].literals;
        if (count < LONG_RUN) {
            part.literal_count += count;
        } else {
            if (part.sequence_count > 0) {
                put_fixed(kernels, bits, &part, false);
            }
            put_stored(bits, run, count, last && is_rest);
            if (is_rest) {
                return;
            }
            parse->sequences[i].literals = 0;
            part = (hx_parse){.literals = run + count, .sequences = parse->sequences + i};
        }
        part.sequence_count += !is_rest;
    }
    put_fixed(kernels, bits, &part, last);
}

/* The size in bits that put_mixed() would give. */
static size_t mixed_bits(const hx_parse *parse, const hx_counts *counts)
{
    size_t rest = parse->literal_count;
    size_t stored = 0;
    size_t detours = 0;
    for (size_t i = 0; i < parse->sequence_count; i++) {
        const size_t count = parse->sequences[i].literals;
        stored += count < LONG_RUN ? 0 : count;
        detours += count >= LONG_RUN;
        rest -= count;
    }
    stored += rest < LONG_RUN ? 0 : rest;
    detours += rest >= LONG_RUN;
    const hx_code *fixed = hx_fixed_code();
    const uint64_t coded = (uint64_t)hx_sum_over_literals(counts, fixed->litlen_lengths) *
                           (parse->literal_count - stored) / HX_MAX(parse->literal_count, 1);
    return (size_t)coded + 8 * stored + detours * DETOUR_BITS + hx_code_match_bits(fixed, counts);
}

static size_t size_in(const hx_code *code, const hx_counts *counts)
{
    return hx_sum_over_literals(counts, code->litlen_lengths) + hx_code_match_bits(code, counts);
}

/* Writes a block in a stock code, or in the fixed one, if that comes near what a code of the
 * segment's own would likely give. Returns whether it did. */
static bool put_in_ready_code(const hx_deflate_kernels *kernels, hx_bits *bits,
                              const hx_parse *parse, const hx_counts *counts, size_t mixed,
                              bool last)
{
    const size_t likely = LIKELY_HEADER_BITS +
                          parse->literal_count * counts->mean_literal_cost / HX_BIT +
                          parse->sequence_count * LIKELY_MATCH_BITS;
    if (mixed <= likely) {
        put_mixed(kernels, bits, parse, last);
        return true;
    }
    const hx_stock_code *stock = hx_best_stock_code(counts);
    const size_t size = stock->header_bits + size_in(&stock->code, counts);
    if (size >= mixed || size > likely + likely / SPARED_PARTS +
                                    HX_MIN(SPARED_BITS, likely / SPARED_PARTS_IF_TINY)) {
        return false;
    }
    put_block_type(bits, HX_BLOCK_DYNAMIC, last);
    hx_put_stock_header(bits, stock);
    kernels->put_sequences(bits, &stock->code, parse);
    return true;
}

/* Where a code of the segment's own need not be made, to save time. */
typedef enum shortcuts { NO_SHORTCUTS, FOR_NOISE, FOR_NOISE_AND_STOCK } shortcuts;

static void put_smallest(const hx_deflate_kernels *kernels, hx_bits *bits, const hx_parse *parse,
                         const hx_counts *counts, shortcuts allowed, bool last)
{
    /* Where nearly all of the output is noise, no code could repay the time it takes. */
    const size_t mixed =
        parse->sequence_count < MANY_MATCHES ? mixed_bits(parse, counts) : SIZE_MAX;
    if (allowed == NO_SHORTCUTS || !counts->noise ||
        mixed - mixed / 32 > 8 * parse->literal_count) {
        if (allowed == FOR_NOISE_AND_STOCK &&
            put_in_ready_code(kernels, bits, parse, counts, mixed, last)) {
            return;
        }
        hx_code code;
        hx_code_header header;
        if (hx_code_build(&code, &header, counts) + size_in(&code, counts) < mixed) {
            put_block_type(bits, HX_BLOCK_DYNAMIC, last);
            hx_code_put_header(bits, &header);
            kernels->put_sequences(bits, &code, parse);
            return;
        }
    }
    put_mixed(kernels, bits, parse, last);
}

void hx_put_blocks(hx_bits *bits, const hx_segment *segment, const hx_parse *parse,
                   const hx_counts *counts, bool smallest, bool last)
{
    /* The counts may be estimates, so only writing shows whether storing is smaller. */
    const size_t size = (size_t)(segment->end - segment->start);
    const size_t stored_size = size + 5 * (size / HX_LONGEST_STORED + 1);
    hx_bits attempt = *bits;
    attempt.end = bits->at + HX_MIN((size_t)(bits->end - bits->at), stored_size);
    const bool short_segment = size < HX_SHORT_SEGMENT && counts->seen <= HX_MOST_STOCK_SAMPLES;
    const shortcuts allowed = smallest        ? NO_SHORTCUTS
                              : short_segment ? FOR_NOISE_AND_STOCK
                                              : FOR_NOISE;
    put_smallest(segment->kernels, &attempt, parse, counts, allowed, last);
    if (hx_bits_overflowed(&attempt)) {
        put_stored(bits, segment->start, size, last);
    } else {
        attempt.end = bits->end;
        *bits = attempt;
    }
}

size_t hx_end_piece(hx_bits *bits, const uint8_t *start, bool last)
{
    /* In the middle of a stream, only a stored block may pad. */
    if (!last && bits->count > 0) {
        put_stored(bits, start, 0, false);
    }
    if (!hx_bits_overflowed(bits)) {
        hx_bits_align(bits);
    }
    return hx_bits_overflowed(bits) ? 0 : (size_t)(bits->at - start);
}
