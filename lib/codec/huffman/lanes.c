/* The Huffman decoder's inner loops.
 *
 * Each code must wait for the length of the one before, which leaves most of
 * the processor idle. So there are several decoders, called lanes, and a word of each is
 * decoded in turn. */
#include "codec/huffman/lanes.h"

#include "base/cpu.h"

enum {
    /* A load gives at least 56 bits and a marker, for this many codes this long. */
    WORDS_PER_LOAD = 3,
    LONGEST_FAST_CODE = 18,
    RUN_STRIDE = 16
};

/* Returns the index in table->words of the code at *position, and moves past it. */
HX_INLINE uint32_t take_code(const hx_huffman_table *table, uint64_t *position)
{
    const uint64_t ninth_byte = table->data[*position / 8 + 8];
    const uint64_t bits =
        hx_huffman_peek(table->data, *position) | ninth_byte << (*position % 8) >> 8;
    size_t length = table->lengths[bits >> (64 - HX_PREFIX_BITS)] % HX_UNCERTAIN;
    while (bits >> (64 - length) < table->firsts[length]) {
        length++;
    }
    *position += length;
    return (uint32_t)(bits >> (64 - length)) + table->offsets[length];
}

bool hx_huffman_run_at(const hx_huffman_table *table, uint64_t position)
{
    return take_code(table, &position) == table->run_index;
}

/* Writes up to RUN_STRIDE words too many, into the padding at worst. */
HX_INLINE void repeat_word(uint16_t *to, uint16_t word, size_t count)
{
    size_t done = 0;
    do {
        for (size_t i = 0; i < RUN_STRIDE; i++) {
            to[done + i] = word;
        }
        done += RUN_STRIDE;
    } while (done < count);
}

/* Decodes one code of any kind, given room for a word. A run that does not fit
 * stays unread, and ends the lane by moving its goal. */
HX_INLINE void decode_code(const hx_huffman_table *table, hx_huffman_lane *lane)
{
    uint64_t position = lane->position;
    const uint32_t index = take_code(table, &position);
    if (index != table->run_index) {
        *lane->next++ = table->words[index];
        lane->position = position;
        return;
    }
    const size_t repeats = (size_t)(hx_huffman_peek(table->data, position) >> (64 - HX_RUN_BITS));
    if (HX_UNLIKELY(repeats > (size_t)(lane->end - lane->next))) {
        lane->goal = lane->position;
        return;
    }
    repeat_word(lane->next, lane->next[-1], repeats);
    lane->next += repeats;
    lane->position = position + HX_RUN_BITS;
}

/* How many more loads surely stay within the lane's goal and room. */
static inline size_t loads_left(const hx_huffman_lane *lane)
{
    const uint64_t bits = lane->goal - HX_MIN(lane->position, lane->goal);
    return HX_MIN((size_t)(lane->end - lane->next) / WORDS_PER_LOAD,
                  (size_t)(bits / (WORDS_PER_LOAD * LONGEST_FAST_CODE)));
}

/* A lane in registers. The lowest set bit of `bits` is a marker that moves up as
 * codes are shifted out, so that nothing else has to count them. */
typedef struct fast_lane {
    const uint8_t *in;
    uint64_t bits;
    uint16_t *out;
} fast_lane;

HX_INLINE void load_bits(fast_lane *lane)
{
    const size_t used = hx_trailing_zeros(lane->bits);
    lane->in += used / 8;
    lane->bits = (hx_swap64(hx_load64(lane->in)) | 1) << (used % 8);
}

/* Returns false, and leaves the code, if it is long or uncertain. */
HX_INLINE bool decode_word(const hx_huffman_table *table, fast_lane *lane, size_t index)
{
    const uint64_t bits = lane->bits;
    const size_t length = table->lengths[bits >> (64 - HX_PREFIX_BITS)];
    if (HX_UNLIKELY(length > LONGEST_FAST_CODE)) {
        return false;
    }
    lane->bits <<= length;
    lane->out[index] = table->words[(uint32_t)(bits >> (-length & 63)) + table->offsets[length]];
    return true;
}

/* Each lane has made `made` words. `stalled` is the lane that met a code which decode_word() does
 * not take, and the lanes before it have made one word more. */
typedef struct progress {
    size_t made, stalled;
} progress;

HX_INLINE progress decode_words(const hx_huffman_table *table, fast_lane *fast, size_t count,
                                size_t wanted)
{
    for (size_t made = 0; made < wanted; made += WORDS_PER_LOAD) {
        HX_UNROLLED
        for (size_t i = 0; i < count; i++) {
            load_bits(&fast[i]);
        }
        HX_UNROLLED
        for (size_t word = 0; word < WORDS_PER_LOAD; word++) {
            HX_UNROLLED
            for (size_t i = 0; i < count; i++) {
                if (!decode_word(table, &fast[i], made + word)) {
                    return (progress){made + word, i};
                }
            }
        }
    }
    return (progress){wanted, 0};
}

/* Goes on until one of the lanes is near its end. `count` is a constant. */
HX_INLINE void run_lanes(const hx_huffman_table *table, hx_huffman_lane *const *lanes, size_t count)
{
    for (;;) {
        fast_lane fast[HX_HUFFMAN_LANES];
        size_t loads = SIZE_MAX;
        HX_UNROLLED
        for (size_t i = 0; i < count; i++) {
            const hx_huffman_lane *lane = lanes[i];
            loads = HX_MIN(loads, loads_left(lane));
            fast[i] = (fast_lane){table->data + lane->position / 8,
                                  UINT64_C(1) << (lane->position % 8), lane->next};
        }
        if (loads == 0) {
            return;
        }
        const progress done = decode_words(table, fast, count, loads * WORDS_PER_LOAD);
        HX_UNROLLED
        for (size_t i = 0; i < count; i++) {
            lanes[i]->position =
                8 * (uint64_t)(fast[i].in - table->data) + hx_trailing_zeros(fast[i].bits);
            lanes[i]->next += done.made + (i < done.stalled);
        }
        if (done.made < loads * WORDS_PER_LOAD) {
            decode_code(table, lanes[done.stalled]);
        }
    }
}

HX_INLINE void walk(const hx_huffman_table *table, hx_huffman_lane *lanes, size_t count)
{
    hx_huffman_lane *active[HX_HUFFMAN_LANES];
    for (size_t i = 0; i < count; i++) {
        active[i] = &lanes[i];
    }
    while (count > 0) {
        if (count == 1) {
            run_lanes(table, active, 1);
        } else if (count == 2) {
            run_lanes(table, active, 2);
        } else if (count == 3) {
            run_lanes(table, active, 3);
        } else {
            run_lanes(table, active, HX_HUFFMAN_LANES);
        }
        for (size_t i = count; i-- > 0;) {
            hx_huffman_lane *lane = active[i];
            if (loads_left(lane) == 0) {
                while (lane->position < lane->goal && lane->next < lane->end) {
                    decode_code(table, lane);
                }
                active[i] = active[--count];
            }
        }
    }
}

void hx_huffman_walk_portable(const hx_huffman_table *table, hx_huffman_lane *lanes, size_t count)
{
    walk(table, lanes, count);
}

#if HX_X86
/* The same code, with BMI2's cheaper shifts. */
HX_AVX2 void hx_huffman_walk_avx2(const hx_huffman_table *table, hx_huffman_lane *lanes,
                                  size_t count)
{
    walk(table, lanes, count);
}
#endif
