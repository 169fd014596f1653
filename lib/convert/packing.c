/* One pass of a conversion into its destination. */
#include "convert/packing.h"

#include "convert/chain.h"
#include "convert/losses.h"
#include "convert/suspects.h"
#include "exr/write/writer.h"

typedef struct packing {
    hx_plan *plan;
    hexr_write_slice *slices; /* room for any part's */

    hexr_writer **writers; /* by file */

    const hexr_receiver *receiver;
    hx_narrowing how;
    hx_tally tallies[4];
    const hx_band *given;
    hx_band *rounded;
} packing;

static uint64_t input_bytes_of(const hx_part_plan *part)
{
    const hexr_box *window = &hexr_header_layout(part->input)->data_window;
    uint64_t bytes = 0;
    for (size_t i = 0; i < part->channel_count; i++) {
        const hexr_channel *channel = hx_plan_input_channel(part, i);
        bytes += part->held[i].name[0] != '\0'
                     ? (uint64_t)hx_row_bytes(window, channel) * hx_rows(window, channel)
                     : 0;
    }
    return bytes;
}

/* Whether the part's bands have as many samples as were read for them. */
static bool keeps_sample_counts(const hx_part_plan *part)
{
    const hx_feed *feed = part->feed;
    return feed->layout.deep || (!feed->enlarges && !feed->editing.reframes);
}

/* Counts and surveys a band, and describes `samples`, which has the same ones, in the slices. */
static hexr_status take_in(const packing *work, const hx_part_plan *part, const hx_stream *stream,
                           const hx_band *band, const hx_band *samples, hexr_error *error)
{
    hexr_report *report = work->plan->report;
    const bool was_read =
        keeps_sample_counts(part) && (!part->adds_levels || band->region.level_x == 0);
    for (size_t i = 0; i < band->channel_count; i++) {
        const hexr_channel_report *channel = &part->reports[i];
        const uint64_t count = hx_band_sample_count(band, i);
        work->slices[i] =
            (hexr_write_slice){.channel = part->stored[i].name,
                               .type = samples->slices[i].type,
                               .data = samples->slices[i].data,
                               .x_stride = (ptrdiff_t)hexr_type_size(samples->slices[i].type),
                               .y_stride = samples->slices[i].y_stride};
        report->raw_bytes += count * hexr_type_size(channel->stored_type);
        report->input_bytes += was_read ? count * hexr_type_size(channel->input_type) : 0;
    }
    hx_watch_suspects(work->plan, part, band);
    return hx_survey_band(work->plan, part, stream, band, error);
}

static hexr_status run(packing *work, hx_band_fn *take, hexr_error *error)
{
    hx_plan *plan = work->plan;
    work->slices = hx_arena_alloc(plan, plan->report->channel_count, sizeof *work->slices, error);
    if (work->slices == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    for (uint32_t i = 0; i < plan->part_count; i++) {
        hx_warn_of_plan(plan, &plan->parts[i]);
        hx_watch_extremes(&plan->parts[i]);
    }
    HX_TRY(hx_run_plan(plan, take, work, error));
    for (const hx_part_plan *part = plan->parts; part < plan->parts + plan->part_count; part++) {
        hx_report_extremes(plan, part);
        hx_warn_of_suspects(plan, part);
        plan->report->input_bytes += keeps_sample_counts(part) ? 0 : input_bytes_of(part);
    }
    for (uint32_t i = 0; i < plan->feed_count; i++) {
        plan->report->repaired += plan->feeds[i].editing.repaired;
    }
    hx_warn_of_repairs(plan->context, plan->report->repaired);
    return HEXR_OK;
}

static hexr_writer *writer_of(const packing *work, const hx_part_plan *part)
{
    return work->writers[work->plan->product == HX_ONE_FILE ? 0 : part->index];
}

static hexr_status write_band(void *argument, const hx_part_plan *part, const hx_stream *stream,
                              const hx_band *band, hexr_error *error)
{
    const packing *work = argument;
    hexr_writer *writer = writer_of(work, part);
    HX_TRY(take_in(work, part, stream, band, band, error));
    return band->deep
               ? hexr_writer_write_deep(writer, &band->region, band->counts, work->slices,
                                        band->channel_count, error)
               : hexr_writer_write(writer, &band->region, work->slices, band->channel_count, error);
}

static hexr_status open_writers(packing *work, hexr_overflow overflow, hx_output *const *outputs,
                                hexr_error *error)
{
    hx_plan *plan = work->plan;
    const hexr_header **headers =
        hx_arena_alloc(plan, plan->part_count, sizeof(const hexr_header *), error);
    if (headers == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    for (uint32_t i = 0; i < plan->part_count; i++) {
        headers[i] = plan->parts[i].output;
    }
    /* The reader reports the progress of both. */
    hexr_context context = *plan->context;
    context.progress = NULL;
    const hexr_write_options options = hx_plan_write_options(plan, &context, overflow);
    const uint32_t parts_each = plan->part_count / hx_file_count(plan);
    for (uint32_t i = 0; i < hx_file_count(plan); i++) {
        HX_TRY(hx_writer_open(outputs[i], hx_stream_pool(plan->reader), headers + i, parts_each,
                              &options, &work->writers[i], error));
    }
    return HEXR_OK;
}

static hexr_status write_files(packing *work, hexr_error *error)
{
    const hx_plan *plan = work->plan;
    HX_TRY(hx_find_suspects(work->plan, error));
    HX_TRY(run(work, write_band, error));
    for (uint32_t i = 0; i < hx_file_count(plan); i++) {
        HX_TRY(hexr_writer_finish(work->writers[i], error));
        plan->report->file_bytes += hexr_writer_size(work->writers[i]);
    }
    for (const hx_part_plan *part = plan->parts; part < plan->parts + plan->part_count; part++) {
        const uint32_t number = plan->product == HX_ONE_FILE ? part->index : 0;
        for (size_t i = 0; i < part->channel_count; i++) {
            hexr_channel_report *report = &part->reports[i];
            if (report->stored_type == HEXR_HALF) {
                report->overflows = hexr_writer_overflows(writer_of(work, part), number,
                                                          report->name, &report->peak);
            }
        }
    }
    return HEXR_OK;
}

hexr_status hx_pack_files(hx_plan *plan, hexr_overflow overflow, hx_output *const *outputs,
                          hexr_error *error)
{
    packing work = {.plan = plan};
    work.writers = hx_arena_alloc(plan, hx_file_count(plan), sizeof(hexr_writer *), error);
    if (work.writers == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    hexr_status status = open_writers(&work, overflow, outputs, error);
    if (status == HEXR_OK) {
        status = write_files(&work, error);
    }
    for (uint32_t i = 0; i < hx_file_count(plan); i++) {
        hexr_writer_close(work.writers[i]);
    }
    return status;
}

static hexr_status round_row(void *argument, size_t row, hx_scratch *scratch, hexr_error *error)
{
    (void)scratch;
    (void)error;
    packing *work = argument;
    for (size_t i = 0; i < work->given->channel_count; i++) {
        const hexr_type from = work->given->channels[i].type;
        const hexr_type to = work->rounded->channels[i].type;
        hx_copy_samples(
            (hx_samples_out){hx_band_row(work->rounded, i, row), to, (ptrdiff_t)hexr_type_size(to)},
            (hx_samples_in){hx_band_row(work->given, i, row), from,
                            (ptrdiff_t)hexr_type_size(from)},
            work->given->region.box.width, work->how, &work->tallies[i]);
    }
    return HEXR_OK;
}

static hexr_status hand_over_band(void *argument, const hx_part_plan *part, const hx_stream *stream,
                                  const hx_band *band, hexr_error *error)
{
    packing *work = argument;
    work->given = band;
    HX_TRY(hx_band_place(work->rounded, &band->region, error));
    HX_TRY(hx_spread(stream, band->region.box.height, hx_band_row_bytes(band), round_row, work,
                     error));
    HX_TRY(take_in(work, part, stream, band, work->rounded, error));
    return work->receiver->write(work->receiver->user, &band->region, work->slices,
                                 band->channel_count, error);
}

hexr_status hx_pack_for(hx_plan *plan, hexr_overflow overflow, const hexr_receiver *receiver,
                        hexr_error *error)
{
    const hx_part_plan *part = plan->parts;
    packing work = {.plan = plan, .receiver = receiver};
    HX_TRY(hx_narrowing_of(plan->options.rounding, overflow, &work.how, error));
    work.rounded = hx_band_new(plan, part->stored, part->channel_count, false, error);
    if (work.rounded == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    HX_TRY(receiver->begin(receiver->user, part->output, error));
    HX_TRY(run(&work, hand_over_band, error));
    for (size_t i = 0; i < part->channel_count; i++) {
        work.tallies[i].channel = part->stored[i].name;
        part->reports[i].overflows = work.tallies[i].count;
        part->reports[i].peak = hx_bits_float(work.tallies[i].peak);
    }
    return hx_report_overflows(plan->context, work.tallies, part->channel_count, overflow, work.how,
                               NULL, error);
}
