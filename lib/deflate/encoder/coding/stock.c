/* Codes that are made once. Differences between neighbouring samples have much the same shape in
 * all images: a peak at zero that falls away at a steady rate, on a wider one for the edges. So a
 * few dozen codes, of different widths and shares of edges, come close to most. */
#include "deflate/encoder/coding/stock.h"

#include "base/thread.h"

enum {
    WIDTHS = 16,
    TAILS = 3,
    SHAPES = WIDTHS * TAILS,
    /* One literal in so many is followed by a match. */
    FEW_MATCHES = 400,
    MANY_MATCHES = 32,
    BETWEEN_THOSE = 100,
    /* What a banded code has a length for: each band, and each central byte. */
    BINS = HX_BANDS + 2 * HX_BAND,
    CENTRE = HX_CENTRAL_BAND * HX_BAND,
    SAMPLES = 28000
};

/* In 256ths, what is left of a peak one step further out. */
static const uint16_t falls[WIDTHS] = {12,  36,  66,  98,  128, 155, 178, 197,
                                       212, 224, 233, 240, 245, 249, 252, 256};

/* The share of the edges in 256ths, and how many widths further on theirs is. */
static const struct {
    uint32_t share, wider;
} tails[TAILS] = {{6, 8}, {40, 6}, {110, 7}};

/* Set once, by make_stock(). */
static struct {
    int16_t bin_lengths[BINS][SHAPES];
    hx_stock_code codes[SHAPES][2]; /* for few matches, and for many */
} stock;

static void add_peak(hx_counts *counts, uint32_t fall, uint32_t samples)
{
    uint64_t heights[129] = {1 << 24};
    uint64_t total = heights[0];
    for (size_t step = 1; step <= 128; step++) {
        heights[step] = heights[step - 1] * fall / 256;
        total += 2 * heights[step];
    }
    for (size_t byte = 0; byte < 256; byte++) {
        const int16_t count =
            (int16_t)(heights[byte < 128 ? 128 - byte : byte - 128] * samples / total);
        counts->literals[byte] = (int16_t)(counts->literals[byte] + count);
        counts->bands[byte / HX_BAND] = (int16_t)(counts->bands[byte / HX_BAND] + count);
    }
}

static void make_code(hx_stock_code *made, size_t shape, uint32_t literals_per_match)
{
    /* As a sample of more, it leaves room for the bytes that it lacks. */
    hx_counts counts = {.seen = SAMPLES, .literal_count = 2 * SAMPLES, .banded = true};
    const size_t width = shape % WIDTHS;
    const uint32_t edges = SAMPLES * tails[shape / WIDTHS].share / 256;
    add_peak(&counts, falls[width], SAMPLES - edges);
    add_peak(&counts, falls[HX_MIN(width + tails[shape / WIDTHS].wider, WIDTHS - 1)], edges);
    /* Half of the matches are runs. Equal lengths for all else keep the header short. */
    for (size_t i = 0; i < HX_LENGTH_SYMBOLS; i++) {
        counts.lengths[i] = counts.literal_count / literals_per_match / HX_LENGTH_SYMBOLS;
    }
    for (size_t i = 0; i < HX_DISTANCE_SYMBOLS; i++) {
        counts.distances[i] = i == 0 ? HX_DISTANCE_SYMBOLS : 1;
    }
    hx_code_header header;
    made->header_bits = hx_code_build(&made->code, &header, &counts);
    hx_bits bits = {.at = made->header, .end = made->header + HX_STOCK_HEADER_BYTES - 8};
    hx_code_put_header(&bits, &header);
}

static void make_stock(void)
{
    for (size_t shape = 0; shape < SHAPES; shape++) {
        make_code(&stock.codes[shape][0], shape, FEW_MATCHES);
        make_code(&stock.codes[shape][1], shape, MANY_MATCHES);
        const uint8_t *lengths = stock.codes[shape][0].code.litlen_lengths;
        for (size_t bin = 0; bin < BINS; bin++) {
            const size_t byte = bin < HX_BANDS ? bin * HX_BAND : CENTRE + bin - HX_BANDS;
            stock.bin_lengths[bin][shape] = (int16_t)(hx_is_central(bin) ? 0 : lengths[byte]);
        }
    }
}

const hx_stock_code *hx_best_stock_code(const hx_counts *counts)
{
    static hx_once once = HX_ONCE_INIT;
    hx_call_once(&once, make_stock);
    int16_t bins[BINS];
    memcpy(bins, counts->bands, sizeof counts->bands);
    memcpy(bins + HX_BANDS, counts->literals + CENTRE, sizeof bins - sizeof counts->bands);
    uint16_t bits[SHAPES] = {0};
    for (size_t bin = 0; bin < BINS; bin++) {
        for (size_t shape = 0; shape < SHAPES; shape++) {
            bits[shape] = (uint16_t)(bits[shape] + bins[bin] * stock.bin_lengths[bin][shape]);
        }
    }
    uint32_t best = UINT32_MAX;
    for (uint32_t shape = 0; shape < SHAPES; shape++) {
        best = HX_MIN(best, (uint32_t)bits[shape] << 8 | shape);
    }
    return &stock.codes[best & 0xFF][counts->match_count * BETWEEN_THOSE > counts->literal_count];
}

void hx_put_stock_header(hx_bits *bits, const hx_stock_code *stock_code)
{
    hx_bits out = *bits;
    for (size_t done = 0; done < stock_code->header_bits && !hx_bits_overflowed(&out);
         done += HX_BITS_PER_FLUSH) {
        const size_t count = HX_MIN(stock_code->header_bits - done, HX_BITS_PER_FLUSH);
        hx_bits_put(&out, hx_load64(stock_code->header + done / 8) & (((uint64_t)1 << count) - 1),
                    count);
    }
    *bits = out;
}
