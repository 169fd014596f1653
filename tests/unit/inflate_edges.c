/* The inflater on streams made bit by bit: those that zlib reads but never writes, and
 * one for each way of being wrong. zlib confirms every verdict. */
#include "deflate/format.h"
#include "support/chunk.h"
#include "support/inflate_oracle.h"

enum { ROOM = 1 << 19 };

/* The lengths of a block's two codes. */
typedef struct codes {
    uint8_t litlen[HX_FIXED_LITLEN_SYMBOLS];
    uint8_t distance[HX_FIXED_DISTANCE_SYMBOLS];
} codes;

/* The stream being made, and the bytes that it stands for. */
static struct {
    uint8_t stream[ROOM], bytes[ROOM];
    size_t bit_count, byte_count;
    codes codes;
} made;

static void put_bits(uint32_t value, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++, made.bit_count++) {
        uint8_t *byte = &made.stream[made.bit_count / 8];
        *byte = (uint8_t)((made.bit_count % 8 == 0 ? 0 : *byte) | (value >> i & 1)
                                                                      << made.bit_count % 8);
    }
}

static void put_padding(void)
{
    put_bits(0, (uint32_t)(0 - made.bit_count) % 8);
}

/* RFC 1951, 3.2.2: a code comes after all that are shorter, or as long and of a lesser symbol. */
static void put_code(const uint8_t *lengths, uint32_t count, uint32_t symbol)
{
    const uint32_t length = lengths[symbol];
    uint32_t code = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (lengths[i] != 0 && lengths[i] < length + (i < symbol)) {
            code += 1U << (length - lengths[i]);
        }
    }
    for (uint32_t bit = length; bit-- > 0;) {
        put_bits(code >> bit, 1);
    }
}

static void put_symbol(uint32_t symbol)
{
    put_code(made.codes.litlen, HX_FIXED_LITLEN_SYMBOLS, symbol);
    if (symbol < HX_END_OF_BLOCK) {
        made.bytes[made.byte_count++] = (uint8_t)symbol;
    }
}

/* Both symbols count from 0. */
static void put_match_symbols(uint32_t length_symbol, uint32_t length_extra,
                              uint32_t distance_symbol, uint32_t distance_extra)
{
    put_symbol(HX_FIRST_LENGTH_SYMBOL + length_symbol);
    put_bits(length_extra, hx_length_extra_bits[length_symbol]);
    put_code(made.codes.distance, HX_FIXED_DISTANCE_SYMBOLS, distance_symbol);
    put_bits(distance_extra, hx_distance_extra_bits[distance_symbol]);
    const size_t distance = hx_distance_base[distance_symbol] + distance_extra;
    for (size_t i = 0; i < hx_length_base[length_symbol] + length_extra; i++, made.byte_count++) {
        made.bytes[made.byte_count] =
            distance <= made.byte_count ? made.bytes[made.byte_count - distance] : 0;
    }
}

static uint32_t symbol_for(const uint16_t *bases, uint32_t count, uint32_t value)
{
    while (bases[count - 1] > value) {
        count--;
    }
    return count - 1;
}

static void put_match(uint32_t length, uint32_t distance)
{
    const uint32_t first = symbol_for(hx_length_base, HX_LENGTH_SYMBOLS, length);
    const uint32_t second = symbol_for(hx_distance_base, HX_DISTANCE_SYMBOLS, distance);
    put_match_symbols(first, length - hx_length_base[first], second,
                      distance - hx_distance_base[second]);
}

static void start_stream(void)
{
    made.bit_count = made.byte_count = 0;
    put_bits(0x0178, 16);
}

/* No block is the last until end_stream(). */
static void start_block(uint32_t type)
{
    put_bits(type << 1, 3);
}

static void put_noise(uint32_t size, uint64_t *seed)
{
    start_block(HX_BLOCK_STORED);
    put_padding();
    put_bits(size | ~size << 16, 32);
    for (uint32_t i = 0; i < size; i++) {
        made.bytes[made.byte_count] = (uint8_t)random_bits(seed);
        put_bits(made.bytes[made.byte_count++], 8);
    }
}

static void start_fixed_block(void)
{
    start_block(HX_BLOCK_FIXED);
    for (uint32_t i = 0; i < HX_FIXED_LITLEN_SYMBOLS; i++) {
        made.codes.litlen[i] = hx_fixed_litlen_bits(i);
    }
    memset(made.codes.distance, HX_FIXED_DISTANCE_BITS, sizeof made.codes.distance);
}

static const uint8_t precode[HX_PRECODE_SYMBOLS] = {4, 4, 4, 4, 4, 4, 4, 4, 4, 4,
                                                    4, 4, 4, 5, 5, 5, 5, 5, 5};

static void put_counts(uint32_t litlen_count, uint32_t distance_count, const uint8_t *lengths)
{
    start_block(HX_BLOCK_DYNAMIC);
    put_bits(litlen_count - HX_FIRST_LENGTH_SYMBOL, 5);
    put_bits(distance_count - 1, 5);
    put_bits(HX_PRECODE_SYMBOLS - 4, 4);
    for (size_t i = 0; i < HX_PRECODE_SYMBOLS; i++) {
        put_bits(lengths[hx_precode_order[i]], 3);
    }
}

static void put_length(uint32_t symbol)
{
    put_code(precode, HX_PRECODE_SYMBOLS, symbol);
}

static void put_zero_lengths(uint32_t count)
{
    put_length(HX_REPEAT_ZERO_LONG);
    put_bits(count - 11, 7);
}

static void start_dynamic_block(const codes *lengths)
{
    made.codes = *lengths;
    put_counts(HX_LITLEN_SYMBOLS, HX_DISTANCE_SYMBOLS, precode);
    for (size_t i = 0; i < HX_LITLEN_SYMBOLS; i++) {
        put_length(lengths->litlen[i]);
    }
    for (size_t i = 0; i < HX_DISTANCE_SYMBOLS; i++) {
        put_length(lengths->distance[i]);
    }
}

/* Adds an empty last block and the checksum. */
static void end_stream(void)
{
    put_bits(1 | HX_BLOCK_FIXED << 1, 3 + 7);
    put_padding();
    put_bits(__builtin_bswap32((uint32_t)adler32(1, made.bytes, (uInt)made.byte_count)), 32);
}

/* Each size of batch has code of its own. */
static void assert_verdict(verdict wanted, const char *words)
{
    end_stream();
    zlib_stream copies[HX_INFLATE_BATCH];
    for (size_t count = 1; count <= HX_INFLATE_BATCH; count++) {
        copies[count - 1] = (zlib_stream){made.stream, made.bit_count / 8, made.byte_count};
        assert_int_equal(inflate_with_both(empty_scratch(), copies, count, &test_error), wanted);
        if (wanted == BOTH_REFUSE) {
            assert_fails(test_error.status, HEXR_ERROR_CORRUPT, words);
        }
    }
    start_stream();
}

static void assert_accepted(void)
{
    assert_verdict(BOTH_ACCEPT, "");
}

static void assert_refused(const char *words)
{
    assert_verdict(BOTH_REFUSE, words);
}

static int set_up(void **state)
{
    (void)state;
    start_stream();
    return 0;
}

static void short_distances_repeat_for_every_length(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (uint32_t distance = 1; distance <= 70; distance++) {
        for (uint32_t length = HX_SHORTEST_MATCH; length <= HX_LONGEST_MATCH; length++) {
            put_noise(distance, &seed);
            start_fixed_block();
            put_match(length, distance);
            put_symbol(HX_END_OF_BLOCK);
        }
        assert_accepted();
    }
}

static void a_match_reaches_the_first_byte_and_no_further(void **state)
{
    (void)state;
    uint64_t seed = 2;
    const uint32_t matches[][2] = {{3, 1}, {3, 40}, {200, 40}, {258, HX_WINDOW_SIZE}};
    for (size_t i = 0; i < 2 * HX_COUNT(matches); i++) {
        const bool too_far = i % 2 == 1;
        put_noise(matches[i / 2][1] - too_far, &seed);
        start_fixed_block();
        put_match(matches[i / 2][0], matches[i / 2][1]);
        put_symbol(HX_END_OF_BLOCK);
        if (too_far) {
            assert_refused("starts before its first byte");
        } else {
            assert_accepted();
        }
    }
}

/* Splits codes until `used` symbols, spread at random, have one. Mostly it is the latest
 * that splits, which makes every length from the shortest to the longest. */
static void choose_lengths(uint8_t *lengths, uint32_t count, uint32_t first, uint32_t used,
                           uint64_t *seed)
{
    const uint32_t evenness = random_below(seed, 8);
    uint32_t latest = first;
    while (used > 1) {
        const uint32_t old = random_below(seed, 8) < evenness || lengths[latest] == HX_LONGEST_CODE
                                 ? random_below(seed, count)
                                 : latest;
        const uint32_t fresh = random_below(seed, count);
        if ((lengths[old] != 0 || old == first) && lengths[old] < HX_LONGEST_CODE &&
            lengths[fresh] == 0 && fresh != first) {
            lengths[fresh] = ++lengths[old];
            latest = fresh;
            used--;
        }
    }
}

static uint32_t choose_symbol(const uint8_t *lengths, uint32_t count, uint64_t *seed)
{
    uint32_t symbol = random_below(seed, count);
    while (lengths[symbol] == 0) {
        symbol = (symbol + 1) % count;
    }
    return symbol;
}

/* Long codes are used as often as short ones, as no compressor would. */
static void put_random_block(uint64_t *seed)
{
    codes lengths = {0};
    choose_lengths(lengths.litlen, HX_LITLEN_SYMBOLS, HX_END_OF_BLOCK,
                   2 + random_below(seed, HX_LITLEN_SYMBOLS - 1), seed);
    choose_lengths(lengths.distance, HX_DISTANCE_SYMBOLS, 0,
                   2 + random_below(seed, HX_DISTANCE_SYMBOLS - 1), seed);
    start_dynamic_block(&lengths);
    for (size_t i = 0; i < 300; i++) {
        const uint32_t symbol = choose_symbol(lengths.litlen, HX_LITLEN_SYMBOLS, seed);
        if (symbol < HX_END_OF_BLOCK) {
            put_symbol(symbol);
        } else if (symbol > HX_END_OF_BLOCK) {
            const uint32_t length = symbol - HX_FIRST_LENGTH_SYMBOL;
            const uint32_t distance = choose_symbol(lengths.distance, HX_DISTANCE_SYMBOLS, seed);
            const uint32_t extra = random_below(seed, 1U << hx_length_extra_bits[length]);
            put_match_symbols(length, extra, distance,
                              random_below(seed, 1U << hx_distance_extra_bits[distance]));
        }
    }
    put_symbol(HX_END_OF_BLOCK);
}

static void codes_of_any_shape_decode(void **state)
{
    (void)state;
    uint64_t seed = 3;
    put_noise(HX_WINDOW_SIZE, &seed);
    for (size_t i = 0; i < 150; i++) {
        put_random_block(&seed);
    }
    assert_accepted();
}

static void the_longest_match_has_two_spellings(void **state)
{
    (void)state;
    start_fixed_block();
    put_symbol('a');
    put_match_symbols(27, 31, 0, 0);
    put_match_symbols(28, 0, 0, 0);
    put_symbol(HX_END_OF_BLOCK);
    assert_int_equal(made.byte_count, 1 + 2 * 258);
    assert_accepted();
}

static void a_code_may_be_a_single_bit_and_distances_may_have_none(void **state)
{
    (void)state;
    const codes only_end = {.litlen[HX_END_OF_BLOCK] = 1};
    start_dynamic_block(&only_end);
    put_symbol(HX_END_OF_BLOCK);
    start_dynamic_block(&(codes){.litlen = {['a'] = 1, [256] = 2, [257] = 2}, .distance = {1}});
    put_symbol('a');
    put_match(3, 1);
    put_symbol(HX_END_OF_BLOCK);
    assert_accepted();

    start_dynamic_block(&only_end);
    put_bits(1, 1);
    assert_refused("invalid literal/length code");
    for (uint8_t bits = 0; bits <= 1; bits++) {
        start_dynamic_block(&(codes){.litlen = {[256] = 1, [257] = 1}, .distance = {bits}});
        put_symbol(257);
        put_bits(1, 1);
        assert_refused("invalid distance code");
    }
}

static void other_codes_must_be_complete_and_able_to_end(void **state)
{
    (void)state;
    static const struct {
        codes lengths;
        const char *words;
    } cases[] = {
        {{.litlen = {[256] = 2}}, "literal/length code is incomplete"},
        {{.litlen = {[0] = 1, [256] = 15}}, "literal/length code is incomplete"},
        {{.litlen = {[0] = 1, [1] = 1, [256] = 1}}, "literal/length code is incomplete or over"},
        {{.litlen = {[0] = 1, [1] = 15, [256] = 1}}, "literal/length code is incomplete or over"},
        {{.litlen = {[256] = 1}, .distance = {2, 2}}, "distance code is incomplete"},
        {{.litlen = {[256] = 1}, .distance = {1, 1, 1}}, "distance code is incomplete or over"},
        {{.litlen = {[255] = 1, [257] = 1}}, "no code for its end"},
        {{.litlen = {0}}, "no code for its end"},
    };
    for (size_t i = 0; i < HX_COUNT(cases); i++) {
        start_dynamic_block(&cases[i].lengths);
        put_symbol(HX_END_OF_BLOCK);
        assert_refused(cases[i].words);
    }
    const uint8_t precodes[][HX_PRECODE_SYMBOLS] = {{0}, {1}, {1, 2}, {1, 1, 7}};
    for (size_t i = 0; i < HX_COUNT(precodes); i++) {
        put_counts(257, 1, precodes[i]);
        assert_refused("code for code lengths");
    }
}

static void a_repeat_may_span_both_codes_but_not_leave_them(void **state)
{
    (void)state;
    for (uint32_t excess = 0; excess <= 1; excess++) {
        made.codes = (codes){.litlen = {[256] = 1, [257] = 1}};
        put_counts(258, 2, precode);
        put_zero_lengths(138);
        put_zero_lengths(118);
        put_length(1);
        put_length(HX_REPEAT_PREVIOUS);
        put_bits(excess, 2);
        put_symbol(HX_END_OF_BLOCK);
        if (excess > 0) {
            assert_refused("invalid repeat");
        } else {
            assert_accepted();
        }
    }
    put_counts(257, 1, precode);
    put_length(HX_REPEAT_PREVIOUS);
    assert_refused("invalid repeat");
}

static void symbols_past_the_alphabets_are_refused(void **state)
{
    (void)state;
    for (uint32_t i = 0; i < 2; i++) {
        start_fixed_block();
        put_symbol(HX_LITLEN_SYMBOLS + i);
        assert_refused("invalid literal/length code");

        start_fixed_block();
        put_symbol(HX_FIRST_LENGTH_SYMBOL);
        put_code(made.codes.distance, HX_FIXED_DISTANCE_SYMBOLS, HX_DISTANCE_SYMBOLS + i);
        assert_refused("invalid distance code");

        put_counts(HX_LITLEN_SYMBOLS + i, HX_DISTANCE_SYMBOLS + 1 - i, precode);
        assert_refused("too many symbols");
    }
}

static void block_types_and_stored_lengths_are_checked(void **state)
{
    (void)state;
    uint64_t seed = 4;
    put_noise(0, &seed);
    put_noise(HX_LONGEST_STORED, &seed);
    assert_accepted();

    start_block(3);
    assert_refused("unknown type");

    start_block(HX_BLOCK_STORED);
    put_padding();
    put_bits(0xFFFE0000, 32);
    assert_refused("lengths disagree");
}

static void the_header_and_the_checksum_are_checked(void **state)
{
    (void)state;
    static const struct {
        uint32_t header; /* little-endian */
        const char *words;
    } cases[] = {{0x0278, "invalid header"},
                 {0x1879, "invalid header"},
                 {0x1C88, "invalid header"},
                 {0x2078, "preset dictionary"}};
    for (size_t i = 0; i < HX_COUNT(cases); i++) {
        made.bit_count = 0;
        put_bits(cases[i].header, 16);
        assert_refused(cases[i].words);
    }

    uint64_t seed = 5;
    put_noise(10, &seed);
    made.bytes[3] ^= 1;
    assert_refused("Adler-32");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(short_distances_repeat_for_every_length, set_up),
        cmocka_unit_test_setup(a_match_reaches_the_first_byte_and_no_further, set_up),
        cmocka_unit_test_setup(codes_of_any_shape_decode, set_up),
        cmocka_unit_test_setup(the_longest_match_has_two_spellings, set_up),
        cmocka_unit_test_setup(a_code_may_be_a_single_bit_and_distances_may_have_none, set_up),
        cmocka_unit_test_setup(other_codes_must_be_complete_and_able_to_end, set_up),
        cmocka_unit_test_setup(a_repeat_may_span_both_codes_but_not_leave_them, set_up),
        cmocka_unit_test_setup(symbols_past_the_alphabets_are_refused, set_up),
        cmocka_unit_test_setup(block_types_and_stored_lengths_are_checked, set_up),
        cmocka_unit_test_setup(the_header_and_the_checksum_are_checked, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, release_scratch);
}
