/* Writing the segments of the blocks as packets. */
#include "codec/htj2k/codestream.h"

/* A node of the two tag trees. */
enum { INCLUDED = 1, INCLUSION_SENT = 2, MISSING_SENT = 4 };

/* A packet header, which fills each byte from its high bit down. */
typedef struct header_bits {
    hx_j2k_output *out;
    uint32_t byte, free;
} header_bits;

static void put_bits(header_bits *bits, uint64_t number, uint32_t count)
{
    while (count >= bits->free) {
        count -= bits->free;
        const uint64_t byte = bits->byte << bits->free | number >> count;
        hx_j2k_put(bits->out, byte, 1);
        number &= (UINT64_C(1) << count) - 1;
        bits->free = byte == 0xFF ? 7 : 8;
        bits->byte = 0;
    }
    bits->byte = (uint32_t)(bits->byte << count | number);
    bits->free -= count;
}

static const hx_j2k_segment *segment_at(const hx_j2k_cell *cell, uint32_t x, uint32_t y)
{
    return &cell->first[(size_t)y * cell->band->columns + x];
}

static void write_block(header_bits *bits, const hx_j2k_cell *cell, uint32_t x, uint32_t y,
                        uint8_t *tree)
{
    size_t path[HX_J2K_TREE_DEPTH];
    const size_t depth = hx_j2k_tree_path(cell, x, y, path);
    for (size_t level = depth; level-- > 0;) {
        uint8_t *node = &tree[path[level]];
        put_bits(bits, *node == INCLUDED, (*node & INCLUSION_SENT) == 0);
        *node |= INCLUSION_SENT;
        if ((*node & INCLUDED) == 0) {
            return;
        }
    }
    /* Every block has all the planes, so the root says it all, and the other nodes add 0. */
    for (size_t level = depth; level-- > 0;) {
        uint8_t *node = &tree[path[level]];
        if ((*node & MISSING_SENT) == 0) {
            put_bits(bits, 1, level + 1 == depth ? cell->band->planes : 1);
        }
        *node |= MISSING_SENT;
    }
    const uint32_t size = segment_at(cell, x, y)->size;
    const uint32_t length_bits = HX_MAX(hx_highest_bit(size) + 1, HX_J2K_LEAST_LENGTH_BITS);
    const uint32_t more = length_bits - HX_J2K_LEAST_LENGTH_BITS;
    put_bits(bits, 0, 1); /* one pass */
    put_bits(bits, (2U << more) - 2, more + 1);
    put_bits(bits, size, length_bits);
}

static void write_cell(header_bits *bits, const hx_j2k_cell *cell, uint8_t *tree)
{
    memset(tree, 0, hx_j2k_tree_size((size_t)cell->columns * cell->rows));
    for (uint32_t y = 0; y < cell->rows; y++) {
        for (uint32_t x = 0; x < cell->columns; x++) {
            size_t path[HX_J2K_TREE_DEPTH];
            size_t depth =
                segment_at(cell, x, y)->size > 0 ? hx_j2k_tree_path(cell, x, y, path) : 0;
            while (depth-- > 0) {
                tree[path[depth]] = INCLUDED;
            }
        }
    }
    for (uint32_t y = 0; y < cell->rows; y++) {
        for (uint32_t x = 0; x < cell->columns; x++) {
            write_block(bits, cell, x, y, tree);
        }
    }
}

static void write_segments(const hx_j2k_cell *cells, size_t count, const uint8_t *base,
                           hx_j2k_output *out)
{
    for (const hx_j2k_cell *cell = cells; cell < cells + count; cell++) {
        for (uint32_t y = 0; y < cell->rows; y++) {
            for (uint32_t x = 0; x < cell->columns; x++) {
                const hx_j2k_segment *segment = segment_at(cell, x, y);
                hx_j2k_put_bytes(out, base + segment->offset, segment->size);
            }
        }
    }
}

static void write_packet(const hx_j2k_image *image, const hx_j2k_packet *packet,
                         const uint8_t *base, uint8_t *tree, hx_j2k_output *out)
{
    hx_j2k_cell cells[3];
    const size_t count = hx_j2k_find_cells(image, packet, cells);
    hx_j2k_output measure = {.bytes = tree};
    write_segments(cells, count, base, &measure);

    header_bits bits = {.out = out, .free = 8};
    put_bits(&bits, measure.size > 0, 1);
    for (size_t i = 0; i < count && measure.size > 0; i++) {
        write_cell(&bits, &cells[i], tree);
    }
    put_bits(&bits, 0, bits.free % 8);
    write_segments(cells, count, base, out);
}

hexr_status hx_j2k_write_packets(hx_scratch *scratch, const hx_j2k_image *image,
                                 const uint8_t *base, hx_j2k_output *out, hexr_error *error)
{
    uint8_t *tree = hx_scratch_take(scratch, hx_j2k_tree_size(image->most_blocks), 1, error);
    if (tree == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    hx_j2k_output start = *out;
    out->size += HX_J2K_SOT_SIZE;
    hx_j2k_put(out, HX_J2K_SOD, 2);
    for (size_t i = 0; i < image->packet_count; i++) {
        write_packet(image, &image->packets[i], base, tree, out);
    }
    const uint64_t size = out->size - start.size;
    hx_j2k_put(&start, HX_J2K_SOT, 2);
    hx_j2k_put(&start, HX_J2K_SOT_SIZE - 2, 2);
    hx_j2k_put(&start, 0, 2); /* the tile */
    hx_j2k_put(&start, size, 4);
    hx_j2k_put(&start, 1, 2); /* part 0 of 1 */
    hx_j2k_put(out, HX_J2K_EOC, 2);
    return HEXR_OK;
}
