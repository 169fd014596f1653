/* The RLE compression. */
#include "codec/rle.h"

#include "base/bytes.h"

enum { SHORTEST_REPEAT = 3, LONGEST_REPEAT = 128, LONGEST_LITERAL = 127, STRIDE = 32 };

#define EVERY_BYTE UINT64_C(0x0101010101010101)

/* Packets are short, so copying whole strides and running over beats an exact copy. */
static inline void copy_over(uint8_t *to, const uint8_t *from, size_t size)
{
    size_t done = 0;
    do {
        memcpy(to + done, from + done, STRIDE);
        done += STRIDE;
    } while (done < size);
}

static inline void fill_over(uint8_t *to, uint8_t byte, size_t size)
{
    size_t done = 0;
    do {
        memset(to + done, byte, STRIDE);
        done += STRIDE;
    } while (done < size);
}

/* How many bytes come before three equal ones; `most` or more if none start that early. */
static inline size_t literal_length(const uint8_t *in, size_t most)
{
    for (size_t i = 0; i < most; i += 8) {
        const uint64_t bytes = hx_load64(in + i);
        const uint64_t changes = (bytes ^ hx_load64(in + i + 1)) | (bytes ^ hx_load64(in + i + 2));
        /* The lowest bit of this is in the first byte that is zero. */
        const uint64_t zeros = (changes - EVERY_BYTE) & ~changes & EVERY_BYTE << 7;
        if (zeros != 0) {
            return i + hx_trailing_zeros(zeros) / 8;
        }
    }
    return most;
}

/* How many bytes equal the first; `most` or more if that many do. */
static inline size_t repeat_length(const uint8_t *in, size_t most)
{
    const uint64_t same = in[0] * EVERY_BYTE;
    for (size_t i = 0; i < most; i += 8) {
        const uint64_t changes = hx_load64(in + i) ^ same;
        if (changes != 0) {
            return i + hx_trailing_zeros(changes) / 8;
        }
    }
    return most;
}

size_t hx_rle_pack(const uint8_t *in, size_t size, uint8_t *out, size_t capacity)
{
    size_t made = 0;
    while (size > 0) {
        size_t most = HX_MIN(size, LONGEST_LITERAL);
        size_t length = literal_length(in, most);
        /* Equal bytes that reach into the padding do not count. */
        if (length > most || length + SHORTEST_REPEAT > size) {
            length = most;
        }
        const size_t packet = length > 0 ? 1 + length : 2;
        if (packet > capacity - made) {
            return 0;
        }
        if (length > 0) {
            out[made] = (uint8_t)-length;
            copy_over(out + made + 1, in, length);
        } else {
            most = HX_MIN(size, LONGEST_REPEAT);
            length = repeat_length(in, most);
            length = HX_MIN(length, most);
            out[made] = (uint8_t)(length - 1);
            out[made + 1] = in[0];
        }
        made += packet;
        in += length;
        size -= length;
    }
    return made;
}

hexr_status hx_rle_unpack(const uint8_t *in, size_t in_size, uint8_t *out, size_t out_size,
                          hexr_error *error)
{
    hx_cursor cursor = hx_cursor_over(in, in_size);
    size_t made = 0;
    while (cursor.left > 0) {
        const size_t head = hx_take8(&cursor);
        const bool literal = head >= LONGEST_REPEAT;
        const size_t length = literal ? 256 - head : head + 1;
        const uint8_t *bytes = hx_take(&cursor, literal ? length : 1);
        if (bytes == NULL) {
            return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the last RLE packet is cut short");
        }
        if (length > out_size - made) {
            return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the RLE packets give more than %zu bytes",
                           out_size);
        }
        if (literal) {
            copy_over(out + made, bytes, length);
        } else {
            fill_over(out + made, *bytes, length);
        }
        made += length;
    }
    if (made < out_size) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the RLE packets give only %zu of %zu bytes",
                       made, out_size);
    }
    return HEXR_OK;
}

/* Always gives more than `size` bytes. */
static size_t pack_as_literals(const uint8_t *in, size_t size, uint8_t *out)
{
    size_t made = 0;
    for (size_t done = 0; done < size; done += LONGEST_LITERAL) {
        const size_t length = HX_MIN(size - done, LONGEST_LITERAL);
        out[made++] = (uint8_t)(256 - length);
        memcpy(out + made, in + done, length);
        made += length;
    }
    return made;
}

static hexr_status encode(hx_scratch *scratch, const hx_encode_job *job, size_t *payload_size,
                          hexr_error *error)
{
    (void)scratch;
    (void)error;
    const size_t size = job->block.size;
    const size_t capacity = size - 1 + job->slack;
    *payload_size = hx_rle_pack(job->raw, size, job->payload, capacity);
    if (*payload_size == size) {
        *payload_size =
            hx_rle_bound(size) <= capacity ? pack_as_literals(job->raw, size, job->payload) : 0;
    }
    return HEXR_OK;
}

static hexr_status decode(hx_scratch *scratch, const hx_decode_job *jobs, size_t count,
                          hexr_error *error)
{
    (void)scratch;
    for (const hx_decode_job *job = jobs; job < jobs + count; job++) {
        HX_TRY(hx_rle_unpack(job->payload, job->payload_size, job->raw, job->block.size, error));
    }
    return HEXR_OK;
}

const hx_codec hx_rle_codec = {
    .info = {.name = "rle", .lines = 1, .supported = true, .deep = true},
    .greatest_ratio = LONGEST_REPEAT / 2,
    .batch = 1,
    .filtered = true,
    .encode = encode,
    .decode = decode,
};
