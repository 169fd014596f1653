/* Moving a line between pixels and a chunk with 128-bit vectors. */
#include "exr/rows_vector.h"

#include "base/rounding.h"
#include "codec/filter_v128.h"
#include "half/v128.h"

#if HX_VECTORS
enum { STEP = 16 };

/* Sample e of eight interleaved triples of halves lies at e % 8 of vector e / 8, so one
 * component's samples have eight different positions: two selections gather them and a look-up
 * sorts them. The same goes for four triples of wide samples. */
#define W(n) (0x0100 + 0x0202 * (n)) /* the places of a word's two bytes */
#define WORDS(a, b, c, d, e, f, g, h)                                                              \
    {                                                                                              \
        W(a), W(b), W(c), W(d), W(e), W(f), W(g), W(h)                                             \
    }
#define WIDES(a, b, c, d)                                                                          \
    WORDS(2 * (a), 2 * (a) + 1, 2 * (b), 2 * (b) + 1, 2 * (c), 2 * (c) + 1, 2 * (d), 2 * (d) + 1)

typedef struct triple_tables {
    uint16_t sorted[3][8];   /* by component */
    uint16_t unsorted[3][8]; /* the inverse */
    int16_t thirds[3][8];    /* masks of the positions that leave 0, 1 and 2 when divided by 3 */
    size_t turn;             /* the samples of a vector, modulo 3 */
} triple_tables;

static const triple_tables of_halves = {
    {WORDS(0, 3, 6, 1, 4, 7, 2, 5), WORDS(1, 4, 7, 2, 5, 0, 3, 6), WORDS(2, 5, 0, 3, 6, 1, 4, 7)},
    {WORDS(0, 3, 6, 1, 4, 7, 2, 5), WORDS(5, 0, 3, 6, 1, 4, 7, 2), WORDS(2, 5, 0, 3, 6, 1, 4, 7)},
    {{-1, 0, 0, -1, 0, 0, -1, 0}, {0, -1, 0, 0, -1, 0, 0, -1}, {0, 0, -1, 0, 0, -1, 0, 0}},
    2};

static const triple_tables of_wides = {
    {WIDES(0, 3, 2, 1), WIDES(1, 0, 3, 2), WIDES(2, 1, 0, 3)},
    {WIDES(0, 3, 2, 1), WIDES(1, 0, 3, 2), WIDES(2, 1, 0, 3)},
    {{-1, -1, 0, 0, 0, 0, -1, -1}, {0, 0, -1, -1, 0, 0, 0, 0}, {0, 0, 0, 0, -1, -1, 0, 0}},
    1};

/* A mask of where one of the three vectors holds a component. */
HX_V128 HX_INLINE hx_v128 places_of(const triple_tables *tables, size_t vector, size_t component)
{
    return hx_v_load(tables->thirds[(component + 2 * vector * tables->turn) % 3]);
}

HX_V128 HX_INLINE void split_3(hx_v128 *v, const triple_tables *tables)
{
    const hx_v128 in[3] = {v[0], v[1], v[2]};
    HX_UNROLLED
    for (size_t c = 0; c < 3; c++) {
        const hx_v128 of_two = hx_v_select(places_of(tables, 1, c), in[1], in[0]);
        v[c] = hx_v8_look_up(hx_v_select(places_of(tables, 2, c), in[2], of_two),
                             hx_v_load(tables->sorted[c]));
    }
}

HX_V128 HX_INLINE void join_3(hx_v128 *v, const triple_tables *tables)
{
    hx_v128 in[3];
    HX_UNROLLED
    for (size_t c = 0; c < 3; c++) {
        in[c] = hx_v8_look_up(v[c], hx_v_load(tables->unsorted[c]));
    }
    HX_UNROLLED
    for (size_t i = 0; i < 3; i++) {
        const hx_v128 of_two = hx_v_select(places_of(tables, i, 1), in[1], in[0]);
        v[i] = hx_v_select(places_of(tables, i, 2), in[2], of_two);
    }
}

/* Moves the top bit of every sample's index to the bottom. Three such rounds split four
 * components of halves, and two join them; for wide samples two do either. */
HX_V128 HX_INLINE void riffle_4(hx_v128 *v, bool wide)
{
    const hx_v128 in[4] = {v[0], v[1], v[2], v[3]};
    HX_UNROLLED
    for (size_t i = 0; i < 2; i++) {
        v[2 * i] = wide ? hx_v32_zip_low(in[i], in[i + 2]) : hx_v16_zip_low(in[i], in[i + 2]);
        v[2 * i + 1] = wide ? hx_v32_zip_high(in[i], in[i + 2]) : hx_v16_zip_high(in[i], in[i + 2]);
    }
}

HX_V128 HX_INLINE void rearrange(hx_v128 *v, hx_row_shape shape, bool split)
{
    const bool wide = shape.kind == HX_ROW_WIDE;
    if (shape.components == 4) {
        riffle_4(v, wide);
        riffle_4(v, wide);
        if (split && !wide) {
            riffle_4(v, wide);
        }
    } else if (shape.components == 3 && split) {
        split_3(v, wide ? &of_wides : &of_halves);
    } else if (shape.components == 3) {
        join_3(v, wide ? &of_wides : &of_halves);
    }
}

typedef struct pack_state {
    hx_packed_rows out;
    hx_v128 before[HX_MOST_COMPONENTS];
    hx_v128 largest;
} pack_state;

/* `at` is the step's offset in a row of plain samples. */
HX_V128 HX_INLINE void pack_step(pack_state *state, hx_row_shape shape, const uint8_t *pixels,
                                 size_t at)
{
    const size_t spacing = hx_piece_spacing(shape);
    const uint8_t *from = pixels + at * shape.components * spacing / 16;
    const bool converts = hx_row_converts(shape.kind);
    hx_prefetch_ahead(from, STEP * shape.components * (converts ? 2 : 1));
    hx_v128 v[HX_MOST_COMPONENTS];
    HX_UNROLLED
    for (size_t c = 0; c < shape.components; c++) {
        const uint8_t *piece = from + c * spacing;
        v[c] = converts ? hx_narrow_8(hx_load_floats_8(piece), shape.kind == HX_ROW_TRUNCATED,
                                      &state->largest)
                        : hx_v_load(piece);
    }
    rearrange(v, shape, true);
    HX_UNROLLED
    for (size_t c = 0; c < shape.components; c++) {
        if (shape.filtered) {
            uint8_t *low = state->out.rows[c] + at / 2;
            hx_filter_8_words(low, low + state->out.high, v[c], state->before[c]);
            state->before[c] = v[c];
        } else {
            hx_v_store(state->out.rows[c] + at, v[c]);
        }
    }
}

HX_V128 HX_INLINE bool pack_line(hx_row_shape shape, const uint8_t *pixels, hx_packed_rows *out)
{
    pack_state state = {.out = *out};
    for (size_t at = 0; at + STEP <= shape.size; at += STEP) {
        pack_step(&state, shape, pixels, at);
    }
    if (shape.size % STEP != 0) {
        const hx_first_differences kept = hx_keep_differences(shape, out, shape.size - STEP);
        pack_step(&state, shape, pixels, shape.size - STEP);
        hx_restore_differences(shape, out, &kept);
    }
    HX_UNROLLED
    for (size_t c = 0; c < shape.components; c++) {
        out->last[c] = hx_v16_last(state.before[c]);
    }
    return !hx_any_above(state.largest, HX_HALF_LARGEST);
}

HX_V128 void hx_pack_v128(const hx_row_format *format, const uint8_t *pixels, size_t count,
                          hx_packed_rows *out)
{
    const uint64_t rounding = hx_round_to_nearest();
    hx_pack_with(pack_line, STEP, format, pixels, count, out);
    hx_restore_rounding(rounding);
}

typedef struct unpack_state {
    hx_filtered_row rows[HX_MOST_COMPONENTS];
    hx_v128 carries[HX_MOST_COMPONENTS];
    hx_v128 largest;
} unpack_state;

HX_V128 HX_INLINE void unpack_step(unpack_state *state, hx_row_shape shape, uint8_t *pixels,
                                   size_t at)
{
    const size_t spacing = hx_piece_spacing(shape);
    const bool converts = hx_row_converts(shape.kind);
    uint8_t *to = pixels + at * shape.components * spacing / 16;
    hx_prefetch_ahead(to, STEP * shape.components * (converts ? 2 : 1));
    hx_v128 v[HX_MOST_COMPONENTS];
    HX_UNROLLED
    for (size_t c = 0; c < shape.components; c++) {
        const hx_filtered_row *row = &state->rows[c];
        if (shape.filtered) {
            const hx_v128 differences =
                hx_v8_zip_low(hx_v_load_low(row->low + at / 2), hx_v_load_low(row->high + at / 2));
            v[c] = hx_unfilter_8_words(differences, &state->carries[c]);
        } else {
            v[c] = hx_v_load(row->low + at);
        }
    }
    rearrange(v, shape, false);
    HX_UNROLLED
    for (size_t c = 0; c < shape.components; c++) {
        if (converts) {
            hx_store_floats_8(to + c * spacing, hx_widen_8(v[c]));
            state->largest = hx_v16_max_u(state->largest, hx_half_magnitudes(v[c]));
        } else {
            hx_v_store(to + c * spacing, v[c]);
        }
    }
}

HX_V128 HX_INLINE bool unpack_line(hx_row_shape shape, const hx_filtered_row *rows, uint8_t *pixels)
{
    unpack_state state = {.largest = hx_v_zero()};
    HX_UNROLLED
    for (size_t c = 0; c < shape.components; c++) {
        state.rows[c] = rows[c];
        state.carries[c] = hx_carry_of_8(rows[c].before);
    }
    for (size_t at = 0; at + STEP <= shape.size; at += STEP) {
        unpack_step(&state, shape, pixels, at);
    }
    if (shape.size % STEP != 0) {
        HX_UNROLLED
        for (size_t c = 0; c < shape.components; c++) {
            state.carries[c] = hx_carry_of_8(
                hx_before_overlap(shape, STEP, &rows[c], hx_v16_last(state.carries[c])));
        }
        unpack_step(&state, shape, pixels, shape.size - STEP);
    }
    return !hx_any_above(state.largest, HX_WIDENED_UP_TO);
}

HX_V128 void hx_unpack_v128(const hx_row_format *format, const uint8_t *const *rows, size_t count,
                            uint8_t *pixels)
{
    const uint64_t rounding = hx_round_to_nearest();
    hx_unpack_with(unpack_line, STEP, format, rows, count, pixels);
    hx_restore_rounding(rounding);
}

HX_V128 void hx_unpack_filtered_v128(const hx_row_format *format, const hx_filtered_row *rows,
                                     size_t count, uint8_t *pixels)
{
    const uint64_t rounding = hx_round_to_nearest();
    hx_unpack_filtered_with(unpack_line, STEP, format, rows, count, pixels);
    hx_restore_rounding(rounding);
}
#endif
