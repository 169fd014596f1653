/* Array conversion against Imath's and FP16's portable code, and a bare instruction loop. */
#include "bench/bench.h"
#include "half/arrays.h"

#include <Imath/half.h>
#include <fp16.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#if HX_X86
#include <immintrin.h>
#endif

static const hx_half_kernels *kernels_for_peer(void)
{
    static hx_half_kernels kernels;
    if (kernels.widen == NULL) {
        hx_half_fill(&kernels, hx_cpu_present());
    }
    return &kernels;
}

void narrow_for_peer(hexr_half *out, const float *in, size_t count)
{
    kernels_for_peer()->narrow(out, in, count, (hx_narrowing){0});
}

void widen_for_peer(float *out, const hexr_half *in, size_t count)
{
    kernels_for_peer()->widen(out, in, count);
}

typedef struct converter {
    const char *name;
    void (*narrow)(hexr_half *out, const float *in, size_t count);
    void (*widen)(float *out, const hexr_half *in, size_t count);
} converter;

static void narrow_with_hexr(hexr_half *out, const float *in, size_t count)
{
    hexr_floats_to_halves(out, in, count, NULL);
}

static void narrow_with_imath(hexr_half *out, const float *in, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        out[i] = imath_float_to_half(in[i]);
    }
}

static void widen_with_imath(float *out, const hexr_half *in, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        out[i] = imath_half_to_float(in[i]);
    }
}

static void narrow_with_fp16(hexr_half *out, const float *in, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        out[i] = fp16_ieee_from_fp32_value(in[i]);
    }
}

static void widen_with_fp16(float *out, const hexr_half *in, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        out[i] = fp16_ieee_to_fp32_value(in[i]);
    }
}

#if HX_X86
HX_AVX2 static void narrow_bare(hexr_half *out, const float *in, size_t count)
{
    for (size_t i = 0; i < count; i += 8) {
        _mm_storeu_si128((void *)(out + i), _mm256_cvtps_ph(_mm256_loadu_ps(in + i), 0));
    }
}

HX_AVX2 static void widen_bare(float *out, const hexr_half *in, size_t count)
{
    for (size_t i = 0; i < count; i += 8) {
        _mm256_storeu_ps(out + i, _mm256_cvtph_ps(_mm_loadu_si128((const void *)(in + i))));
    }
}
#endif

static const converter converters[] = {
    {"hexr", narrow_with_hexr, hexr_halves_to_floats},
    {"Imath", narrow_with_imath, widen_with_imath},
    {"FP16", narrow_with_fp16, widen_with_fp16},
#if HX_X86
    {"bare F16C loop", narrow_bare, widen_bare},
#endif
};

enum {
    CONVERTERS = sizeof converters / sizeof converters[0],
    IN_CACHE = 4096,
    IN_MEMORY = 1 << 26
};

static void *allocate_aligned(size_t size)
{
    void *memory = aligned_alloc(64, size);
    if (memory == NULL) {
        die("out of memory");
    }
    return memset(memory, 1, size);
}

/* Stores each converter's best time, to half and to float, for IN_MEMORY values in arrays of
 * `count`. */
static void measure(const run *state, size_t count, size_t contenders, double seconds[][2])
{
    const picture *image = &state->pictures[0];
    float *floats = allocate_aligned(count * sizeof *floats);
    float *back = allocate_aligned(count * sizeof *back);
    hexr_half *halves = allocate_aligned(count * sizeof *halves);
    for (size_t i = 0; i < count; i++) {
        const float value = image->pixels[(sample_count(image) / 2 + i) % sample_count(image)];
        floats[i] = value > -HEXR_HALF_MAX && value < HEXR_HALF_MAX ? value * 0.9F : 0;
    }
    for (size_t turn = 0; turn < state->rounds * contenders; turn++) {
        const converter *each = &converters[turn % contenders];
        double *best = seconds[turn % contenders];
        TIME_BEST(
            best[0], for (size_t done = 0; done < IN_MEMORY;
                          done += count) { each->narrow(halves, floats, count); });
        TIME_BEST(
            best[1], for (size_t done = 0; done < IN_MEMORY;
                          done += count) { each->widen(back, halves, count); });
        for (size_t i = 0; i < count && turn < contenders; i++) {
            if (back[i] != imath_half_to_float(imath_float_to_half(floats[i]))) {
                die("%s converts %g to %g", each->name, floats[i], back[i]);
            }
        }
    }
    free(floats);
    free(back);
    free(halves);
}

void compare_conversion(const run *state)
{
    if (strstr("conversion", state->only) == NULL) {
        return;
    }
    const size_t contenders = CONVERTERS - (HX_X86 && hx_cpu_present() < HX_CPU_AVX2);
    double seconds[2][CONVERTERS][2] = {{{0}}};
    measure(state, IN_CACHE, contenders, seconds[0]);
    measure(state, IN_MEMORY, contenders, seconds[1]);
    printf("\nArray conversion, in millions of values a second (and hexr's speed over it)\n\n"
           "| | to half, in cache | to float, in cache | to half, from memory | to float, from "
           "memory |\n"
           "|---|--:|--:|--:|--:|\n");
    for (size_t i = 0; i < contenders; i++) {
        printf("| %s |", converters[i].name);
        for (size_t column = 0; column < 4; column++) {
            const double own = seconds[column / 2][i][column % 2];
            printf(" %.0f", IN_MEMORY / own / 1e6);
            if (i > 0) {
                printf(" (**%.2f**)", own / seconds[column / 2][0][column % 2]);
            }
            printf(" |");
        }
        printf("\n");
    }
}
