/* Decoding DWA chunks: checking their headers and unpacking their sections. */
#include "codec/dwa/dwa.h"

#include "codec/dwa/chunk.h"
#include "codec/dwa/lossless.h"
#include "codec/dwa/units.h"
#include "codec/filter.h"
#include "codec/huffman/huffman.h"
#include "codec/rle.h"
#include "deflate/inflate.h"

_Static_assert(HX_LARGEST_BATCH <= HX_INFLATE_BATCH, "a batch's sections are inflated together");

static const char *const section_names[HX_DWA_SECTIONS] = {"unknown", "AC", "DC", "RLE"};

typedef struct chunk {
    hx_dwa_header header;
    hx_dwa_plan plan;
    hx_inflate_job sections[HX_DWA_SECTIONS]; /* `out_size` is 0 unless it is a zlib stream */
} chunk;

static hexr_status read_layout(hx_scratch *scratch, const hx_decode_job *job, chunk *out,
                               hexr_error *error)
{
    hx_cursor cursor = hx_cursor_over(job->payload, job->payload_size);
    const uint8_t *header = hx_take(&cursor, sizeof out->header);
    if (header == NULL) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT, "%zu bytes are too few for a DWA header",
                       job->payload_size);
    }
    memcpy(&out->header, header, sizeof out->header);
    if (out->header.version > HX_DWA_VERSION) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the DWA version is %llu; the newest is %d",
                       (unsigned long long)out->header.version, HX_DWA_VERSION);
    }
    hx_dwa_rules rules = hx_dwa_legacy_rules();
    if (out->header.version == HX_DWA_VERSION) {
        HX_TRY(hx_dwa_read_rules(scratch, &cursor, &rules, error));
    }
    /* Many real files have a spare byte after the last section. */
    for (size_t i = 0; i < HX_DWA_SECTIONS; i++) {
        const uint64_t size = out->header.stored_sizes[i];
        out->sections[i] = (hx_inflate_job){.in = hx_take(&cursor, size), .in_size = (size_t)size};
        if (cursor.overrun) {
            return HX_FAIL(error, HEXR_ERROR_CORRUPT,
                           "the DWA %s section runs past the end of the chunk", section_names[i]);
        }
    }
    return hx_dwa_make_plan(scratch, &job->block, rules, &out->plan, error);
}

/* Holds what the header claims against what the channels call for. */
static hexr_status check_amounts(const hx_dwa_header *header, const hx_dwa_plan *plan,
                                 hexr_error *error)
{
    const uint64_t blocks = plan->block_count;
    const struct {
        const char *what;
        uint64_t claimed, least, most;
    } amounts[] = {
        {"bytes of unknown channels", header->unknown_size, plan->unknown_size, plan->unknown_size},
        {"bytes of RLE channels", header->rle_size, plan->rle_size, plan->rle_size},
        {"bytes of RLE packets", header->packets_size, plan->rle_size > 0, 2 * plan->rle_size},
        {"DC words", header->dc_count, blocks, blocks},
        {"AC words", header->ac_count, blocks, HX_DWA_BLOCK_WORDS * blocks},
    };
    for (size_t i = 0; i < HX_COUNT(amounts); i++) {
        const bool too_few = amounts[i].claimed < amounts[i].least;
        if (too_few || amounts[i].claimed > amounts[i].most) {
            return HX_FAIL(error, HEXR_ERROR_CORRUPT,
                           "the DWA header claims %llu %s, but the channels need at %s %llu",
                           (unsigned long long)amounts[i].claimed, amounts[i].what,
                           too_few ? "least" : "most",
                           (unsigned long long)(too_few ? amounts[i].least : amounts[i].most));
        }
    }
    if (header->ac_count > 0 && header->ac_method > HX_DWA_AC_ZLIB) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the DWA AC section has the unknown coding %llu",
                       (unsigned long long)header->ac_method);
    }
    return HEXR_OK;
}

static uint64_t padded(uint64_t size)
{
    return (hx_ceil_div(size, HX_PADDING) + 1) * HX_PADDING;
}

/* One buffer takes all that is inflated, or a batch would use up the scratch's. */
static hexr_status make_room(hx_scratch *scratch, chunk *out, hexr_error *error)
{
    const hx_dwa_header *header = &out->header;
    uint64_t sizes[HX_DWA_SECTIONS] = {header->unknown_size, header->ac_count * sizeof(uint16_t),
                                       header->dc_count * sizeof(uint16_t), header->packets_size};
    uint64_t total = 0;
    for (size_t i = 0; i < HX_DWA_SECTIONS; i++) {
        if (sizes[i] > 0 && out->sections[i].in_size == 0) {
            return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the DWA %s section is missing",
                           section_names[i]);
        }
        if (i == HX_DWA_SECTION_AC && header->ac_method == HX_DWA_AC_HUFFMAN) {
            sizes[i] = 0;
        }
        total += padded(sizes[i]);
    }
    uint8_t *room = hx_scratch_take(scratch, total, 1, error);
    if (room == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    for (size_t i = 0; i < HX_DWA_SECTIONS; i++) {
        out->sections[i].out = room;
        out->sections[i].out_size = (size_t)sizes[i];
        room += padded(sizes[i]);
    }
    return HEXR_OK;
}

static hexr_status in_section(hexr_status status, size_t section, hexr_error *error)
{
    if (status == HEXR_ERROR_CORRUPT) {
        hx_error_prefix(error, "the DWA %s section", section_names[section]);
    }
    return status;
}

/* Inflates the same section of all the chunks in lockstep. */
static hexr_status inflate_section(hx_scratch *scratch, const chunk *chunks, size_t count,
                                   size_t section, hexr_error *error)
{
    hx_inflate_job streams[HX_LARGEST_BATCH];
    size_t stream_count = 0;
    for (size_t i = 0; i < count; i++) {
        if (chunks[i].sections[section].out_size > 0) {
            streams[stream_count++] = chunks[i].sections[section];
        }
    }
    return stream_count > 0 ? hx_inflate(scratch, streams, stream_count, error) : HEXR_OK;
}

static hexr_status decode_lossless(hx_scratch *scratch, const chunk *in, uint8_t *raw,
                                   hexr_error *error)
{
    const size_t size = in->plan.rle_size;
    uint8_t *rle = hx_scratch_take(scratch, size, 1, error);
    if (rle == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    if (size > 0) {
        const hx_inflate_job *packets = &in->sections[HX_DWA_SECTION_RLE];
        HX_TRY(in_section(hx_rle_unpack(packets->out, packets->out_size, rle, size, error),
                          HX_DWA_SECTION_RLE, error));
    }
    hx_dwa_scatter_lossless(&in->plan, in->sections[HX_DWA_SECTION_UNKNOWN].out, rle, raw);
    return HEXR_OK;
}

static hexr_status decode_lossy(hx_scratch *scratch, const chunk *in, uint8_t *raw,
                                hexr_error *error)
{
    const size_t dc_count = in->plan.block_count;
    if (dc_count == 0) {
        return HEXR_OK;
    }
    const hx_inflate_job *section = &in->sections[HX_DWA_SECTION_AC];
    const bool huffman = in->header.ac_method == HX_DWA_AC_HUFFMAN;
    uint16_t *ac = huffman ? hx_scratch_take(scratch, in->header.ac_count, sizeof *ac, error)
                           : (uint16_t *)section->out;
    uint16_t *dc = hx_scratch_take(scratch, dc_count, sizeof *dc, error);
    if (dc == NULL || ac == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    const size_t ac_count = (size_t)in->header.ac_count;
    if (huffman) {
        HX_TRY(in_section(
            hx_huffman_decode_block(scratch, section->in, section->in_size, ac, ac_count, error),
            HX_DWA_SECTION_AC, error));
    }
    hx_unfilter((uint8_t *)dc, in->sections[HX_DWA_SECTION_DC].out, dc_count * sizeof *dc);
    return hx_dwa_decode_units(&in->plan, dc, ac, ac_count, raw, error);
}

hexr_status hx_dwa_decode(hx_scratch *scratch, const hx_decode_job *jobs, size_t count,
                          hexr_error *error)
{
    const size_t mark = hx_scratch_mark(scratch);
    chunk chunks[HX_LARGEST_BATCH];
    for (size_t i = 0; i < count; i++) {
        HX_TRY(read_layout(scratch, &jobs[i], &chunks[i], error));
        HX_TRY(check_amounts(&chunks[i].header, &chunks[i].plan, error));
        HX_TRY(make_room(scratch, &chunks[i], error));
    }
    for (size_t section = 0; section < HX_DWA_SECTIONS; section++) {
        HX_TRY(in_section(inflate_section(scratch, chunks, count, section, error), section, error));
    }
    const size_t shared = hx_scratch_mark(scratch);
    for (size_t i = 0; i < count; i++) {
        HX_TRY(decode_lossless(scratch, &chunks[i], jobs[i].raw, error));
        /* The AC words take over that buffer: both are large in a tall chunk. */
        hx_scratch_rewind(scratch, shared);
        HX_TRY(decode_lossy(scratch, &chunks[i], jobs[i].raw, error));
        hx_scratch_rewind(scratch, shared);
    }
    hx_scratch_rewind(scratch, mark);
    return HEXR_OK;
}
