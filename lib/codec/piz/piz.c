/* The PIZ compression: the block's 16-bit words, channel by channel, are ranked,
 * put through a wavelet and Huffman-coded.
 *
 * A payload is the 16-bit indices of the bitmap's first and last stored byte,
 * those bytes, the 32-bit size of the Huffman block, and that block. */
#include "base/bytes.h"
#include "codec/huffman/huffman.h"
#include "codec/piz/ranks.h"
#include "codec/piz/wavelet.h"

enum { EXTENT_BYTES = 4, SIZE_BYTES = 4 };

static hexr_status transform(hx_scratch *scratch, const hx_encode_job *job, const hx_bitmap *extent,
                             uint16_t *words, hexr_error *error)
{
    const hx_raw_plane *planes = hx_find_planes(scratch, &job->block, error);
    uint16_t *ranks = hx_scratch_take(scratch, HX_WORD_VALUES, sizeof *ranks, error);
    if (planes == NULL || ranks == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    const uint16_t highest =
        hx_rank_values(job->raw, job->block.size / 2, extent, job->payload + EXTENT_BYTES, ranks);
    for (const hx_raw_plane *plane = planes; plane < planes + job->block.channel_count; plane++) {
        const size_t row_words = hx_plane_row_bytes(plane) / 2;
        for (size_t y = 0; y < plane->height; y++) {
            hx_map_words(words + y * row_words, job->raw + plane->rows[y], row_words, ranks);
        }
        hx_wavelet_apply(hx_wavelet_for(highest, false), words, plane);
        words += plane->height * row_words;
    }
    return HEXR_OK;
}

static hexr_status encode(hx_scratch *scratch, const hx_encode_job *job, size_t *payload_size,
                          hexr_error *error)
{
    const size_t count = job->block.size / 2;
    const hx_bitmap extent = hx_bitmap_extent(job->raw, count);
    const size_t front = EXTENT_BYTES + extent.size + SIZE_BYTES;
    *payload_size = 0;
    if (front >= job->block.size) {
        return HEXR_OK;
    }
    uint16_t *words = hx_scratch_take(scratch, count, sizeof *words, error);
    if (words == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    HX_TRY(transform(scratch, job, &extent, words, error));
    size_t size = 0;
    HX_TRY(hx_huffman_encode(scratch, words, count, job->payload + front,
                             job->block.size - 1 - front, &size, error));
    if (size > 0) {
        const size_t last = extent.size > 0 ? extent.first + extent.size - 1 : 0;
        hx_store16(job->payload, (uint16_t)extent.first);
        hx_store16(job->payload + 2, (uint16_t)last);
        hx_store32(job->payload + front - SIZE_BYTES, (uint32_t)size);
        *payload_size = front + size;
    }
    return HEXR_OK;
}

static hexr_status split_payload(const hx_decode_job *job, hx_bitmap *bitmap, hx_cursor *coded,
                                 hexr_error *error)
{
    hx_cursor cursor = hx_cursor_over(job->payload, job->payload_size);
    const size_t first = hx_take16(&cursor);
    const size_t last = hx_take16(&cursor);
    if (last >= HX_BITMAP_BYTES) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the PIZ bitmap ends at byte %zu of only %d",
                       last, HX_BITMAP_BYTES);
    }
    *bitmap = (hx_bitmap){.first = first, .size = first <= last ? last - first + 1 : 0};
    bitmap->bytes = hx_take(&cursor, bitmap->size);
    if (cursor.overrun) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the PIZ bitmap is cut short");
    }
    const uint32_t size = hx_take32(&cursor);
    *coded = hx_cursor_over(hx_take(&cursor, size), size);
    if (cursor.overrun) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the PIZ Huffman block is cut short");
    }
    return HEXR_OK;
}

static hexr_status restore(hx_scratch *scratch, const hx_decode_job *job, const hx_bitmap *bitmap,
                           uint16_t *words, hexr_error *error)
{
    const hx_raw_plane *planes = hx_find_planes(scratch, &job->block, error);
    uint16_t *values = hx_scratch_take(scratch, 8 * bitmap->size + 2, sizeof *values, error);
    if (planes == NULL || values == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    const uint16_t highest = hx_list_values(bitmap, values);
    /* Only damage gives a rank above the highest. It stands for zero, as in OpenEXR. */
    const uint16_t beyond = (uint16_t)HX_MIN(highest + 1, UINT16_MAX);
    for (const hx_raw_plane *plane = planes; plane < planes + job->block.channel_count; plane++) {
        const size_t row_words = hx_plane_row_bytes(plane) / 2;
        hx_wavelet_apply(hx_wavelet_for(highest, true), words, plane);
        for (size_t y = 0; y < plane->height; y++, words += row_words) {
            hx_clamp_words(words, row_words, beyond);
            hx_map_words(job->raw + plane->rows[y], words, row_words, values);
        }
    }
    return HEXR_OK;
}

static hexr_status decode(hx_scratch *scratch, const hx_decode_job *jobs, size_t count,
                          hexr_error *error)
{
    (void)count; /* the batch is 1 */
    const hx_decode_job *job = jobs;
    hx_bitmap bitmap;
    hx_cursor coded;
    HX_TRY(split_payload(job, &bitmap, &coded, error));
    const size_t word_count = job->block.size / 2;
    uint16_t *words = hx_scratch_take(scratch, word_count, sizeof *words, error);
    if (words == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    HX_TRY(hx_huffman_decode_block(scratch, coded.at, coded.left, words, word_count, error));
    return restore(scratch, job, &bitmap, words, error);
}

const hx_codec hx_piz_codec = {
    .info = {.name = "piz", .lines = 32, .supported = true},
    .greatest_ratio = 454, /* at best, 9 bits stand for a run of 255 words */
    .batch = 1,
    .encode = encode,
    .decode = decode,
};
