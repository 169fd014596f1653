/* Writing JPEG 2000 chunks in unusual forms. */
#include "support/jpeg2000.h"

#include "codec/htj2k/block/block.h"
#include "codec/htj2k/codestream.h"
#include "support/chunk.h"
#include "support/model.h"

#include <stdio.h>
#include <stdlib.h>

enum { MOST_CHANNELS = 8, MOST_LEVELS = 8 };

j2k_variant random_variant(uint64_t *seed)
{
    static uint8_t precincts[MOST_LEVELS + 1];
    for (size_t r = 0; r <= MOST_LEVELS; r++) {
        const uint32_t x = random_below(seed, 7) + (r > 0);
        precincts[r] = (uint8_t)(x | (random_below(seed, 7) + (r > 0)) << 4);
    }
    j2k_variant variant = {.order = random_below(seed, 5)};
    variant.packet_markers = random_below(seed, 2);
    variant.style.levels = random_below(seed, MOST_LEVELS + 1);
    variant.style.block_x = 2 + random_below(seed, 9);
    variant.style.block_y = 2 + random_below(seed, 11 - variant.style.block_x);
    variant.style.precincts = random_below(seed, 2) ? precincts : NULL;
    return variant;
}

size_t encode_block(const int64_t *coefficients, size_t stride, uint32_t width, uint32_t height,
                    uint8_t *segment)
{
    const uint32_t across = hx_ht_quads(width);
    const uint32_t down = hx_ht_quads(height);
    uint8_t *room = zeroed(hx_ht_writer_room(across, down, HX_HT_MOST_WIDE_PLANES), 1);
    hx_ht_writer writer;
    hx_ht_start(&writer, across, down, room);
    for (size_t y = 0; y < height; y += 2) {
        int64_t rows[2][HX_HT_WIDEST] = {{0}};
        for (size_t i = 0; i < 2 && y + i < height; i++) {
            memcpy(rows[i], coefficients + (y + i) * stride, width * sizeof(int64_t));
        }
        hx_ht_best()->write_row(&writer, &(hx_ht_rows){rows[0], rows[1], true});
    }
    const size_t size = hx_ht_finish(hx_ht_best(), &writer, segment);
    free(room);
    return size;
}

size_t find_marker(const uint8_t *payload, size_t size, uint32_t marker)
{
    size_t at = 6 + hx_swap32(hx_load32(payload + 2)) + 2;
    while (at + 4 <= size && hx_swap16(hx_load16(payload + at)) != marker) {
        at += 2U + hx_swap16(hx_load16(payload + at + 2));
    }
    require(at + 4 <= size);
    return at;
}

/* The 5/3 wavelet on a line, which ends up as its even samples and then its odd ones. */
static void transform_line(int64_t *line, size_t stride, size_t count)
{
    int64_t *x = zeroed(count, sizeof *x);
    for (size_t i = 0; i < count; i++) {
        x[i] = line[i * stride];
    }
    for (size_t i = 1; i < count; i += 2) {
        x[i] -= (x[i - 1] + x[i + 1 < count ? i + 1 : i - 1]) >> 1;
    }
    for (size_t i = 0; i < count && count > 1; i += 2) {
        x[i] += (x[i > 0 ? i - 1 : 1] + x[i + 1 < count ? i + 1 : i - 1] + 2) >> 2;
    }
    for (size_t i = 0; i < count; i++) {
        line[(i / 2 + i % 2 * ((count + 1) / 2)) * stride] = x[i];
    }
    free(x);
}

static int64_t *transform(const hx_j2k_component *component, const uint8_t *raw)
{
    const size_t stride = component->width;
    const bool half = component->channel->type == HEXR_HALF;
    int64_t *plane = zeroed(stride * component->height, sizeof *plane);
    for (size_t i = 0; i < stride * component->height; i++) {
        const uint8_t *at = raw + component->plane->rows[i / stride] + i % stride * (half ? 2 : 4);
        plane[i] = half ? (int16_t)hx_load16(at) : (int32_t)hx_load32(at);
        if (component->channel->type == HEXR_UINT) {
            plane[i] = (int64_t)hx_load32(at) - 0x80000000;
        } else if (component->style.lossy) {
            plane[i] /= half ? VARIANT_HALF_STEP : VARIANT_FLOAT_STEP;
        } else if (plane[i] < 0) {
            plane[i] ^= half ? INT16_MAX : INT32_MAX;
        }
    }
    for (uint32_t level = 0; level < component->style.levels; level++) {
        const size_t width = hx_j2k_shrink(component->width, level);
        const size_t height = hx_j2k_shrink(component->height, level);
        for (size_t x = 0; x < width; x++) {
            transform_line(plane + x, stride, height);
        }
        for (size_t y = 0; y < height; y++) {
            transform_line(plane + y * stride, 1, width);
        }
    }
    return plane;
}

static void encode_component(const hx_j2k_component *component, const uint8_t *raw,
                             hx_j2k_output *segments)
{
    int64_t *plane = transform(component, raw);
    for (uint32_t b = 0; b < hx_j2k_band_count(component); b++) {
        const hx_j2k_band *band = &component->bands[b];
        const uint32_t kind = b > 0 ? (b - 1) % 3 + 1 : 0;
        const uint32_t halvings = component->style.levels + 1 - (b + 2) / 3;
        const size_t left = kind & 1 ? hx_j2k_shrink(component->width, halvings) : 0;
        const size_t top = kind & 2 ? hx_j2k_shrink(component->height, halvings) : 0;
        for (uint32_t i = 0; i < band->columns * band->rows; i++) {
            const uint32_t column = i % band->columns;
            const uint32_t row = i / band->columns;
            const size_t size = encode_block(
                plane + (top + (row << band->block_y)) * component->width + left +
                    (column << band->block_x),
                component->width, hx_j2k_block_side(band->width, band->block_x, column),
                hx_j2k_block_side(band->height, band->block_y, row),
                segments->bytes + segments->size);
            band->segments[i] = (hx_j2k_segment){(uint32_t)segments->size, (uint16_t)size, 0};
            segments->size += size;
        }
    }
    free(plane);
}

static void insert(hx_j2k_output *out, size_t at, const void *bytes, size_t size)
{
    memmove(out->bytes + at + size, out->bytes + at, out->size - at);
    memcpy(out->bytes + at, bytes, size);
    out->size += size;
}

static void write_header(const hx_j2k_image *image, const j2k_variant *variant, hx_j2k_output *out)
{
    hx_j2k_put_bytes(out, (const uint8_t *)"HT", 2);
    hx_j2k_put(out, 2 + 2 * image->component_count, 4);
    hx_j2k_put(out, image->component_count, 2);
    for (size_t c = 0; c < image->component_count; c++) {
        hx_j2k_put(out, c, 2);
    }
    hx_j2k_write_header(image, 0, out);
    const size_t style = find_marker(out->bytes, out->size, HX_J2K_COD);
    out->bytes[style + 4] = variant->packet_markers ? 6 : 0;
    if (variant->style.precincts != NULL) {
        insert(out, style + 14, variant->style.precincts, variant->style.levels + 1);
        out->bytes[style + 3] += (uint8_t)(variant->style.levels + 1);
        out->bytes[style + 4] |= 1;
    }
}

static void write_packet(hx_scratch *scratch, hx_j2k_image image, size_t index, bool markers,
                         const uint8_t *segments, hx_j2k_output *out)
{
    static const uint8_t packet_start[] = {0xFF, 0x91, 0, 4, 0, 0};
    const size_t start = out->size;
    image.packets += index;
    image.packet_count = 1;
    const size_t mark = hx_scratch_mark(scratch);
    assert_ok(hx_j2k_write_packets(scratch, &image, segments, out, &test_error));
    hx_scratch_rewind(scratch, mark);
    out->size -= 2;

    hx_j2k_cell cells[3];
    size_t body = out->size;
    for (size_t i = hx_j2k_find_cells(&image, image.packets, cells); i-- > 0;) {
        for (size_t b = 0; b < (size_t)cells[i].columns * cells[i].rows; b++) {
            const size_t row = b / cells[i].columns;
            body -= cells[i].first[row * cells[i].band->columns + b % cells[i].columns].size;
        }
    }
    if (markers) {
        insert(out, body, "\xFF\x92", 2);
        insert(out, start + HX_J2K_SOT_SIZE + 2, packet_start, sizeof packet_start);
    }
    hx_store32(out->bytes + start + 6, hx_swap32((uint32_t)(out->size - start)));
    out->bytes[start + 10] = (uint8_t)index;
    out->bytes[start + 11] = 0;
}

/* With 7 guard bits, exact sub-bands have 22 or 37 planes, and lossy ones 22 or 30. */
static hx_j2k_ranges make_ranges(uint8_t *bytes, const hx_j2k_style *style, bool half)
{
    const size_t bands = 3 * (size_t)style->levels + 1;
    bytes[0] = (uint8_t)(style->lossy ? (half ? 7 : 2) << 5 | HX_J2K_QUANTISED : 7 << 5);
    for (size_t b = 0; b < bands; b++) {
        bytes[1 + (b << style->lossy)] = (uint8_t)((half ? 16 : style->lossy ? 29 : 31) << 3);
    }
    return (hx_j2k_ranges){bytes, 1 + (bands << style->lossy)};
}

uint8_t *encode_variant(const hx_block *block, const uint8_t *raw, const j2k_variant *variant,
                        size_t *size)
{
    hx_scratch *scratch = empty_scratch();
    const hx_raw_plane *planes = hx_find_planes(scratch, block, &test_error);
    require(planes != NULL && block->channel_count <= MOST_CHANNELS);
    hx_j2k_component components[MOST_CHANNELS];
    uint8_t ranges[MOST_CHANNELS][3 + 6 * MOST_LEVELS] = {{0}};
    for (size_t c = 0; c < block->channel_count; c++) {
        const hexr_type type = block->channels[c].type;
        const bool plain = type == HEXR_UINT || variant->style.lossy;
        components[c] =
            (hx_j2k_component){.channel = &block->channels[c],
                               .plane = &planes[c],
                               .width = planes[c].width,
                               .height = planes[c].height,
                               .style = variant->style,
                               .ranges = make_ranges(ranges[c], &variant->style, type == HEXR_HALF),
                               .curve.type = plain ? HX_J2K_NO_CURVE : HX_J2K_SIGN_MAGNITUDE};
    }
    hx_j2k_image image = {.width = block->box.width,
                          .height = block->box.height,
                          .components = components,
                          .component_count = block->channel_count,
                          .order = variant->order};
    assert_ok(hx_j2k_lay_out(scratch, &image, UINT64_MAX, &test_error));
    const size_t room = 16 * block->size + 32 * image.packet_count + 4096;
    hx_j2k_output segments = {.bytes = zeroed(room, 1), .room = room};
    for (size_t c = 0; c < block->channel_count; c++) {
        encode_component(&components[c], raw, &segments);
    }
    hx_j2k_output out = {.bytes = zeroed(room, 1), .room = room};
    write_header(&image, variant, &out);
    for (size_t i = 0; i < image.packet_count; i++) {
        write_packet(scratch, image, i, variant->packet_markers, segments.bytes, &out);
    }
    hx_j2k_put(&out, HX_J2K_EOC, 2);
    free(segments.bytes);
    *size = (size_t)out.size;
    return out.bytes;
}

void assert_equals_twin(const char *folder, const char *name)
{
    char paths[2][4096];
    snprintf(paths[0], sizeof paths[0], "%s/%s.exr", folder, name);
    snprintf(paths[1], sizeof paths[1], "%s/%.*s.zip.exr", folder, (int)strcspn(name, "."), name);
    model files[2];
    for (size_t i = 0; i < 2; i++) {
        assert_ok(model_read(hexr_from_file(paths[i]), NULL, &files[i], &test_error));
    }
    files[0].parts[0].layout.compression = HEXR_COMPRESSION_ZIP;
    model_assert_equal(&files[0], &files[1], false);
    model_free(&files[0]);
    model_free(&files[1]);
}
