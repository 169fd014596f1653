/* The conversion tables, which the compiler works out from their formulas. */
#include "half/tables.h"

#define TIMES_4(entry, i) entry(i), entry((i) + 1), entry((i) + 2), entry((i) + 3)
#define TIMES_16(entry, i)                                                                         \
    TIMES_4(entry, i), TIMES_4(entry, (i) + 4), TIMES_4(entry, (i) + 8), TIMES_4(entry, (i) + 12)
#define TIMES_64(entry, i)                                                                         \
    TIMES_16(entry, i), TIMES_16(entry, (i) + 16), TIMES_16(entry, (i) + 32),                      \
        TIMES_16(entry, (i) + 48)
#define TIMES_256(entry, i)                                                                        \
    TIMES_64(entry, i), TIMES_64(entry, (i) + 64), TIMES_64(entry, (i) + 128),                     \
        TIMES_64(entry, (i) + 192)
#define TIMES_512(entry, i) TIMES_256(entry, i), TIMES_256(entry, (i) + 256)

#define OFFSET(i) ((i) % 32 == 0 ? 0 : 1024)
const uint16_t hx_offset_table[64] = {TIMES_64(OFFSET, 0)};

#define EXPONENT(i) ((i) / 32U << 31 | ((i) % 32 == 31 ? 0x47800000U : (i) % 32U << 23))
const uint32_t hx_exponent_table[64] = {TIMES_64(EXPONENT, 0)};

/* Subnormals as they are; then the fractions of normal halves with the exponent
 * 2^-15, to which the exponent table adds. */
#define SUBNORMAL(i) ((float)(i)*0x1p-24F)
#define NORMAL(i) ((float)(i)*0x1p-25F)
const float hx_mantissa_table[2048] = {TIMES_512(SUBNORMAL, 0), TIMES_512(SUBNORMAL, 512),
                                       TIMES_512(NORMAL, 1024), TIMES_512(NORMAL, 1536)};

/* The float's exponent, without its bias. */
#define POWER(i) ((i) % 256 - 127)

#define BASE(i)                                                                                    \
    (uint16_t)((i) / 256 * 0x8000 + (POWER(i) > 15 ? 0x7C00 : HX_MAX(POWER(i) + 14, 0) * 0x400))
const uint16_t hx_base_table[512] = {TIMES_512(BASE, 0)};

/* A shift of 25 leaves nothing of the fraction, even after rounding. */
#define SHIFT(i) (uint8_t)(POWER(i) > 15 || POWER(i) < -25 ? 25 : HX_MAX(-1 - POWER(i), 13))
const uint8_t hx_shift_table[512] = {TIMES_512(SHIFT, 0)};
