/* Carrying out a plan: writing the file, verifying it, and putting it in place. */
#include "base/arena.h"
#include "base/output.h"
#include "convert/chain.h"
#include "convert/losses.h"
#include "convert/verify.h"
#include "exr/write/writer.h"

#include <inttypes.h>

typedef struct packing {
    hx_plan *plan;
    hexr_writer *writer;
    const hx_part_plan *part;
    hexr_write_slice *slices;
    hx_extremes *extremes;
} packing;

static hexr_status write_band(void *argument, const hx_stream *stream, const hx_band *band,
                              hexr_error *error)
{
    const packing *work = argument;
    hexr_report *report = work->plan->report;
    hexr_region region = band->region;
    region.part = work->part->index;
    for (size_t i = 0; i < band->channel_count; i++) {
        const hexr_read_slice *slice = &band->slices[i];
        const hexr_channel_report *channel = &work->part->reports[i];
        const uint64_t samples = hx_band_sample_count(band, i);
        work->slices[i] =
            (hexr_write_slice){.channel = slice->channel, .type = slice->type, .data = slice->data};
        report->raw_bytes += samples * hexr_type_size(channel->stored_type);
        if (!work->part->adds_levels || region.level_x == 0) {
            report->input_bytes += samples * hexr_type_size(channel->input_type);
        }
    }
    HX_TRY(hx_survey_band(work->plan, stream, band, work->extremes, error));
    return band->deep
               ? hexr_writer_write_deep(work->writer, &region, band->counts, work->slices,
                                        band->channel_count, error)
               : hexr_writer_write(work->writer, &region, work->slices, band->channel_count, error);
}

static hexr_status write_part(hx_plan *plan, const hx_part_plan *part, hexr_writer *writer,
                              hexr_error *error)
{
    packing work = {.plan = plan, .writer = writer, .part = part};
    work.slices = hx_arena_alloc(plan, part->channel_count, sizeof *work.slices, error);
    work.extremes = hx_arena_alloc(plan, part->channel_count, sizeof *work.extremes, error);
    if (work.slices == NULL || work.extremes == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    hx_warn_of_plan(plan, part);
    hx_watch_extremes(part, work.extremes);
    HX_TRY(hx_run_part(plan, part, write_band, &work, error));
    hx_report_extremes(plan, part, work.extremes);
    return HEXR_OK;
}

static hexr_status write_parts(hx_plan *plan, hexr_writer *writer, hexr_error *error)
{
    for (uint32_t i = 0; i < plan->part_count; i++) {
        HX_TRY(write_part(plan, &plan->parts[i], writer, error));
    }
    HX_TRY(hexr_writer_finish(writer, error));
    for (uint32_t i = 0; i < plan->part_count; i++) {
        for (size_t j = 0; j < plan->parts[i].channel_count; j++) {
            hexr_channel_report *report = &plan->parts[i].reports[j];
            if (report->stored_type == HEXR_HALF) {
                report->overflows = hexr_writer_overflows(writer, i, report->name, &report->peak);
            }
        }
    }
    return HEXR_OK;
}

static hexr_status write_file(hx_plan *plan, hexr_overflow overflow, hx_output *output,
                              hexr_error *error)
{
    const hexr_header **headers =
        hx_arena_alloc(plan, plan->part_count, sizeof(const hexr_header *), error);
    if (headers == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    for (uint32_t i = 0; i < plan->part_count; i++) {
        if (overflow == HEXR_OVERFLOW_FLOAT) {
            HX_TRY(hx_widen_overflowing(plan, &plan->parts[i], error));
        }
        headers[i] = plan->parts[i].output;
    }
    /* The reader reports the progress of both. */
    hexr_context context = *plan->context;
    context.progress = NULL;
    const hexr_write_options options = {
        .context = &context,
        .effort = plan->options.effort,
        .dwa_level = plan->options.dwa_level,
        .rounding = plan->options.rounding,
        .overflow = overflow == HEXR_OVERFLOW_FLOAT ? HEXR_OVERFLOW_ERROR : overflow};
    hexr_writer *writer = NULL;
    HX_TRY(hx_writer_open(output, hx_stream_pool(plan->reader), headers, plan->part_count, &options,
                          &writer, error));
    const hexr_status status = write_parts(plan, writer, error);
    hexr_writer_close(writer);
    plan->report->file_bytes = hx_output_size(output);
    return status;
}

/* Fails with the first finding that keeps a conversion from passing. */
static hexr_status judge(const hx_plan *plan, hexr_error *error)
{
    for (size_t i = 0; i < plan->report->channel_count; i++) {
        const hexr_channel_report *channel = &plan->report->channels[i];
        if (channel->mismatches > 0) {
            return HX_FAIL(error, HEXR_ERROR_MISMATCH,
                           "verification failed: %" PRIu64 " of the %" PRIu64
                           " samples of channel %s read back wrong",
                           channel->mismatches, channel->samples, channel->name);
        }
        if (channel->overflows > 0 && plan->options.overflow == HEXR_OVERFLOW_ERROR) {
            return HX_FAIL(error, HEXR_ERROR_OVERFLOW,
                           "channel %s reaches %g, past the range of its compression",
                           channel->name, (double)channel->peak);
        }
    }
    return HEXR_OK;
}

/* A trial is always verified and never kept, and its findings do not stop it. */
static hexr_status carry_out(hx_plan *plan, hx_output *output, bool trial, hexr_error *error)
{
    const hexr_overflow overflow = plan->options.overflow;
    const bool count_instead = trial && overflow == HEXR_OVERFLOW_ERROR;
    HX_TRY(write_file(plan, count_instead ? HEXR_OVERFLOW_CLAMP : overflow, output, error));
    if (trial || plan->options.verify) {
        hexr_source file;
        HX_TRY(hx_output_as_source(output, &file, error));
        HX_TRY(hx_verify_file(plan, file, error));
    }
    const hexr_status verdict = judge(plan, trial ? NULL : error);
    plan->report->passed = verdict == HEXR_OK;
    if (trial) {
        return HEXR_OK;
    }
    return verdict == HEXR_OK ? hx_output_commit(output, error) : verdict;
}

static hexr_status pack(hexr_reader *reader, hexr_sink sink, const hexr_convert_options *options,
                        bool trial, hexr_report **report, hexr_error *error)
{
    if (report != NULL) {
        *report = NULL;
    }
    hx_plan *plan = NULL;
    HX_TRY(hx_plan_new(reader, options, &plan, error));
    const hx_output_access access = plan->options.verify ? HX_OUTPUT_READ_BACK : HX_OUTPUT_PATCH;
    hx_output *output = NULL;
    hexr_status status = hx_output_open(sink, access, plan->context, &output, error);
    if (status == HEXR_OK) {
        status = carry_out(plan, output, trial, error);
    }
    if (status == HEXR_OK && report != NULL) {
        *report = plan->report;
        plan->report = NULL;
    }
    hx_output_close(output);
    hx_plan_free(plan);
    return status;
}

hexr_status hexr_convert(hexr_reader *reader, hexr_sink sink, const hexr_convert_options *options,
                         hexr_report **report, hexr_error *error)
{
    return pack(reader, sink, options, false, report, error);
}

hexr_status hexr_verify(hexr_reader *reader, const hexr_convert_options *options,
                        hexr_report **report, hexr_error *error)
{
    if (report == NULL) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "there is no place for the report");
    }
    hexr_buffer never_filled = {0};
    return pack(reader, hexr_to_memory(&never_filled), options, true, report, error);
}

void hexr_report_free(hexr_report *report)
{
    hx_arena_free(report);
}
