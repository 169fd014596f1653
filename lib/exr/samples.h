/* Copying samples from one type and stride to another. */
#ifndef HX_SAMPLES_H
#define HX_SAMPLES_H

#include "base/context.h"
#include "half/tables.h"
#include "hexr/types.h"

#include <stdatomic.h>

/* The values of one channel that were too large for half. Threads share it. */
typedef struct hx_tally {
    const char *channel;
    _Atomic uint64_t count;
    _Atomic uint32_t peak; /* the bits of a positive float, which sort as it does */
} hx_tally;

typedef struct hx_samples_out {
    uint8_t *data;
    hexr_type type;
    ptrdiff_t stride;
} hx_samples_out;

typedef struct hx_samples_in {
    const uint8_t *data;
    hexr_type type;
    ptrdiff_t stride;
} hx_samples_in;

/* The same type is copied bit for bit. `tally` may be NULL. */
void hx_copy_samples(hx_samples_out out, hx_samples_in in, size_t count, hx_narrowing how,
                     hx_tally *tally);

/* Checks a reader's or writer's options, and stores what they ask of conversion to half. */
hexr_status hx_narrowing_of(hexr_rounding rounding, hexr_overflow overflow, hx_narrowing *how,
                            hexr_error *error);

/* If anything overflowed, warns or, under HEXR_OVERFLOW_ERROR, fails. `part` may be NULL. */
hexr_status hx_report_overflows(const hexr_context *context, const hx_tally *tallies, size_t count,
                                hexr_overflow overflow, hx_narrowing how, const char *part,
                                hexr_error *error);

#endif
