/* Running a writer's tasks on its threads, and putting their chunks into the file in turn. */
#include "exr/write/writer.h"

static bool is_decreasing(const hx_write_part *part)
{
    return part->id.header->layout.line_order == HEXR_LINES_DECREASING;
}

hx_chunk hx_writing_chunk(const hx_writing *writing, uint64_t index)
{
    const hx_span *span = &writing->span;
    if (is_decreasing(writing->part)) {
        index = (span->rows - 1 - index / span->columns) * span->columns + index % span->columns;
    }
    return hx_span_chunk(span, index);
}

hexr_status hx_add_task(const hx_writing *writing, const hx_chunk *chunk, hexr_error *error)
{
    hexr_writer *writer = writing->writer;
    hx_write_part *part = writing->part;
    if (writer->task_part != part) {
        HX_TRY(hx_flush_tasks(writer, error));
        writer->task_part = part;
    }
    const hx_level *level = &writing->span.level;
    hx_task task = {*chunk, chunk->index};
    if (is_decreasing(part)) {
        const uint64_t row = level->rows - 1 - chunk->row;
        task.turn = level->first_chunk + row * level->columns + chunk->column;
    } else if (part->id.header->layout.line_order == HEXR_LINES_RANDOM && !writer->borrows) {
        task.turn = part->completed;
    }
    part->complete[chunk->index] = true;
    part->completed++;
    return hx_buffer_append(&writer->tasks, &writer->context, &task, sizeof task, error);
}

static hexr_status append(hexr_writer *writer, hx_write_part *part, uint64_t index,
                          const uint8_t *bytes, size_t size, hexr_error *error)
{
    part->offsets[index] = hx_output_size(writer->output);
    HX_TRY(hx_output_append(writer->output, bytes, size, error));
    part->emitted++;
    return hx_progress(&writer->context, ++writer->emitted, writer->chunk_count, error);
}

static hexr_status hold(hexr_writer *writer, hx_write_part *part, const hx_task *task, bool parks,
                        const uint8_t *bytes, size_t size, hexr_error *error)
{
    hx_held *held = hx_alloc(&writer->context, 1, sizeof *held + (parks ? 0 : size), error);
    if (held == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    *held = (hx_held){.index = task->chunk.index, .size = size, .parked = parks};
    part->held[task->turn] = held;
    if (!parks) {
        memcpy(held->bytes, bytes, size);
        return HEXR_OK;
    }
    if (writer->parking == NULL) {
        HX_TRY(hx_output_open_temporary(&writer->context, &writer->parking, error));
    }
    writer->parked++;
    held->offset = hx_output_size(writer->parking);
    return hx_output_append(writer->parking, bytes, size, error);
}

static hexr_status append_held(hexr_writer *writer, hx_write_part *part, const hx_held *held,
                               hexr_error *error)
{
    if (!held->parked) {
        return append(writer, part, held->index, held->bytes, held->size, error);
    }
    HX_TRY(hx_buffer_renew(&writer->fetched, &writer->context, held->size, error));
    HX_TRY(hx_output_read(writer->parking, held->offset, writer->fetched.data, held->size, error));
    if (--writer->parked == 0) {
        hx_output_close(writer->parking);
        writer->parking = NULL;
    }
    return append(writer, part, held->index, writer->fetched.data, held->size, error);
}

/* Appends the chunk, and all that waited for it; or keeps a copy if its turn has not come, so
 * that no thread ever waits for a slower one. `in_hand` is how many tasks are being run. */
static hexr_status emit(hexr_writer *writer, hx_write_part *part, const hx_task *task,
                        size_t in_hand, const uint8_t *bytes, size_t size, hexr_error *error)
{
    if (task->turn != part->emitted) {
        const bool parks =
            task->turn - part->emitted >= in_hand && !hx_output_ends_in_memory(writer->output);
        return hold(writer, part, task, parks, bytes, size, error);
    }
    HX_TRY(append(writer, part, task->chunk.index, bytes, size, error));
    while (part->emitted < part->chunk_count && part->held[part->emitted] != NULL) {
        const uint64_t turn = part->emitted;
        HX_TRY(append_held(writer, part, part->held[turn], error));
        hx_free(&writer->context, part->held[turn]);
        part->held[turn] = NULL;
    }
    return HEXR_OK;
}

typedef struct run {
    const hx_writing *writing;
    hx_build_fn *build;
    const hx_task *tasks;
    size_t count, tasks_per_job;
} run;

static hexr_status run_job(void *argument, size_t index, hx_scratch *scratch, hexr_error *error)
{
    const run *work = argument;
    hexr_writer *writer = work->writing->writer;
    hx_write_part *part = work->writing->part;
    const size_t first = index * work->tasks_per_job;
    for (size_t i = first; i < HX_MIN(first + work->tasks_per_job, work->count); i++) {
        const hx_task *task = &work->tasks[i];
        const uint8_t *bytes = NULL;
        size_t size = 0;
        hx_scratch_rewind(scratch, 0);
        hexr_status status =
            work->build(work->writing, &task->chunk, scratch, &bytes, &size, error);
        HX_TRY(hx_blame_chunk(&part->id, &task->chunk, status, error));
        hx_lock(&writer->mutex);
        status = emit(writer, part, task, work->count, bytes, size, error);
        hx_unlock(&writer->mutex);
        HX_TRY(status);
        hx_free(&writer->context, part->staged[task->chunk.index]);
        part->staged[task->chunk.index] = NULL;
    }
    return HEXR_OK;
}

hexr_status hx_run_tasks(const hx_writing *writing, hx_build_fn *build, hexr_error *error)
{
    hexr_writer *writer = writing->writer;
    const hexr_header *header = writing->part->id.header;
    const hx_level level = hx_first_level(&header->layout);
    run work = {writing, build, (const void *)writer->tasks.data,
                writer->tasks.size / sizeof(hx_task), (size_t)hx_chunks_per_job(header, &level)};
    writer->tasks.size = 0;
    return hx_pool_run(writer->pool, (size_t)hx_ceil_div(work.count, work.tasks_per_job), run_job,
                       &work, error);
}

hexr_status hx_flush_tasks(hexr_writer *writer, hexr_error *error)
{
    const hx_writing writing = {.writer = writer, .part = writer->task_part};
    return writer->tasks.size > 0 ? hx_run_tasks(&writing, hx_build_flat, error) : HEXR_OK;
}
