/* Encoding a DWA chunk: choosing its rules and packing its sections. */
#include "codec/dwa/dwa.h"

#include "codec/dwa/chunk.h"
#include "codec/dwa/lossless.h"
#include "codec/dwa/units.h"
#include "codec/filter.h"
#include "codec/huffman/huffman.h"
#include "codec/rle.h"
#include "deflate/deflate.h"

/* Below this many AC words, the Huffman coder's table makes it larger than zlib: twice as large in
 * tiles of 16 x 16. Scanlines lose little, and never get zlib, which three.js cannot read. */
enum { FEWEST_HUFFMAN_WORDS = 4096 };

typedef struct chunk {
    const hx_encode_job *job;
    hx_dwa_header header;
    hx_dwa_plan plan;
    uint8_t *unknown, *rle;
    uint16_t *dc, *ac;
    size_t size; /* of the payload so far, which stays below that of the raw block */
    bool full;   /* a section did not fit */
} chunk;

/* Triplets that versions of OpenEXR would take in different orders are coded as
 * singles, and samples that the transform cannot carry are coded losslessly. */
static hexr_status choose_plan(hx_scratch *scratch, chunk *out, hexr_error *error)
{
    const hx_encode_job *job = out->job;
    const size_t mark = hx_scratch_mark(scratch);
    hx_dwa_style style = HX_DWA_TRIPLETS;
    for (;;) {
        hx_dwa_rule room[HX_DWA_CHOSEN_RULES];
        const hx_dwa_rules rules = hx_dwa_choose_rules(&job->block, job->exact, style, room);
        HX_TRY(hx_dwa_make_plan(scratch, &job->block, rules, &out->plan, error));
        if (style == HX_DWA_TRIPLETS && out->plan.ambiguous) {
            style = HX_DWA_SINGLES;
        } else if (!hx_dwa_units_fit(&out->plan, job->raw)) {
            style = HX_DWA_LOSSLESS;
        } else {
            uint8_t table[HX_DWA_CHOSEN_BYTES];
            const size_t table_size = hx_dwa_write_rules(rules, table);
            out->size = sizeof out->header + table_size;
            out->full = out->size >= job->block.size;
            if (!out->full) {
                memcpy(job->payload + sizeof out->header, table, table_size);
            }
            return HEXR_OK;
        }
        hx_scratch_rewind(scratch, mark);
    }
}

static hexr_status take_apart(hx_scratch *scratch, chunk *out, hexr_error *error)
{
    const hx_dwa_plan *plan = &out->plan;
    out->unknown = hx_scratch_take(scratch, plan->unknown_size, 1, error);
    out->rle = hx_scratch_take(scratch, plan->rle_size, 1, error);
    out->dc = hx_scratch_take(scratch, plan->block_count, sizeof *out->dc, error);
    out->ac =
        hx_scratch_take(scratch, plan->block_count, HX_DWA_BLOCK_WORDS * sizeof *out->ac, error);
    if (out->unknown == NULL || out->rle == NULL || out->dc == NULL || out->ac == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    hx_dwa_gather_lossless(plan, out->job->raw, out->unknown, out->rle);
    out->header.unknown_size = plan->unknown_size;
    out->header.rle_size = plan->rle_size;
    out->header.dc_count = plan->block_count;
    out->header.ac_count =
        hx_dwa_encode_units(plan, out->job->raw, out->job->dwa_level, out->dc, out->ac);
    return HEXR_OK;
}

static size_t room_left(const chunk *out)
{
    return out->job->block.size - 1 - out->size;
}

/* A size of 0 is a coder's way to say that the section did not fit. */
static void close_section(chunk *out, hx_dwa_section section, size_t size)
{
    out->header.stored_sizes[section] = size;
    out->size += size;
    out->full = size == 0;
}

static hexr_status deflate_section(hx_scratch *scratch, chunk *out, hx_dwa_section section,
                                   const hx_deflate_hints *hints, const void *bytes, size_t size,
                                   hexr_error *error)
{
    if (size > 0) {
        size_t stored = 0;
        HX_TRY(hx_deflate(scratch, out->job->effort, hints, bytes, size,
                          out->job->payload + out->size, room_left(out), &stored, error));
        close_section(out, section, stored);
    }
    return HEXR_OK;
}

static hexr_status put_unknown(hx_scratch *scratch, chunk *out, hexr_error *error)
{
    /* The likely matches are with the sample before and the one above. */
    hx_deflate_hints hints = {0};
    for (size_t i = 0; i < out->plan.plane_count && hints.distances[1] == 0; i++) {
        const hx_dwa_plane *plane = &out->plan.planes[i];
        if (plane->kind == HX_DWA_UNKNOWN) {
            hints.distances[0] = hexr_type_size(plane->channel->type);
            hints.distances[1] = hx_dwa_row_bytes(plane);
        }
    }
    return deflate_section(scratch, out, HX_DWA_SECTION_UNKNOWN, &hints, out->unknown,
                           out->plan.unknown_size, error);
}

static hexr_status put_ac(hx_scratch *scratch, chunk *out, hexr_error *error)
{
    const size_t count = (size_t)out->header.ac_count;
    const bool few = count == 0 || (out->job->block.tiled && count < FEWEST_HUFFMAN_WORDS);
    if (few || count > INT32_MAX) {
        out->header.ac_method = HX_DWA_AC_ZLIB;
        return deflate_section(scratch, out, HX_DWA_SECTION_AC, NULL, out->ac,
                               count * sizeof *out->ac, error);
    }
    size_t stored = 0;
    out->header.ac_method = HX_DWA_AC_HUFFMAN;
    HX_TRY(hx_huffman_encode(scratch, out->ac, count, out->job->payload + out->size, room_left(out),
                             &stored, error));
    close_section(out, HX_DWA_SECTION_AC, stored);
    return HEXR_OK;
}

static hexr_status put_dc(hx_scratch *scratch, chunk *out, hexr_error *error)
{
    const size_t count = out->plan.block_count;
    if (count == 0) {
        return HEXR_OK;
    }
    uint8_t *filtered = hx_scratch_take(scratch, count, sizeof *out->dc, error);
    if (filtered == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    hx_filter(filtered, (const uint8_t *)out->dc, count * sizeof *out->dc);
    const hx_deflate_hints hints = {.split = count,
                                    .distances = {(out->plan.units[0].planes[0]->width + 7) / 8}};
    return deflate_section(scratch, out, HX_DWA_SECTION_DC, &hints, filtered,
                           count * sizeof *out->dc, error);
}

static hexr_status put_rle(hx_scratch *scratch, chunk *out, hexr_error *error)
{
    const size_t size = out->plan.rle_size;
    if (size == 0) {
        return HEXR_OK;
    }
    uint8_t *packets = hx_scratch_take(scratch, hx_rle_bound(size), 1, error);
    if (packets == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    const size_t packets_size = hx_rle_pack(out->rle, size, packets, hx_rle_bound(size));
    out->header.packets_size = packets_size;
    return deflate_section(scratch, out, HX_DWA_SECTION_RLE, NULL, packets, packets_size, error);
}

hexr_status hx_dwa_encode(hx_scratch *scratch, const hx_encode_job *job, size_t *payload_size,
                          hexr_error *error)
{
    static hexr_status (*const steps[])(hx_scratch *, chunk *, hexr_error *) = {
        choose_plan, take_apart, put_unknown, put_ac, put_dc, put_rle};

    const size_t mark = hx_scratch_mark(scratch);
    chunk out = {.job = job, .header.version = HX_DWA_VERSION};
    for (size_t i = 0; i < HX_COUNT(steps) && !out.full; i++) {
        HX_TRY(steps[i](scratch, &out, error));
    }
    if (!out.full) {
        memcpy(job->payload, &out.header, sizeof out.header);
    }
    *payload_size = out.full ? 0 : out.size;
    hx_scratch_rewind(scratch, mark);
    return HEXR_OK;
}
