/* Copying samples from one type and stride to another. */
#include "exr/samples.h"

#include "half/arrays.h"

#include <inttypes.h>

/* Samples converted at a time when they must first be brought side by side. */
enum { BLOCK = 512, NAMED_CHANNELS = 8 };

static bool is_packed(hexr_type type, ptrdiff_t stride)
{
    return stride == (ptrdiff_t)hexr_type_size(type);
}

static void copy_bits(hx_samples_out out, hx_samples_in in, size_t count)
{
    const ptrdiff_t length = (ptrdiff_t)count;
    if (is_packed(out.type, out.stride) && is_packed(in.type, in.stride)) {
        memcpy(out.data, in.data, count * hexr_type_size(in.type));
    } else if (in.type == HEXR_HALF) {
        for (ptrdiff_t i = 0; i < length; i++) {
            hx_store16(out.data + i * out.stride, hx_load16(in.data + i * in.stride));
        }
    } else {
        for (ptrdiff_t i = 0; i < length; i++) {
            hx_store32(out.data + i * out.stride, hx_load32(in.data + i * in.stride));
        }
    }
}

/* Returns the samples as packed floats: where they are, or else in `space`. */
static const uint8_t *as_floats(hx_samples_in in, size_t count, uint8_t *space)
{
    uint16_t halves[BLOCK];
    if (in.type == HEXR_UINT) {
        for (ptrdiff_t i = 0; i < (ptrdiff_t)count; i++) {
            hx_store32(space + 4 * i, hx_float_bits((float)hx_load32(in.data + i * in.stride)));
        }
    } else if (in.type == HEXR_FLOAT && is_packed(in.type, in.stride)) {
        return in.data;
    } else if (in.type == HEXR_FLOAT) {
        copy_bits((hx_samples_out){space, HEXR_FLOAT, 4}, in, count);
    } else if (is_packed(in.type, in.stride)) {
        hx_widen_array(space, in.data, count);
    } else {
        copy_bits((hx_samples_out){(uint8_t *)halves, HEXR_HALF, 2}, in, count);
        hx_widen_array(space, halves, count);
    }
    return space;
}

static void add_to_tally(hx_tally *tally, size_t overflows, const uint8_t *floats, size_t count)
{
    uint32_t peak = 0;
    for (size_t i = 0; i < count; i++) {
        const uint32_t magnitude = hx_load32(floats + 4 * i) & HX_FLOAT_MAGNITUDE;
        peak = magnitude < HX_FLOAT_INFINITY ? HX_MAX(peak, magnitude) : peak;
    }
    atomic_fetch_add(&tally->count, overflows);
    uint32_t known = atomic_load(&tally->peak);
    while (known < peak && !atomic_compare_exchange_weak(&tally->peak, &known, peak)) {
    }
}

static void store_halves(hx_samples_out out, const uint8_t *floats, size_t count, hx_narrowing how,
                         hx_tally *tally)
{
    uint16_t halves[BLOCK];
    const bool packed = is_packed(out.type, out.stride);
    const size_t overflows =
        hx_narrow_array(packed ? out.data : (void *)halves, floats, count, how);
    if (!packed) {
        copy_bits(out, (hx_samples_in){(const uint8_t *)halves, HEXR_HALF, 2}, count);
    }
    if (overflows > 0 && tally != NULL) {
        add_to_tally(tally, overflows, floats, count);
    }
}

static void store_uints(hx_samples_out out, const uint8_t *floats, size_t count)
{
    for (ptrdiff_t i = 0; i < (ptrdiff_t)count; i++) {
        const float value = hx_bits_float(hx_load32(floats + 4 * i));
        const uint32_t limited = value >= 0x1p32F ? UINT32_MAX : value > 0 ? (uint32_t)value : 0;
        hx_store32(out.data + i * out.stride, limited);
    }
}

void hx_copy_samples(hx_samples_out out, hx_samples_in in, size_t count, hx_narrowing how,
                     hx_tally *tally)
{
    if (out.type == in.type) {
        copy_bits(out, in, count);
        return;
    }
    uint8_t space[4 * BLOCK];
    for (size_t done = 0; done < count; done += BLOCK) {
        const size_t length = HX_MIN(count - done, BLOCK);
        const hx_samples_in from = {in.data + (ptrdiff_t)done * in.stride, in.type, in.stride};
        const hx_samples_out to = {out.data + (ptrdiff_t)done * out.stride, out.type, out.stride};
        if (to.type == HEXR_HALF) {
            store_halves(to, as_floats(from, length, space), length, how, tally);
        } else if (to.type == HEXR_UINT) {
            store_uints(to, as_floats(from, length, space), length);
        } else if (is_packed(to.type, to.stride)) {
            (void)as_floats(from, length, to.data);
        } else {
            copy_bits(to, (hx_samples_in){as_floats(from, length, space), HEXR_FLOAT, 4}, length);
        }
    }
}

hexr_status hx_narrowing_of(hexr_rounding rounding, hexr_overflow overflow, hx_narrowing *how,
                            hexr_error *error)
{
    if ((uint32_t)rounding > HEXR_ROUND_ZERO) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "the rounding mode is unknown");
    }
    if ((uint32_t)overflow > HEXR_OVERFLOW_ERROR) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT,
                       "a reader or writer can only clamp, give infinity or fail on overflow");
    }
    *how = (hx_narrowing){rounding == HEXR_ROUND_ZERO, overflow != HEXR_OVERFLOW_INFINITY};
    return HEXR_OK;
}

hexr_status hx_report_overflows(const hexr_context *context, const hx_tally *tallies, size_t count,
                                hexr_overflow overflow, hx_narrowing how, const char *part,
                                hexr_error *error)
{
    hexr_error names;
    names.message[0] = '\0';
    uint64_t total = 0;
    uint32_t peak = 0;
    size_t channels = 0;
    for (size_t i = 0; i < count; i++) {
        if (tallies[i].count > 0 && ++channels <= NAMED_CHANNELS) {
            hx_error_append(&names, "%s%s", channels > 1 ? ", " : "", tallies[i].channel);
        }
        total += tallies[i].count;
        peak = HX_MAX(peak, tallies[i].peak);
    }
    if (total == 0) {
        return HEXR_OK;
    }
    if (channels > NAMED_CHANNELS) {
        hx_error_append(&names, " and %zu more channels", channels - NAMED_CHANNELS);
    }
    if (part != NULL) {
        hx_error_append(&names, " of part \"%s\"", part);
    }
    const char *plural = total == 1 ? "" : "s";
    if (overflow == HEXR_OVERFLOW_ERROR) {
        return HX_FAIL(error, HEXR_ERROR_OVERFLOW,
                       "found %" PRIu64 " value%s too large for half in %s; the peak is %g", total,
                       plural, names.message, (double)hx_bits_float(peak));
    }
    const bool clamped = how.saturate || how.toward_zero;
    hx_warn(context, "%s %" PRIu64 " value%s in %s to %s; the peak was %g",
            clamped ? "clamped" : "rounded", total, plural, names.message,
            clamped ? "65504, the largest half" : "infinity", (double)hx_bits_float(peak));
    return HEXR_OK;
}
