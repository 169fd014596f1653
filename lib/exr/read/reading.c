/* One call's work on one region: what flat and deep reads share. */
#include "exr/read/reader.h"

hexr_status hx_reading_start(hexr_reader *reader, const hexr_region *region, bool deep,
                             const hexr_read_slice *slices, size_t slice_count, hx_reading *reading,
                             hexr_error *error)
{
    const hexr_region wanted = region != NULL ? *region : (hexr_region){0};
    *reading = (hx_reading){.reader = reader};
    HX_TRY(hx_reader_readable_part(reader, wanted.part, &reading->part, error));
    const hexr_header *header = reading->part->id.header;
    HX_TRY(hx_check_depth(header, deep, error));
    HX_TRY(hx_span_of(&header->layout, &wanted, &reading->span, error));
    hx_scratch_rewind(&reader->scratch, 0);
    return hx_bind_for_reading(header, &reading->span.box, slices, slice_count, reader->how,
                               &reader->scratch, &reading->binding, error);
}

/* The span's chunks from `first` up to `end`, in jobs of `per_job`. */
typedef struct run {
    hx_reading *reading;
    uint64_t first, end, per_job;
} run;

static hexr_status run_job(void *argument, size_t index, hx_scratch *scratch, hexr_error *error)
{
    const run *work = argument;
    hx_reading *reading = work->reading;
    hexr_reader *reader = reading->reader;
    const hx_span *span = &reading->span;
    const uint64_t first = work->first + index * work->per_job;
    const uint64_t end = HX_MIN(first + work->per_job, work->end);
    HX_TRY(reading->read(reading, reading->argument, first, end, scratch, error));
    if (reader->context.progress == NULL || reading->keeps) {
        return HEXR_OK;
    }
    /* The rows above count as done, so that reading by bands makes one pass. */
    hx_lock(&reader->progress_mutex);
    reading->chunks_done += end - first;
    const hexr_status status = hx_progress(
        &reader->context, (uint64_t)span->first_row * span->columns + reading->chunks_done,
        (uint64_t)span->level.rows * span->columns, error);
    hx_unlock(&reader->progress_mutex);
    return status;
}

static uint64_t chunks_per_job(const hx_reading *reading, uint64_t count)
{
    const hx_span *span = &reading->span;
    const uint64_t least = hx_chunks_per_job(reading->part->id.header, &span->level);
    if (reading->kept && !reading->keeps) {
        /* Only the rows that are delivered cost anything. */
        return least * hx_ceil_div(span->level.chunk_height, span->box.height);
    }
    /* Whole batches suit a codec that decodes in lockstep, unless that leaves threads idle. */
    const uint64_t batch = HX_MAX(reading->part->codec->batch, 1);
    const uint64_t share = hx_ceil_div(count, hx_pool_threads(reading->reader->pool));
    return HX_MAX(least, HX_MIN(hx_ceil_div(least, batch) * batch, share));
}

hexr_status hx_reading_run_rows(hx_reading *reading, uint32_t first, uint32_t end,
                                hexr_error *error)
{
    const hexr_reader *reader = reading->reader;
    if (reader->streams) {
        const uint32_t next = reading->span.first_row + end;
        const uint64_t size =
            next < reader->chunk_count ? reader->offsets[next] + HX_PADDING : UINT64_MAX;
        HX_TRY(hx_input_extend(reader->input, size, error));
    }
    const uint64_t columns = reading->span.columns;
    const uint64_t count = (end - first) * columns;
    run work = {reading, first * columns, end * columns, chunks_per_job(reading, count)};
    return hx_pool_run(reading->reader->pool, (size_t)hx_ceil_div(count, work.per_job), run_job,
                       &work, error);
}

hexr_status hx_reading_run(hx_reading *reading, hx_chunks_fn *read, const void *argument,
                           hexr_error *error)
{
    const hx_span *span = &reading->span;
    reading->read = read;
    reading->argument = argument;
    HX_TRY(hx_ahead_note(reading, error));
    if (reading->reader->streams && !reading->reader->holds_stream) {
        hx_input_release(reading->reader->input, reading->part->offsets[span->first_row]);
    }
    for (uint32_t row = 0, end = 0; row < span->rows; row = end) {
        HX_TRY(hx_ahead_advance(reading, row, &end, error));
        HX_TRY(hx_reading_run_rows(reading, row, end, error));
    }
    const hexr_box *all = &span->level.box;
    if (reading->binding.count > 0 &&
        span->box.y + (int32_t)span->box.height == all->y + (int32_t)all->height &&
        span->box.x + (int32_t)span->box.width == all->x + (int32_t)all->width &&
        reading->part->ahead->descending) {
        hx_ahead_drop(reading->part->ahead, &reading->reader->context);
    }
    return hx_reading_finish(reading, error);
}

hexr_status hx_reading_finish(const hx_reading *reading, hexr_error *error)
{
    const hexr_reader *reader = reading->reader;
    return hx_report_overflows(&reader->context, reading->binding.tallies,
                               reading->binding.tally_count, reader->overflow, reader->how, NULL,
                               error);
}
