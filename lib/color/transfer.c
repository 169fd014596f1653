/* Decoding stored values to linear light. */
#include "color/arithmetic.h"
#include "hexr/color.h"

#include <math.h>

/* Above `knee`, a power of the offset value; below it, a straight line. */
static const struct transfer {
    float exponent, offset, knee, slope;
} transfers[] = {
    [HEXR_TRANSFER_SRGB] = {2.4F, 0.055F, 0.04045F, 12.92F},
    [HEXR_TRANSFER_GAMMA_18] = {1.8F, 0, 0, 1},
    [HEXR_TRANSFER_GAMMA_22] = {2.2F, 0, 0, 1},
    [HEXR_TRANSFER_GAMMA_24] = {2.4F, 0, 0, 1},
};

void hexr_transfer_decode(hexr_transfer transfer, float *values, size_t count)
{
    if (transfer == HEXR_TRANSFER_LINEAR || (size_t)transfer >= HX_COUNT(transfers)) {
        return;
    }
    const struct transfer curve = transfers[transfer];
    for (size_t i = 0; i < count; i++) {
        const float magnitude = fabsf(values[i]);
        const float power = hx_pow((magnitude + curve.offset) / (1 + curve.offset), curve.exponent);
        const float linear = magnitude <= curve.knee ? magnitude / curve.slope : power;
        values[i] = magnitude < INFINITY ? copysignf(linear, values[i]) : values[i];
    }
}
