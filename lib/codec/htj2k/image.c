/* Cutting components into sub-bands, precincts and blocks, and ordering their packets. */
#include "codec/htj2k/image.h"

#include "base/bytes.h"
#include "codec/htj2k/block/block.h"

#include <stdlib.h>

/* A resolution's precincts: their sides as powers of two, and how many there are. */
typedef struct precinct_grid {
    uint32_t x, y;
    uint32_t columns, rows;
} precinct_grid;

static precinct_grid precincts_of(const hx_j2k_component *component, uint32_t resolution)
{
    const hx_j2k_style *style = &component->style;
    const uint32_t sides = style->precincts != NULL ? style->precincts[resolution] : 0xFF;
    const uint32_t halvings = style->levels - resolution;
    return (precinct_grid){sides & 15, sides >> 4,
                           hx_j2k_shrink(component->width, halvings + (sides & 15)),
                           hx_j2k_shrink(component->height, halvings + (sides >> 4))};
}

/* `kind` is 0 for LL, 1 for HL, 2 for LH and 3 for HH. */
static hx_j2k_band shape_band(const hx_j2k_component *component, uint32_t resolution, uint32_t kind)
{
    const hx_j2k_style *style = &component->style;
    const precinct_grid grid = precincts_of(component, resolution);
    const uint32_t halved = resolution > 0;
    const uint32_t width = hx_j2k_shrink(component->width, style->levels - resolution);
    const uint32_t height = hx_j2k_shrink(component->height, style->levels - resolution);
    hx_j2k_band band = {.width = kind & 1 ? width / 2 : hx_j2k_shrink(width, halved),
                        .height = kind & 2 ? height / 2 : hx_j2k_shrink(height, halved),
                        .block_x = HX_MIN(style->block_x, grid.x - halved),
                        .block_y = HX_MIN(style->block_y, grid.y - halved)};
    band.columns = hx_j2k_shrink(band.width, band.block_x);
    band.rows = hx_j2k_shrink(band.height, band.block_y);
    return band;
}

static void set_range(const hx_j2k_component *component, size_t index, uint32_t kind)
{
    hx_j2k_band *band = &component->bands[index];
    const uint8_t *entry = component->ranges.bytes + 1 + (index << component->style.lossy);
    const uint32_t exponent = entry[0] >> 3;
    band->planes = HX_MAX((component->ranges.bytes[0] >> 5) + exponent, 1) - 1;
    if (component->style.lossy) {
        const uint32_t gain = (kind + 1) / 2;
        const uint32_t mantissa = (entry[0] & 7U) << 8 | entry[1];
        band->step = hx_bits_float((127 + gain - exponent) << 23 | mantissa << 12);
    }
}

static hexr_status list_bands(hx_scratch *scratch, hx_j2k_image *image, size_t count,
                              hexr_error *error)
{
    hx_j2k_band *bands = hx_scratch_take(scratch, count, sizeof *bands, error);
    if (bands == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    uint64_t blocks = 0;
    hx_j2k_band *band = bands;
    for (size_t c = 0; c < image->component_count; c++) {
        hx_j2k_component *component = &image->components[c];
        const uint32_t most = hx_j2k_number_of(component) == HX_J2K_INT64 ? HX_HT_MOST_WIDE_PLANES
                                                                          : HX_HT_MOST_PLANES;
        component->bands = band;
        for (uint32_t i = 0; i < hx_j2k_band_count(component); i++, band++) {
            const uint32_t kind = i > 0 ? (i - 1) % 3 + 1 : 0;
            *band = shape_band(component, (i + 2) / 3, kind);
            set_range(component, i, kind);
            if (band->planes > most) {
                return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED,
                               "channel \"%s\" has over %u JPEG 2000 bit-planes",
                               component->channel->name, (unsigned)most);
            }
            blocks += (uint64_t)band->columns * band->rows;
        }
    }
    hx_j2k_segment *segments = hx_scratch_take(scratch, blocks, sizeof *segments, error);
    if (segments == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    memset(segments, 0, (size_t)blocks * sizeof *segments);
    image->most_blocks = 0;
    for (size_t i = 0; i < count; i++) {
        const size_t own = (size_t)bands[i].columns * bands[i].rows;
        bands[i].segments = segments;
        segments += own;
        image->most_blocks = HX_MAX(image->most_blocks, own);
    }
    return HEXR_OK;
}

static int compare_packets(const void *a, const void *b)
{
    const uint32_t *first = ((const hx_j2k_packet *)a)->keys;
    const uint32_t *second = ((const hx_j2k_packet *)b)->keys;
    size_t i = 0;
    while (i < 3 && first[i] == second[i]) {
        i++;
    }
    return (first[i] > second[i]) - (first[i] < second[i]);
}

static void add_packets(hx_j2k_image *image, uint32_t index, uint32_t resolution)
{
    enum { R, C, Y, X };
    static const uint8_t orders[][4] = {
        {R, C, Y, X}, {R, C, Y, X}, {R, Y, X, C}, {Y, X, C, R}, {C, Y, X, R}};
    const hx_j2k_component *component = &image->components[index];
    const precinct_grid grid = precincts_of(component, resolution);
    const uint32_t halvings = component->style.levels - resolution;
    for (uint32_t row = 0; row < grid.rows; row++) {
        for (uint32_t column = 0; column < grid.columns; column++) {
            /* A precinct starts inside the image, so its place fits 32 bits. */
            const uint64_t x = (uint64_t)column << (grid.x + halvings);
            const uint64_t y = (uint64_t)row << (grid.y + halvings);
            const uint32_t facts[] = {resolution, index,
                                      (uint32_t)(y * component->channel->y_sampling),
                                      (uint32_t)(x * component->channel->x_sampling)};
            const uint8_t *order = orders[image->order];
            image->packets[image->packet_count++] = (hx_j2k_packet){
                {facts[order[0]], facts[order[1]], facts[order[2]], facts[order[3]]},
                index,
                resolution,
                column,
                row};
        }
    }
}

static void list_packets(hx_j2k_image *image, uint32_t most_levels)
{
    image->packet_count = 0;
    for (uint32_t resolution = 0; resolution <= most_levels; resolution++) {
        for (uint32_t c = 0; c < image->component_count; c++) {
            if (resolution <= image->components[c].style.levels) {
                add_packets(image, c, resolution);
            }
        }
    }
    /* With OpenEXR's settings they are in order already. */
    for (size_t i = 1; i < image->packet_count; i++) {
        if (compare_packets(&image->packets[i - 1], &image->packets[i]) > 0) {
            qsort(image->packets, image->packet_count, sizeof *image->packets, compare_packets);
            break;
        }
    }
}

hexr_status hx_j2k_lay_out(hx_scratch *scratch, hx_j2k_image *image, uint64_t size,
                           hexr_error *error)
{
    uint64_t packets = 0;
    size_t bands = 0;
    uint32_t most_levels = 0;
    for (size_t c = 0; c < image->component_count; c++) {
        const hx_j2k_component *component = &image->components[c];
        for (uint32_t resolution = 0; resolution <= component->style.levels; resolution++) {
            const precinct_grid grid = precincts_of(component, resolution);
            packets = hx_add(packets, (uint64_t)grid.columns * grid.rows);
        }
        bands += hx_j2k_band_count(component);
        most_levels = HX_MAX(most_levels, component->style.levels);
    }
    if (packets > size) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT,
                       "the JPEG 2000 codestream is too short for its packets");
    }
    HX_TRY(list_bands(scratch, image, bands, error));
    image->packets = hx_scratch_take(scratch, packets, sizeof *image->packets, error);
    if (image->packets == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    list_packets(image, most_levels);
    return HEXR_OK;
}

size_t hx_j2k_find_cells(const hx_j2k_image *image, const hx_j2k_packet *packet,
                         hx_j2k_cell cells[3])
{
    const hx_j2k_component *component = &image->components[packet->component];
    const precinct_grid grid = precincts_of(component, packet->resolution);
    const uint32_t halved = packet->resolution > 0;
    for (size_t i = 0; i < hx_j2k_bands_in(packet->resolution); i++) {
        hx_j2k_band *band = &component->bands[hx_j2k_first_band(packet->resolution) + i];
        const uint32_t across = 1U << (grid.x - halved - band->block_x);
        const uint32_t down = 1U << (grid.y - halved - band->block_y);
        const uint32_t column = packet->column * across;
        const uint32_t row = packet->row * down;
        cells[i] = (hx_j2k_cell){.band = band};
        if (column < band->columns && row < band->rows) {
            cells[i].first = band->segments + (size_t)row * band->columns + column;
            cells[i].columns = HX_MIN(across, band->columns - column);
            cells[i].rows = HX_MIN(down, band->rows - row);
        }
    }
    return hx_j2k_bands_in(packet->resolution);
}
