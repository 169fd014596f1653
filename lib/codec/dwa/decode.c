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
_Static_assert(HX_LARGEST_BATCH <= HX_HUFFMAN_BATCH, "a batch's AC words are decoded together");

static const char *const section_names[HX_DWA_SECTIONS] = {"unknown", "AC", "DC", "RLE"};

typedef struct chunk {
    hx_dwa_header header;
    hx_dwa_plan plan;
    hx_inflate_job sections[HX_DWA_SECTIONS]; /* each as stored, and out of its entropy coder */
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

/* One buffer serves all four sections, or a batch would use up the scratch's. */
static hexr_status make_room(hx_scratch *scratch, chunk *out, hexr_error *error)
{
    const hx_dwa_header *header = &out->header;
    const uint64_t sizes[HX_DWA_SECTIONS] = {
        header->unknown_size, header->ac_count * sizeof(uint16_t),
        header->dc_count * sizeof(uint16_t), header->packets_size};
    uint64_t total = 0;
    for (size_t i = 0; i < HX_DWA_SECTIONS; i++) {
        if (sizes[i] > 0 && out->sections[i].in_size == 0) {
            return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the DWA %s section is missing",
                           section_names[i]);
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

/* Runs the entropy decoders on the same section of all the chunks at once. */
static hexr_status expand_section(hx_scratch *scratch, const chunk *chunks, size_t count,
                                  size_t section, hexr_error *error)
{
    hx_inflate_job streams[HX_LARGEST_BATCH];
    hx_huffman_job blocks[HX_LARGEST_BATCH];
    size_t stream_count = 0;
    size_t block_count = 0;
    for (size_t i = 0; i < count; i++) {
        const hx_inflate_job *job = &chunks[i].sections[section];
        if (job->out_size == 0) {
            continue;
        }
        if (section == HX_DWA_SECTION_AC && chunks[i].header.ac_method == HX_DWA_AC_HUFFMAN) {
            blocks[block_count++] = (hx_huffman_job){job->in, job->in_size, (uint16_t *)job->out,
                                                     job->out_size / sizeof(uint16_t)};
        } else {
            streams[stream_count++] = *job;
        }
    }
    if (stream_count > 0) {
        HX_TRY(hx_inflate(scratch, streams, stream_count, error));
    }
    return block_count > 0 ? hx_huffman_decode(scratch, blocks, block_count, error) : HEXR_OK;
}

static hexr_status assemble(hx_scratch *scratch, const chunk *in, uint8_t *raw, hexr_error *error)
{
    const hx_dwa_plan *plan = &in->plan;
    const hx_inflate_job *sections = in->sections;
    const size_t mark = hx_scratch_mark(scratch);
    uint8_t *rle = hx_scratch_take(scratch, plan->rle_size, 1, error);
    uint16_t *dc = hx_scratch_take(scratch, plan->block_count, sizeof *dc, error);
    if (rle == NULL || dc == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    if (plan->rle_size > 0) {
        const hx_inflate_job *packets = &sections[HX_DWA_SECTION_RLE];
        HX_TRY(
            in_section(hx_rle_unpack(packets->out, packets->out_size, rle, plan->rle_size, error),
                       HX_DWA_SECTION_RLE, error));
    }
    hx_dwa_scatter_lossless(plan, sections[HX_DWA_SECTION_UNKNOWN].out, rle, raw);
    if (plan->block_count > 0) {
        hx_unfilter((uint8_t *)dc, sections[HX_DWA_SECTION_DC].out, plan->block_count * sizeof *dc);
        HX_TRY(hx_dwa_decode_units(plan, dc, (uint16_t *)sections[HX_DWA_SECTION_AC].out,
                                   (size_t)in->header.ac_count, raw, error));
    }
    hx_scratch_rewind(scratch, mark);
    return HEXR_OK;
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
        HX_TRY(in_section(expand_section(scratch, chunks, count, section, error), section, error));
    }
    for (size_t i = 0; i < count; i++) {
        HX_TRY(assemble(scratch, &chunks[i], jobs[i].raw, error));
    }
    hx_scratch_rewind(scratch, mark);
    return HEXR_OK;
}
