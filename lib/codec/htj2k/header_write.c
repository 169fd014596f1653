/* Writing the main header of a codestream. The first component sets the defaults. */
#include "codec/htj2k/codestream.h"

static void begin_marker(hx_j2k_output *out, uint32_t marker, uint64_t body_size)
{
    hx_j2k_put(out, marker, 2);
    hx_j2k_put(out, 2 + body_size, 2);
}

static void write_sizes(const hx_j2k_image *image, hx_j2k_output *out)
{
    enum { USES_HT = 0x4000, USES_CURVES = 0x8200 };
    uint32_t features = USES_HT;
    for (size_t c = 0; c < image->component_count; c++) {
        features |= image->components[c].curve.type != HX_J2K_NO_CURVE ? USES_CURVES : 0;
    }
    begin_marker(out, HX_J2K_SIZ, 36 + 3 * image->component_count);
    hx_j2k_put(out, features, 2);
    /* The image, and its one tile. */
    for (size_t i = 0; i < 2; i++) {
        hx_j2k_put(out, image->width, 4);
        hx_j2k_put(out, image->height, 4);
        hx_j2k_put(out, 0, 8);
    }
    hx_j2k_put(out, image->component_count, 2);
    for (size_t c = 0; c < image->component_count; c++) {
        const hx_j2k_component *component = &image->components[c];
        hx_j2k_put(out, hx_j2k_depth(component), 1);
        hx_j2k_put(out, component->channel->x_sampling, 1);
        hx_j2k_put(out, component->channel->y_sampling, 1);
    }
}

static void write_capabilities(const hx_j2k_image *image, hx_j2k_output *out)
{
    enum { HT_CODER = 0x00020000, LOSSY = 0x20 };
    uint32_t planes = 8;
    uint32_t lossy = 0;
    for (size_t c = 0; c < image->component_count; c++) {
        const hx_j2k_component *component = &image->components[c];
        lossy |= component->style.lossy ? LOSSY : 0;
        for (size_t i = 0; i < hx_j2k_band_count(component); i++) {
            planes = HX_MAX(planes, component->bands[i].planes);
        }
    }
    begin_marker(out, HX_J2K_CAP, 6);
    hx_j2k_put(out, HT_CODER, 4);
    hx_j2k_put(out, lossy | (planes < 28 ? planes - 8 : 13 + planes / 4), 2);
}

static uint64_t style_bytes(const hx_j2k_style *style)
{
    return (uint64_t)style->levels << 32 | (style->block_x - 2) << 24 | (style->block_y - 2) << 16 |
           HX_J2K_HT_BLOCKS << 8 | !style->lossy;
}

static void write_styles(const hx_j2k_image *image, size_t index_size, hx_j2k_output *out)
{
    const uint64_t usual = style_bytes(&image->components[0].style);
    begin_marker(out, HX_J2K_COD, 10);
    hx_j2k_put(out, 0, 1); /* flags */
    hx_j2k_put(out, image->order, 1);
    hx_j2k_put(out, 1, 2); /* layers */
    hx_j2k_put(out, image->mixed, 1);
    hx_j2k_put(out, usual, 5);
    for (size_t c = 1; c < image->component_count; c++) {
        const uint64_t own = style_bytes(&image->components[c].style);
        if (own != usual) {
            begin_marker(out, HX_J2K_COC, index_size + 6);
            hx_j2k_put(out, c, index_size);
            hx_j2k_put(out, 0, 1); /* flags */
            hx_j2k_put(out, own, 5);
        }
    }
}

static void write_ranges(const hx_j2k_image *image, size_t index_size, hx_j2k_output *out)
{
    const hx_j2k_ranges *usual = &image->components[0].ranges;
    begin_marker(out, HX_J2K_QCD, usual->size);
    hx_j2k_put_bytes(out, usual->bytes, usual->size);
    for (size_t c = 1; c < image->component_count; c++) {
        const hx_j2k_ranges *own = &image->components[c].ranges;
        if (own->size != usual->size || memcmp(own->bytes, usual->bytes, own->size) != 0) {
            begin_marker(out, HX_J2K_QCC, index_size + own->size);
            hx_j2k_put(out, c, index_size);
            hx_j2k_put_bytes(out, own->bytes, own->size);
        }
    }
}

static void write_curve(const hx_j2k_component *component, size_t index, hx_j2k_output *out)
{
    const hx_j2k_curve *curve = &component->curve;
    const size_t table_size = (size_t)curve->count * component->plane->sample_size;
    begin_marker(out, HX_J2K_NLT, curve->type == HX_J2K_TABLE ? 15 + table_size : 4);
    hx_j2k_put(out, index, 2);
    hx_j2k_put(out, hx_j2k_depth(component), 1);
    hx_j2k_put(out, curve->type, 1);
    if (curve->type == HX_J2K_TABLE) {
        hx_j2k_put(out, curve->count - 1, 2);
        hx_j2k_put(out, curve->low, 4);
        hx_j2k_put(out, curve->high, 4);
        hx_j2k_put(out, hx_j2k_bits(component), 1);
        hx_j2k_put_bytes(out, curve->entries, table_size);
    }
}

void hx_j2k_write_header(const hx_j2k_image *image, uint64_t least, hx_j2k_output *out)
{
    const size_t index_size = image->component_count > 256 ? 2 : 1;
    hx_j2k_put(out, HX_J2K_SOC, 2);
    write_sizes(image, out);
    write_capabilities(image, out);
    write_styles(image, index_size, out);
    write_ranges(image, index_size, out);
    for (size_t c = 0; c < image->component_count; c++) {
        if (image->components[c].curve.type != HX_J2K_NO_CURVE) {
            write_curve(&image->components[c], c, out);
        }
    }
    if (out->size < least) {
        const uint64_t zeros = 2 + least - out->size;
        begin_marker(out, HX_J2K_COM, zeros);
        for (uint64_t i = 0; i < zeros; i++) {
            hx_j2k_put(out, 0, 1);
        }
    }
}
