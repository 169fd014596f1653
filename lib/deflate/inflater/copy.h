/* Copying matches in whole vectors. */
#ifndef HX_INFLATER_COPY_H
#define HX_INFLATER_COPY_H

#include "base/scratch.h"

/* The bytes that are copied without asking how many are needed. */
enum { HX_PIECE = 32 };

_Static_assert(2 * HX_PIECE <= HX_PADDING, "a copy may end that far past its match");

/* Every instruction set has vectors of this size, and wider ones copy no faster. */
typedef uint8_t hx_half_piece __attribute__((vector_size(HX_PIECE / 2), aligned(1), may_alias));

typedef struct hx_piece {
    hx_half_piece low, high;
} hx_piece;

HX_INLINE hx_piece hx_load_piece(const uint8_t *from)
{
    const hx_half_piece *halves = (const hx_half_piece *)from;
    return (hx_piece){halves[0], halves[1]};
}

HX_INLINE void hx_store_piece(uint8_t *to, hx_piece piece)
{
    hx_half_piece *halves = (hx_half_piece *)to;
    halves[0] = piece.low;
    halves[1] = piece.high;
}

/* Repeats the `distance` bytes before `out` for `length` bytes, and spoils some after them. */
HX_INLINE void hx_copy_match(uint8_t *out, size_t length, size_t distance)
{
    const uint8_t *from = out - distance;
    const uint8_t *end = out + length;
    if (distance == 1) {
        const hx_half_piece run = (hx_half_piece){0} + *from;
        for (; out < end; out += 2 * HX_PIECE) {
            hx_store_piece(out, (hx_piece){run, run});
            hx_store_piece(out + HX_PIECE, (hx_piece){run, run});
        }
    } else if (distance >= HX_PIECE) {
        for (; out < end; out += 2 * HX_PIECE, from += 2 * HX_PIECE) {
            hx_store_piece(out, hx_load_piece(from));
            hx_store_piece(out + HX_PIECE, hx_load_piece(from + HX_PIECE));
        }
    } else {
        /* Loading bytes that were just stored is slow, so the pattern is doubled until
         * it fills most of a piece, and from then on only stored. */
        for (; distance <= HX_PIECE / 2 && out < end; out += distance, distance *= 2) {
            hx_store_piece(out, hx_load_piece(from));
        }
        const hx_piece pattern = hx_load_piece(from);
        for (; out < end; out += distance) {
            hx_store_piece(out, pattern);
        }
    }
}

#endif
