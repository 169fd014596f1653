/* The stages from linear light to code values. Each is a plain loop over a
 * strip, which the compiler vectorises once for each instruction set. */
#include "color/display.h"

#include "color/curves.h"

enum { CHECKER_SIDE = 8 };

/* PQ's 1 is 10,000 cd/m^2, and ITU-R BT.2408 puts diffuse white at 203. */
#define PQ_WHITE 0.0203F

const char *hexr_curve_name(hexr_curve curve)
{
    static const char *const names[] = {"neutral", "clamp", "reinhard",
                                        "aces",    "agx",   "false-color"};
    return (size_t)curve < HX_COUNT(names) ? names[curve] : NULL;
}

HX_INLINE hx_rgb load(const hx_strip *strip, size_t i)
{
    return (hx_rgb){strip->planes[0][i], strip->planes[1][i], strip->planes[2][i]};
}

HX_INLINE void store(hx_strip *strip, size_t i, hx_rgb c)
{
    strip->planes[0][i] = c.r;
    strip->planes[1][i] = c.g;
    strip->planes[2][i] = c.b;
}

HX_INLINE hx_rgb limit(hx_rgb c, float low, float high)
{
    return (hx_rgb){hx_limit(c.r, low, high), hx_limit(c.g, low, high), hx_limit(c.b, low, high)};
}

/* The curves take no negative light. To a transform, it is a colour outside the primaries. */
HX_INLINE float darkest(const hx_display *display)
{
    return display->transform != NULL ? -HX_BRIGHTEST : 0;
}

HX_INLINE void composite(const hx_display *display, hx_strip *restrict strip, uint32_t x,
                         uint32_t y)
{
    const float gain = display->gain;
    const float low = darkest(display);
    for (size_t c = 0; c < 3; c++) {
        const float even = display->backdrop[y / CHECKER_SIDE % 2][c];
        const float odd = display->backdrop[1 - y / CHECKER_SIDE % 2][c];
        for (uint32_t i = 0; i < HX_STRIP; i++) {
            const float behind = ((x + i) & CHECKER_SIDE) != 0 ? odd : even;
            const float clear = 1 - hx_limit(strip->planes[3][i], 0, 1);
            strip->planes[c][i] =
                hx_limit(strip->planes[c][i] * gain + behind * clear, low, HX_BRIGHTEST);
        }
    }
    for (size_t i = 0; i < HX_STRIP; i++) {
        strip->planes[3][i] = 1;
    }
}

HX_INLINE void unpremultiply(hx_strip *strip, float gain, float low)
{
    for (size_t i = 0; i < HX_STRIP; i++) {
        const float alpha = strip->planes[3][i];
        const float scale = gain / (alpha > 0 ? hx_at_most(alpha, 1) : 1);
        store(strip, i, limit(hx_scale_and_add(load(strip, i), scale, 0), low, HX_BRIGHTEST));
    }
}

/* Leaves straight colour in the output's primaries, from darkest() to HX_BRIGHTEST. */
HX_INLINE void expose(const hx_display *display, hx_strip *restrict strip, uint32_t x, uint32_t y)
{
    if (display->convert) {
        for (size_t i = 0; i < HX_STRIP; i++) {
            store(strip, i, hx_transform(display->matrix, load(strip, i)));
        }
    }
    if (display->composite) {
        composite(display, strip, x, y);
    } else {
        unpremultiply(strip, display->gain, darkest(display));
    }
}

HX_INLINE void map_pixels(hx_strip *strip, hx_rgb (*curve)(hx_rgb))
{
    for (size_t i = 0; i < HX_STRIP; i++) {
        store(strip, i, curve(load(strip, i)));
    }
}

HX_INLINE void apply_curve(hexr_curve curve, hx_strip *strip)
{
    switch (curve) {
    case HEXR_CURVE_NEUTRAL:
        map_pixels(strip, hx_curve_neutral);
        break;
    case HEXR_CURVE_REINHARD:
        map_pixels(strip, hx_curve_reinhard);
        break;
    case HEXR_CURVE_ACES:
        map_pixels(strip, hx_curve_aces);
        break;
    case HEXR_CURVE_AGX:
        map_pixels(strip, hx_curve_agx);
        break;
    default:
        break;
    }
}

HX_INLINE void encode(hx_strip *strip, float (*transfer)(float), float white)
{
    for (size_t c = 0; c < 3; c++) {
        for (size_t i = 0; i < HX_STRIP; i++) {
            strip->planes[c][i] =
                transfer(hx_at_most(hx_at_least(strip->planes[c][i], 0) * white, 1));
        }
    }
}

/* One colour for each stop from 7 below middle grey to 7 above, then the marks. */
enum { STOPS = 7, MARK_INFINITY = 2 * STOPS + 1, MARK_NAN };

static const uint8_t false_colors[MARK_NAN + 1][3] = {
    {0, 0, 0},     {32, 0, 80},     {24, 24, 160},   {0, 72, 224},   {0, 132, 232}, {0, 168, 176},
    {32, 160, 80}, {128, 128, 128}, {160, 200, 64},  {240, 224, 32}, {255, 168, 0}, {255, 104, 0},
    {224, 24, 16}, {255, 160, 150}, {255, 255, 255}, {0, 255, 255},  {255, 0, 255},
};

static void false_color(const hx_display *display, hx_strip *strip, uint32_t x, uint32_t y)
{
    uint8_t marks[HX_STRIP] = {0};
    for (size_t c = 0; c < 4; c++) {
        for (size_t i = 0; i < HX_STRIP; i++) {
            const float value = strip->planes[c][i];
            const uint8_t mark = isnan(value) ? MARK_NAN : isinf(value) ? MARK_INFINITY : 0;
            marks[i] = HX_MAX(marks[i], mark);
        }
    }
    expose(display, strip, x, y);
    for (size_t i = 0; i < HX_STRIP; i++) {
        const float stops = hx_log2(hx_luminance(load(strip, i)) / HX_MIDDLE_GREY);
        const size_t step = (size_t)(hx_limit(stops, -STOPS, STOPS) + (STOPS + 0.5F));
        const uint8_t *color = false_colors[marks[i] != 0 ? marks[i] : step];
        store(strip, i, hx_scale_and_add((hx_rgb){color[0], color[1], color[2]}, 1.0F / 255, 0));
        strip->planes[3][i] = marks[i] != 0 ? 1 : strip->planes[3][i];
    }
}

/* What is added to a scaled value before it is cut to an integer. Dither stays
 * short of 0 and 1, so that a value that is exactly a code keeps it. */
HX_INLINE void choose_thresholds(bool dither, uint32_t x, uint32_t y, float *thresholds)
{
    if (dither) {
        const uint32_t row = hx_scramble(y + 1);
        for (uint32_t i = 0; i < HX_STRIP; i++) {
            thresholds[i] = (float)(int32_t)(hx_scramble(row + x + i) >> 27) / 32 + 1.0F / 64;
        }
    } else {
        for (size_t i = 0; i < HX_STRIP; i++) {
            thresholds[i] = 0.5F;
        }
    }
}

HX_INLINE uint32_t code(float value, float top, float threshold)
{
    return (uint32_t)(int32_t)(hx_limit(value, 0, 1) * top + threshold);
}

HX_INLINE void quantize_8(const hx_strip *strip, const float *thresholds, uint32_t *restrict rgba)
{
    for (size_t i = 0; i < HX_STRIP; i++) {
        const hx_rgb c = load(strip, i);
        rgba[i] = code(c.r, 255, thresholds[i]) | code(c.g, 255, thresholds[i]) << 8 |
                  code(c.b, 255, thresholds[i]) << 16 | code(strip->planes[3][i], 255, 0.5F) << 24;
    }
}

HX_INLINE void quantize_16(const hx_strip *strip, const float *thresholds, uint32_t *restrict rgba)
{
    for (size_t i = 0; i < HX_STRIP; i++) {
        const hx_rgb c = load(strip, i);
        rgba[2 * i] = code(c.r, 65535, thresholds[i]) | code(c.g, 65535, thresholds[i]) << 16;
        rgba[2 * i + 1] = code(c.b, 65535, thresholds[i]) | code(strip->planes[3][i], 65535, 0.5F)
                                                                << 16;
    }
}

/* Without alpha, each pixel but the last is copied whole and the next overwrites its excess. */
HX_INLINE void deliver(uint8_t *out, const void *rgba, size_t count, uint32_t channels,
                       size_t sample_size)
{
    const uint8_t *in = rgba;
    if (channels == 4) {
        memcpy(out, in, count * 4 * sample_size);
        return;
    }
    for (size_t i = 0; i + 1 < count; i++, in += 4 * sample_size, out += 3 * sample_size) {
        memcpy(out, in, 4 * sample_size);
    }
    memcpy(out, in, 3 * sample_size);
}

HX_INLINE void run_stages(const hx_display *display, hx_strip *strip, uint32_t x, uint32_t y,
                          size_t count, void *out)
{
    if (display->transform != NULL) {
        expose(display, strip, x, y);
        display->transform->apply(display->prepared, strip->planes[0], strip->planes[1],
                                  strip->planes[2], count);
    } else if (display->encoding == HEXR_ENCODING_PQ) {
        expose(display, strip, x, y);
        encode(strip, hx_encode_pq, PQ_WHITE);
    } else if (display->curve == HEXR_CURVE_FALSE_COLOR) {
        false_color(display, strip, x, y);
    } else if (display->encoding == HEXR_ENCODING_SRGB) {
        expose(display, strip, x, y);
        apply_curve(display->curve, strip);
        encode(strip, hx_encode_srgb, 1);
    }
    float thresholds[HX_STRIP];
    uint32_t rgba[2 * HX_STRIP];
    choose_thresholds(display->dither, x, y, thresholds);
    if (display->depth == 8) {
        quantize_8(strip, thresholds, rgba);
        deliver(out, rgba, count, display->channels, 1);
    } else {
        quantize_16(strip, thresholds, rgba);
        deliver(out, rgba, count, display->channels, 2);
    }
}

static void strip_portable(const hx_display *display, hx_strip *strip, uint32_t x, uint32_t y,
                           size_t count, void *out)
{
    run_stages(display, strip, x, y, count, out);
}

#if HX_X86
HX_V128 static void strip_sse4(const hx_display *display, hx_strip *strip, uint32_t x, uint32_t y,
                               size_t count, void *out)
{
    run_stages(display, strip, x, y, count, out);
}

HX_AVX2 static void strip_avx2(const hx_display *display, hx_strip *strip, uint32_t x, uint32_t y,
                               size_t count, void *out)
{
    run_stages(display, strip, x, y, count, out);
}
#endif

void hx_display_fill(hx_display_kernels *table, hx_cpu level)
{
    *table = (hx_display_kernels){strip_portable};
    HX_IF_SSE4(level, table->strip = strip_sse4);
    HX_IF_AVX2(level, table->strip = strip_avx2);
}

HX_CHOOSE_KERNELS(display)

void hx_display_strip(const hx_display *display, hx_strip *strip, uint32_t x, uint32_t y,
                      size_t count, void *out)
{
    hx_display_best()->strip(display, strip, x, y, count, out);
}
