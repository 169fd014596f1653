/* Reading the main header of a codestream, and checking it against the chunk. */
#include "codec/htj2k/codestream.h"

/* What markers say about all components. They come in any order, so it is applied last. */
typedef struct defaults {
    hx_j2k_style style;
    hx_j2k_ranges ranges;
    hx_cursor curve; /* from its depth on */
    bool has_curve;
} defaults;

/* The type of a curve that no marker has set yet. */
#define UNSET_CURVE ((hx_j2k_curve_type)1)

static hexr_status damaged(const char *marker, hexr_error *error)
{
    return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the JPEG 2000 %s marker is missing or damaged",
                   marker);
}

static hexr_status unsupported(const char *feature, hexr_error *error)
{
    return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED, "JPEG 2000 with %s is not supported", feature);
}

static hexr_status read_sizes(hx_cursor body, hx_j2k_image *image, hexr_error *error)
{
    (void)hx_j2k_take16(&body);
    uint32_t
        numbers[8]; /* x and y of: the image's end and start, the first tile's size and start */
    for (size_t i = 0; i < HX_COUNT(numbers); i++) {
        numbers[i] = hx_j2k_take32(&body);
    }
    const size_t count = hx_j2k_take16(&body);
    if (body.overrun || body.left != 3 * count) {
        return damaged("SIZ", error);
    }
    image->width = numbers[0];
    image->height = numbers[1];
    if ((numbers[2] | numbers[3] | numbers[6] | numbers[7]) != 0 || numbers[4] < image->width ||
        numbers[5] < image->height) {
        return unsupported("several tiles or an offset origin", error);
    }
    if (count != image->component_count) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT,
                       "the JPEG 2000 image has %zu components for %zu channels", count,
                       image->component_count);
    }
    for (size_t c = 0; c < count; c++) {
        hx_j2k_component *component = &image->components[c];
        const hexr_channel *channel = component->channel;
        const uint8_t *facts = body.at + 3 * c;
        if (facts[0] != hx_j2k_depth(component) || facts[1] != channel->x_sampling ||
            facts[2] != channel->y_sampling) {
            return HX_FAIL(error, HEXR_ERROR_CORRUPT,
                           "channel \"%s\" has another type or sampling in the JPEG 2000 image",
                           channel->name);
        }
        component->width = (uint32_t)hx_ceil_div(image->width, channel->x_sampling);
        component->height = (uint32_t)hx_ceil_div(image->height, channel->y_sampling);
        component->curve.type = UNSET_CURVE;
    }
    return HEXR_OK;
}

static hexr_status read_style(hx_cursor *body, uint32_t flags, const char *marker,
                              hx_j2k_style *style, hexr_error *error)
{
    enum { HAS_PRECINCTS = 1, CAUSAL_REFINEMENT = 8 };
    style->levels = hx_take8(body);
    style->block_x = hx_take8(body) + 2U;
    style->block_y = hx_take8(body) + 2U;
    const uint32_t blocks = hx_take8(body);
    const uint32_t wavelet = hx_take8(body);
    style->lossy = wavelet == 0;
    style->precincts = flags & HAS_PRECINCTS ? hx_take(body, style->levels + 1) : NULL;
    if (body->overrun || body->left > 0 || style->levels > HX_J2K_MOST_LEVELS ||
        style->block_x + style->block_y > 12) {
        return damaged(marker, error);
    }
    for (size_t r = 1; style->precincts != NULL && r <= style->levels; r++) {
        if ((style->precincts[r] & 15) == 0 || style->precincts[r] >> 4 == 0) {
            return damaged(marker, error);
        }
    }
    if ((blocks & ~(uint32_t)CAUSAL_REFINEMENT) != HX_J2K_HT_BLOCKS) {
        return unsupported("blocks other than plain HT ones", error);
    }
    return wavelet > 1 ? unsupported("a custom wavelet", error) : HEXR_OK;
}

static hexr_status read_main_style(hx_cursor body, hx_j2k_image *image, hx_j2k_style *style,
                                   hexr_error *error)
{
    const uint32_t flags = hx_take8(&body);
    image->packet_starts = (flags & 2) != 0;
    image->header_ends = (flags & 4) != 0;
    image->order = hx_take8(&body);
    const uint32_t layers = hx_j2k_take16(&body);
    const uint32_t transform = hx_take8(&body);
    image->mixed = transform == 1;
    if (flags > 7 || image->order > 4 || layers == 0 || transform > 1) {
        return damaged("COD", error);
    }
    return layers > 1 ? unsupported("several quality layers", error)
                      : read_style(&body, flags, "COD", style, error);
}

static hexr_status read_curve(hx_cursor body, hx_j2k_component *component, hexr_error *error)
{
    const uint32_t depth = hx_take8(&body);
    const uint32_t type = hx_take8(&body);
    if (body.overrun) {
        return damaged("NLT", error);
    }
    if (type != HX_J2K_NO_CURVE && type != HX_J2K_SIGN_MAGNITUDE && type != HX_J2K_TABLE) {
        return unsupported("this kind of curve", error);
    }
    hx_j2k_curve *curve = &component->curve;
    curve->type = (hx_j2k_curve_type)type;
    if (component->channel->type == HEXR_UINT && type != HX_J2K_TABLE) {
        curve->type = HX_J2K_NO_CURVE; /* no sample is negative */
    }
    if (curve->type != HX_J2K_NO_CURVE && depth != hx_j2k_depth(component)) {
        return damaged("NLT", error);
    }
    if (type != HX_J2K_TABLE) {
        return HEXR_OK;
    }
    curve->count = hx_j2k_take16(&body) + 1;
    curve->low = hx_j2k_take32(&body);
    curve->high = hx_j2k_take32(&body);
    const uint32_t bits = hx_take8(&body);
    if (!body.overrun && bits != hx_j2k_bits(component)) {
        return unsupported("this kind of curve", error);
    }
    curve->entries = hx_take(&body, (uint64_t)curve->count * component->plane->sample_size);
    return body.overrun || body.left > 0 || curve->count < 2 || curve->low >= curve->high
               ? damaged("NLT", error)
               : HEXR_OK;
}

/* NULL if there is no such component. */
static hx_j2k_component *take_component(hx_cursor *body, const hx_j2k_image *image, bool two_bytes)
{
    const size_t index = two_bytes ? hx_j2k_take16(body) : hx_take8(body);
    return !body->overrun && index < image->component_count ? &image->components[index] : NULL;
}

static hexr_status read_marker(uint32_t marker, hx_cursor body, hx_j2k_image *image, defaults *all,
                               hexr_error *error)
{
    const bool many = image->component_count > 256;
    hx_j2k_component *component = NULL;
    switch (marker) {
    case HX_J2K_COD:
        return read_main_style(body, image, &all->style, error);
    case HX_J2K_COC: {
        component = take_component(&body, image, many);
        const uint32_t flags = hx_take8(&body);
        return component != NULL ? read_style(&body, flags, "COC", &component->style, error)
                                 : damaged("COC", error);
    }
    case HX_J2K_QCD:
        all->ranges = (hx_j2k_ranges){body.at, body.left};
        return HEXR_OK;
    case HX_J2K_QCC:
        component = take_component(&body, image, many);
        if (component == NULL || body.left == 0) {
            return damaged("QCC", error);
        }
        component->ranges = (hx_j2k_ranges){body.at, body.left};
        return HEXR_OK;
    case HX_J2K_NLT:
        if (hx_j2k_next_is(&body, 0xFFFF)) {
            (void)hx_j2k_take16(&body);
            all->curve = body;
            all->has_curve = true;
            return HEXR_OK;
        }
        component = take_component(&body, image, true);
        return component != NULL ? read_curve(body, component, error) : damaged("NLT", error);
    case HX_J2K_CAP:
    case HX_J2K_COM:
    case HX_J2K_TLM:
    case HX_J2K_PLM:
    case HX_J2K_PRF:
    case HX_J2K_CPF:
    case HX_J2K_CRG:
        return HEXR_OK;
    default:
        return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED, "the JPEG 2000 marker %04X is not supported",
                       (unsigned)marker);
    }
}

static hexr_status settle_component(hx_j2k_component *component, const defaults *all,
                                    hexr_error *error)
{
    if (component->style.block_x == 0) {
        component->style = all->style;
    }
    if (component->ranges.size == 0) {
        component->ranges = all->ranges;
    }
    if (component->curve.type == UNSET_CURVE) {
        component->curve.type = HX_J2K_NO_CURVE;
        HX_TRY(all->has_curve ? read_curve(all->curve, component, error) : HEXR_OK);
    }
    const bool lossy = component->style.lossy;
    if (component->ranges.size > 0 &&
        (component->ranges.bytes[0] & 31) != (lossy ? HX_J2K_QUANTISED : 0)) {
        return unsupported("this kind of quantisation", error);
    }
    if (component->ranges.size < 1 + (hx_j2k_band_count(component) << lossy)) {
        return damaged("QCD or QCC", error);
    }
    if (lossy ? component->channel->type == HEXR_UINT : component->curve.type == HX_J2K_TABLE) {
        return unsupported(lossy ? "lossy integers" : "a table for exact samples", error);
    }
    return HEXR_OK;
}

/* A padded side is 1 more than a multiple of 2^levels. */
static uint64_t padded_side(uint32_t length, uint32_t levels)
{
    return ((uint64_t)hx_j2k_shrink(length - 1, levels) << levels) + 1;
}

static hexr_status check_image(const hx_j2k_image *image, const hexr_box *chunk, bool padded,
                               hexr_error *error)
{
    const hx_j2k_component *components = image->components;
    /* With more levels, padding could multiply the work that a chunk stands for. */
    const uint32_t levels = HX_MIN(components[0].style.levels, HX_J2K_USUAL_LEVELS);
    const bool exact = image->width == chunk->width && image->height == chunk->height;
    bool fits = exact || (padded && image->width == padded_side(chunk->width, levels) &&
                          image->height == padded_side(chunk->height, levels));
    for (size_t c = 0; exact && c < image->component_count; c++) {
        fits &= components[c].width == components[c].plane->width &&
                components[c].height == components[c].plane->height;
    }
    if (!fits) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT,
                       "a JPEG 2000 image of %u x %u does not fit the chunk",
                       (unsigned)image->width, (unsigned)image->height);
    }
    for (size_t c = 1; image->mixed && c < 3; c++) {
        if (c >= image->component_count ||
            components[c].channel->x_sampling != components[0].channel->x_sampling ||
            components[c].channel->y_sampling != components[0].channel->y_sampling ||
            hx_j2k_number_of(&components[c]) != hx_j2k_number_of(&components[0])) {
            return HX_FAIL(error, HEXR_ERROR_CORRUPT,
                           "the JPEG 2000 colour transform lacks three like components");
        }
    }
    return HEXR_OK;
}

hexr_status hx_j2k_read_header(hx_cursor *cursor, const hexr_box *chunk, bool padded,
                               hx_j2k_image *image, hexr_error *error)
{
    if (hx_j2k_take16(cursor) != HX_J2K_SOC) {
        return damaged("SOC", error);
    }
    if (hx_j2k_take16(cursor) != HX_J2K_SIZ) {
        return damaged("SIZ", error);
    }
    HX_TRY(read_sizes(hx_j2k_take_body(cursor), image, error));
    defaults all = {0};
    while (!hx_j2k_next_is(cursor, HX_J2K_SOT)) {
        const uint32_t marker = hx_j2k_take16(cursor);
        const hx_cursor body = hx_j2k_take_body(cursor);
        if (body.overrun || marker < 0xFF00) {
            return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the JPEG 2000 header is cut or damaged");
        }
        HX_TRY(read_marker(marker, body, image, &all, error));
    }
    if (all.style.block_x == 0) {
        return damaged("COD", error);
    }
    for (size_t c = 0; c < image->component_count; c++) {
        HX_TRY(settle_component(&image->components[c], &all, error));
    }
    return check_image(image, chunk, padded, error);
}
