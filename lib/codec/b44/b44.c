/* The B44 and B44A compressions: channel after channel, halves in blocks of
 * 4 x 4 and 32-bit samples as they are. Blocks at the right and bottom edges are
 * filled up with the last column and row. */
#include "base/bytes.h"
#include "codec/b44/blocks.h"
#include "codec/b44/curve.h"
#include "codec/planes.h"
#include "codec/predict.h"

typedef struct packer {
    hx_b44_pack_fn *kernel;
    uint8_t *out; /* passes `end` when the payload is too large */
    const uint8_t *end;
    uint8_t *mapped; /* four rows of the chunk's width, once a channel needs the curve */
} packer;

typedef struct unpacker {
    hx_b44_unpack_fn *kernel;
    const uint8_t *in; /* passes `end` when the payload is cut short */
    const uint8_t *end;
    uint8_t *spare; /* takes the rows that blocks have below the plane */
} unpacker;

static void pack_strip(packer *to, const uint8_t *const rows[HX_B44_SIDE], size_t width,
                       hx_b44_packing how)
{
    const size_t whole = width / HX_B44_SIDE;
    to->out = to->kernel(to->out, to->end, rows, whole, how);
    if (width % HX_B44_SIDE == 0) {
        return;
    }
    uint8_t edge[HX_B44_SIDE][HX_B44_ROW_BYTES];
    for (size_t y = 0; y < HX_B44_SIDE; y++) {
        for (size_t x = 0; x < HX_B44_SIDE; x++) {
            memcpy(&edge[y][2 * x], rows[y] + 2 * HX_MIN(whole * HX_B44_SIDE + x, width - 1), 2);
        }
    }
    const uint8_t *const edge_rows[] = {edge[0], edge[1], edge[2], edge[3]};
    to->out = to->kernel(to->out, to->end, edge_rows, 1, how);
}

static void pack_halves(packer *to, const uint8_t *raw, const hx_raw_plane *plane,
                        hx_b44_packing how)
{
    for (size_t top = 0; top < plane->height; top += HX_B44_SIDE) {
        const uint8_t *rows[HX_B44_SIDE];
        for (size_t y = 0; y < HX_B44_SIDE; y++) {
            rows[y] = raw + plane->rows[HX_MIN(top + y, plane->height - 1)];
            if (how.exact_first) {
                uint8_t *mapped = to->mapped + y * hx_plane_row_bytes(plane);
                hx_map_words(mapped, rows[y], plane->width, hx_b44_exponentials());
                rows[y] = mapped;
            }
        }
        pack_strip(to, rows, plane->width, how);
    }
}

static bool pack_verbatim(packer *to, const uint8_t *raw, const hx_raw_plane *plane)
{
    const size_t row_bytes = hx_plane_row_bytes(plane);
    if (row_bytes * plane->height > (size_t)(to->end - to->out)) {
        return false;
    }
    for (size_t y = 0; y < plane->height; y++, to->out += row_bytes) {
        memcpy(to->out, raw + plane->rows[y], row_bytes);
    }
    return true;
}

/* Room for `count` rows of the widest half channel. */
static uint8_t *take_rows(hx_scratch *scratch, const hx_block *block, size_t count,
                          hexr_error *error)
{
    return hx_scratch_take(scratch, HX_MIN(2 * (uint64_t)block->box.width, block->size), count,
                           error);
}

static bool has_halves(const hx_block *block)
{
    for (size_t c = 0; c < block->channel_count; c++) {
        if (block->channels[c].type == HEXR_HALF) {
            return true;
        }
    }
    return false;
}

static hexr_status encode(hx_scratch *scratch, const hx_encode_job *job, bool flat_blocks,
                          size_t *payload_size, hexr_error *error)
{
    const hx_block *block = &job->block;
    if (!has_halves(block)) {
        *payload_size = 0;
        return HEXR_OK;
    }
    const hx_raw_plane *planes = hx_find_planes(scratch, block, error);
    packer to = {hx_b44_best()->pack, job->payload, job->payload + block->size - 1,
                 take_rows(scratch, block, HX_B44_SIDE, error)};
    if (planes == NULL || to.mapped == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    bool fits = true;
    for (size_t c = 0; c < block->channel_count && fits; c++) {
        const hexr_channel *channel = &block->channels[c];
        if (channel->type == HEXR_HALF) {
            pack_halves(&to, job->raw, &planes[c],
                        (hx_b44_packing){flat_blocks, channel->perceptually_linear});
            fits = to.out <= to.end;
        } else {
            fits = pack_verbatim(&to, job->raw, &planes[c]);
        }
    }
    *payload_size = fits ? (size_t)(to.out - job->payload) : 0;
    return HEXR_OK;
}

static hexr_status encode_b44(hx_scratch *scratch, const hx_encode_job *job, size_t *payload_size,
                              hexr_error *error)
{
    return encode(scratch, job, false, payload_size, error);
}

static hexr_status encode_b44a(hx_scratch *scratch, const hx_encode_job *job, size_t *payload_size,
                               hexr_error *error)
{
    return encode(scratch, job, true, payload_size, error);
}

static void unpack_strip(unpacker *from, uint8_t *const rows[HX_B44_SIDE], size_t width)
{
    const size_t whole = width / HX_B44_SIDE;
    from->in = from->kernel(from->in, from->end, rows, whole);
    if (width % HX_B44_SIDE == 0) {
        return;
    }
    uint8_t edge[HX_B44_SIDE][HX_B44_ROW_BYTES] = {0};
    uint8_t *const edge_rows[] = {edge[0], edge[1], edge[2], edge[3]};
    from->in = from->kernel(from->in, from->end, edge_rows, 1);
    for (size_t y = 0; y < HX_B44_SIDE; y++) {
        memcpy(rows[y] + whole * HX_B44_ROW_BYTES, edge[y], 2 * (width % HX_B44_SIDE));
    }
}

static bool unpack_halves(unpacker *from, uint8_t *raw, const hx_raw_plane *plane, bool curved)
{
    for (size_t top = 0; top < plane->height; top += HX_B44_SIDE) {
        const size_t inside = HX_MIN(plane->height - top, HX_B44_SIDE);
        uint8_t *rows[HX_B44_SIDE];
        for (size_t y = 0; y < HX_B44_SIDE; y++) {
            rows[y] = y < inside ? raw + plane->rows[top + y] : from->spare;
        }
        unpack_strip(from, rows, plane->width);
        if (from->in > from->end) {
            return false;
        }
        for (size_t y = 0; curved && y < inside; y++) {
            hx_map_words(rows[y], rows[y], plane->width, hx_b44_logarithms());
        }
    }
    return true;
}

static bool unpack_verbatim(unpacker *from, uint8_t *raw, const hx_raw_plane *plane)
{
    const size_t row_bytes = hx_plane_row_bytes(plane);
    if (row_bytes * plane->height > (size_t)(from->end - from->in)) {
        return false;
    }
    for (size_t y = 0; y < plane->height; y++, from->in += row_bytes) {
        memcpy(raw + plane->rows[y], from->in, row_bytes);
    }
    return true;
}

/* Bytes left over at the end are ignored, as OpenEXR ignores them. */
static hexr_status decode(hx_scratch *scratch, const hx_decode_job *jobs, size_t count,
                          hexr_error *error)
{
    (void)count; /* the batch is 1 */
    const hx_decode_job *job = jobs;
    const hx_block *block = &job->block;
    const hx_raw_plane *planes = hx_find_planes(scratch, block, error);
    unpacker from = {hx_b44_best()->unpack, job->payload, job->payload + job->payload_size,
                     take_rows(scratch, block, 1, error)};
    if (planes == NULL || from.spare == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    for (size_t c = 0; c < block->channel_count; c++) {
        const hexr_channel *channel = &block->channels[c];
        const bool whole =
            channel->type == HEXR_HALF
                ? unpack_halves(&from, job->raw, &planes[c], channel->perceptually_linear)
                : unpack_verbatim(&from, job->raw, &planes[c]);
        if (!whole) {
            return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the B44 data is cut short in channel \"%s\"",
                           channel->name);
        }
    }
    return HEXR_OK;
}

static hx_loss loss(const hexr_channel *channel)
{
    return channel->type == HEXR_HALF ? HX_LOSS_RANGE : HX_LOSS_NONE;
}

/* Flat blocks, 3 bytes for 32, are read under either name. */
enum { GREATEST_RATIO = 11 };

const hx_codec hx_b44_codec = {
    .info = {.name = "b44", .lines = 32, .supported = true, .lossy = true},
    .greatest_ratio = GREATEST_RATIO,
    .batch = 1,
    .loss = loss,
    .predict = hx_predict_b44,
    .encode = encode_b44,
    .decode = decode,
};

const hx_codec hx_b44a_codec = {
    .info = {.name = "b44a", .lines = 32, .supported = true, .lossy = true},
    .greatest_ratio = GREATEST_RATIO,
    .batch = 1,
    .loss = loss,
    .predict = hx_predict_b44,
    .encode = encode_b44a,
    .decode = decode,
};
