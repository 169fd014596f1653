/* Reading the packets of a codestream, to find the segment of each block. */
#include "codec/htj2k/block/block.h"
#include "codec/htj2k/codestream.h"

/* A node of the two tag trees. Each number is stored plus 1, and is 0 until it has been read. */
typedef struct node {
    uint8_t included, missing;
} node;

/* A packet header, which is read from the high bit of each byte down. */
typedef struct header_bits {
    hx_cursor *bytes;
    uint32_t byte, left;
} header_bits;

static uint32_t take_bit(header_bits *bits)
{
    if (bits->left == 0) {
        bits->left = bits->byte == 0xFF ? 7 : 8;
        bits->byte = hx_take8(bits->bytes);
    }
    return bits->byte >> --bits->left & 1;
}

static uint32_t take_bits(header_bits *bits, uint32_t count)
{
    uint32_t number = 0;
    while (count-- > 0) {
        number = number << 1 | take_bit(bits);
    }
    return number;
}

/* Counts up from `start` for as long as this bit repeats, but not past any count that is valid. */
static uint32_t take_run(header_bits *bits, uint32_t bit, uint32_t start)
{
    enum { TOO_MANY = 64 };
    while (start < TOO_MANY && take_bit(bits) == bit) {
        start++;
    }
    return start;
}

static uint32_t take_passes(header_bits *bits)
{
    /* Each field counts on from the one before, if that is all ones. */
    static const uint8_t fields[] = {1, 1, 2, 5, 7};
    uint32_t passes = 1;
    for (size_t i = 0; i < HX_COUNT(fields); i++) {
        const uint32_t more = take_bits(bits, fields[i]);
        passes += more;
        if (more + 1 != 1U << fields[i]) {
            break;
        }
    }
    return passes;
}

static hexr_status damaged(hexr_error *error)
{
    return HX_FAIL(error, HEXR_ERROR_CORRUPT, "a JPEG 2000 packet is cut or damaged");
}

static hexr_status read_block(header_bits *bits, const hx_j2k_cell *cell, uint32_t x, uint32_t y,
                              node *tree, hexr_error *error)
{
    size_t path[HX_J2K_TREE_DEPTH];
    const size_t depth = hx_j2k_tree_path(cell, x, y, path);
    for (size_t level = depth; level-- > 0;) {
        node *at = &tree[path[level]];
        at->included = at->included != 0 ? at->included : (uint8_t)(1 + take_bit(bits));
        if (at->included == 1) {
            return HEXR_OK;
        }
    }
    uint32_t missing = 0;
    for (size_t level = depth; level-- > 0;) {
        node *at = &tree[path[level]];
        at->missing = at->missing != 0 ? at->missing : (uint8_t)(1 + take_run(bits, 0, missing));
        missing = at->missing - 1U;
    }
    /* Passes come in threes. The cleanup pass may follow empty ones, each three for a plane. */
    const uint32_t passes = take_passes(bits);
    const uint32_t planes = missing + 1 + (passes - 1) / 3;
    const uint32_t length_bits =
        take_run(bits, 1, HX_J2K_LEAST_LENGTH_BITS) + hx_highest_bit(passes);
    const uint32_t size = length_bits <= 32 ? take_bits(bits, length_bits) : 0;
    if (planes <= cell->band->planes && !bits->bytes->overrun && passes % 3 != 1) {
        return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED,
                       "JPEG 2000 with refinement passes is not supported");
    }
    if (planes > cell->band->planes || size < 2 || size > HX_HT_LONGEST_SEGMENT) {
        return damaged(error);
    }
    cell->first[(size_t)y * cell->band->columns + x] =
        (hx_j2k_segment){.size = (uint16_t)size, .planes = (uint8_t)planes};
    return HEXR_OK;
}

static hexr_status read_cell(header_bits *bits, const hx_j2k_cell *cell, node *tree,
                             hexr_error *error)
{
    memset(tree, 0, hx_j2k_tree_size((size_t)cell->columns * cell->rows) * sizeof *tree);
    for (uint32_t y = 0; y < cell->rows; y++) {
        for (uint32_t x = 0; x < cell->columns; x++) {
            HX_TRY(read_block(bits, cell, x, y, tree, error));
        }
    }
    return HEXR_OK;
}

static void take_segments(hx_cursor *part, const uint8_t *base, const hx_j2k_cell *cell)
{
    for (size_t y = 0; y < cell->rows; y++) {
        hx_j2k_segment *row = cell->first + y * cell->band->columns;
        for (size_t x = 0; x < cell->columns; x++) {
            row[x].offset = (uint32_t)(part->at - base);
            (void)hx_take(part, row[x].size);
        }
    }
}

static hexr_status read_packet(hx_cursor *part, const uint8_t *base, const hx_j2k_image *image,
                               const hx_j2k_packet *packet, node *tree, hexr_error *error)
{
    if (image->packet_starts && hx_j2k_next_is(part, HX_J2K_SOP)) {
        (void)hx_take(part, 6);
    }
    header_bits bits = {.bytes = part};
    hx_j2k_cell cells[3];
    const size_t count = take_bit(&bits) ? hx_j2k_find_cells(image, packet, cells) : 0;
    for (size_t i = 0; i < count; i++) {
        HX_TRY(read_cell(&bits, &cells[i], tree, error));
    }
    if (bits.byte == 0xFF) {
        (void)hx_take8(part);
    }
    if (image->header_ends && hx_j2k_take16(part) != HX_J2K_EPH) {
        return damaged(error);
    }
    for (size_t i = 0; i < count; i++) {
        take_segments(part, base, &cells[i]);
    }
    return part->overrun ? damaged(error) : HEXR_OK;
}

/* Sets *part to the packets of the next tile-part. */
static hexr_status open_part(hx_cursor *cursor, hx_cursor *part, hexr_error *error)
{
    const uint32_t start = hx_j2k_take16(cursor);
    hx_cursor body = hx_j2k_take_body(cursor);
    const uint32_t tile = hx_j2k_take16(&body);
    const uint64_t size = hx_j2k_take32(&body);
    /* Without a size, it runs to the end of the codestream. */
    *part = hx_j2k_take_part(cursor, size > 0 ? size - HX_J2K_SOT_SIZE : cursor->left - 2);
    while (hx_j2k_next_is(part, HX_J2K_COM) || hx_j2k_next_is(part, HX_J2K_PLT)) {
        (void)hx_j2k_take16(part);
        (void)hx_j2k_take_body(part);
    }
    const uint32_t marker = hx_j2k_take16(part);
    if (start != HX_J2K_SOT || body.left != 2 || tile != 0 || marker < 0xFF00) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT, "a JPEG 2000 tile-part is missing or damaged");
    }
    if (marker != HX_J2K_SOD) {
        return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED,
                       "the JPEG 2000 marker %04X is not supported in a tile-part",
                       (unsigned)marker);
    }
    return HEXR_OK;
}

hexr_status hx_j2k_read_packets(hx_scratch *scratch, hx_cursor *cursor, const uint8_t *base,
                                const hx_j2k_image *image, hexr_error *error)
{
    node *tree =
        hx_scratch_take(scratch, hx_j2k_tree_size(image->most_blocks), sizeof *tree, error);
    if (tree == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    hx_cursor part = {0};
    for (size_t i = 0; i < image->packet_count; i++) {
        while (part.left == 0) {
            HX_TRY(open_part(cursor, &part, error));
        }
        HX_TRY(read_packet(&part, base, image, &image->packets[i], tree, error));
    }
    /* Bytes left over mean that the headers were not read as they were written. */
    const bool ends = hx_j2k_next_is(cursor, HX_J2K_EOC) || hx_j2k_next_is(cursor, HX_J2K_SOT);
    return part.left > 0 || !ends ? damaged(error) : HEXR_OK;
}
