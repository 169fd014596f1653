/* The trial of Adler-32. */
#include "deflate/adler32.h"
#include "kernels/trial.h"

static void try_sum(trial *t)
{
    const hx_adler32_kernels *kernels = t->kernels;
    const size_t size = trial_pick(t, t->round % 8 == 0 ? 3 * HX_ADLER32_RUN : 300, 32768);
    uint8_t *data = trial_bytes(t, size);
    if (t->round % 16 == 8) {
        memset(data, 0xFF, size); /* the largest sums */
    }
    uint32_t adler = trial_pick(t, HX_ADLER32_MODULUS, 0) << 16;
    adler |= trial_pick(t, HX_ADLER32_MODULUS, HX_ADLER32_START);
    TIMED(t, adler = kernels->sum(adler, data, size));
    trial_record_number(t, adler);
}

TRIALS(adler32, ENTRY(adler32, sum));
