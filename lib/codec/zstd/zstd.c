/* ZSTD: a prefix, and the chunk's byte planes as one Zstandard frame. */
#include "base/bytes.h"
#include "codec/zstd/frame.h"
#include "codec/zstd/sections.h"

#include <inttypes.h>
#include <string.h>

/* At best, a Zstandard block of 4 bytes repeats one byte 128 Ki times. */
enum { GREATEST_RATIO = (128 << 10) / 4 };

#if HX_HAVE_ZSTD
/* The prefix: these 8 bytes, a version and flags of 4 bytes each, and the frame's size in 8. */
static const uint8_t signature[8] = {'z', 's', 't', 'd', '-', 'e', 'x', 'r'};
enum { PREFIX_SIZE = 24, VERSION_WITHOUT_FLAGS = 1, VERSION_WITH_FLAGS = 2, FLAG_DIFFERENCES = 1 };

static hexr_status take_sections(hx_scratch *scratch, const hx_block *block, hx_sections *sections,
                                 uint8_t **bytes, hexr_error *error)
{
    if (!hx_sections_plan(block, sections)) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT,
                       "the table's samples do not add up to the size of the ZSTD chunk");
    }
    *bytes = hx_scratch_take(scratch, sections->size, 1, error);
    return *bytes != NULL ? HEXR_OK : HEXR_ERROR_MEMORY;
}

static hexr_status encode(hx_scratch *scratch, const hx_encode_job *job, size_t *payload_size,
                          hexr_error *error)
{
    *payload_size = 0;
    if (job->block.size <= PREFIX_SIZE + 1) {
        return HEXR_OK;
    }
    hx_sections sections;
    uint8_t *bytes = NULL;
    HX_TRY(take_sections(scratch, &job->block, &sections, &bytes, error));
    /* As OpenEXR chooses. */
    const bool differences = !job->block.deep;
    hx_sections_make(&job->block, &sections, differences, job->raw, bytes);

    size_t ends[HX_MOST_PLANES];
    const size_t planes = hx_sections_plane_ends(&sections, ends);
    size_t frame_size = 0;
    HX_TRY(hx_zstd_compress(scratch, job->effort, bytes, ends, planes, job->payload + PREFIX_SIZE,
                            job->block.size - 1 - PREFIX_SIZE, &frame_size, error));
    memcpy(job->payload, signature, sizeof signature);
    hx_store32(job->payload + 8, differences ? VERSION_WITH_FLAGS : VERSION_WITHOUT_FLAGS);
    hx_store32(job->payload + 12, differences ? FLAG_DIFFERENCES : 0);
    hx_store64(job->payload + 16, frame_size);
    *payload_size = frame_size > 0 ? PREFIX_SIZE + frame_size : 0;
    return HEXR_OK;
}

static hexr_status read_prefix(const hx_decode_job *job, bool *differences, hexr_error *error)
{
    if (job->payload_size < PREFIX_SIZE || memcmp(job->payload, signature, sizeof signature) != 0) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the ZSTD chunk lacks its \"zstd-exr\" prefix");
    }
    hx_cursor cursor =
        hx_cursor_over(job->payload + sizeof signature, PREFIX_SIZE - sizeof signature);
    const uint32_t version = hx_take32(&cursor);
    const uint32_t flags = hx_take32(&cursor);
    if (!(version == VERSION_WITHOUT_FLAGS && flags == 0) &&
        !(version == VERSION_WITH_FLAGS && flags <= FLAG_DIFFERENCES)) {
        return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED,
                       "the ZSTD chunk has an unknown layout: version %" PRIu32 ", flags %" PRIu32,
                       version, flags);
    }
    if (hx_take64(&cursor) != job->payload_size - PREFIX_SIZE) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the ZSTD chunk is not as long as it says");
    }
    *differences = flags == FLAG_DIFFERENCES;
    return HEXR_OK;
}

static hexr_status decode(hx_scratch *scratch, const hx_decode_job *job, size_t count,
                          hexr_error *error)
{
    (void)count;
    bool differences = false;
    HX_TRY(read_prefix(job, &differences, error));
    hx_sections sections;
    uint8_t *bytes = NULL;
    HX_TRY(take_sections(scratch, &job->block, &sections, &bytes, error));
    HX_TRY(hx_zstd_decompress(scratch, job->payload + PREFIX_SIZE, job->payload_size - PREFIX_SIZE,
                              bytes, sections.size, error));
    if (!hx_sections_undo(&job->block, &sections, differences, bytes, job->raw)) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT, "a section of the ZSTD chunk has the wrong size");
    }
    return HEXR_OK;
}
#endif

const hx_codec hx_zstd_codec = {
    .info = {.name = "zstd", .lines = 1, .supported = HX_HAVE_ZSTD, .deep = true},
    .greatest_ratio = GREATEST_RATIO,
    .batch = 1,
#if HX_HAVE_ZSTD
    .encode = encode,
    .decode = decode,
#endif
};
