/* Writing arrays, and the operations on whole images: converting, tone-mapping and comparing. */
#include "native.h"

/* A path, or None for memory. */
static bool keep_sink(PyObject *kept, PyObject *path, hexr_buffer *buffer, hexr_sink *sink)
{
    *sink = path == Py_None ? hexr_to_memory(buffer) : hexr_to_file(keep_path(kept, path));
    return path == Py_None || sink->path != NULL;
}

/* What was written to memory, which is nothing if the sink was a file. */
static PyObject *take_bytes(hexr_buffer buffer, bool wanted)
{
    PyObject *bytes =
        wanted ? PyBytes_FromStringAndSize((const char *)buffer.data, (Py_ssize_t)buffer.size)
               : NULL;
    hexr_free(NULL, buffer.data);
    return bytes;
}

typedef struct write_job {
    settings chosen;
    hexr_layout layout;
    hexr_channel *channels;
    hexr_write_slice *slices;
    size_t count;
} write_job;

/* From (channel, type in the file, array) triples. */
static bool keep_planes(PyObject *kept, PyObject *list, write_job *job)
{
    PyObject *items = keep_items(kept, list, &job->count);
    job->channels = items != NULL ? keep_zeros(kept, job->count, sizeof *job->channels) : NULL;
    job->slices = job->channels != NULL ? keep_zeros(kept, job->count, sizeof *job->slices) : NULL;
    for (size_t i = 0; job->slices != NULL && i < job->count; i++) {
        hexr_channel *channel = &job->channels[i];
        PyObject *name = NULL;
        PyObject *object = NULL;
        array plane;
        if (!PyArg_ParseTuple(PyTuple_GetItem(items, (Py_ssize_t)i), "OO&O", &name, as_type,
                              &channel->type, &object) ||
            !keep_array(kept, object, 2, 0, &plane)) {
            return false;
        }
        channel->name = keep_text(kept, name);
        if (channel->name == NULL) {
            return false;
        }
        job->slices[i] = (hexr_write_slice){channel->name, plane.type, plane.data, plane.strides[1],
                                            plane.strides[0]};
    }
    return job->slices != NULL;
}

static hexr_status fill_header(hexr_header *header, const write_job *job, hexr_error *error)
{
    const hexr_convert_options *options = &job->chosen.convert;
    hexr_status status = hexr_header_set_channels(header, job->channels, job->count, error);
    for (size_t i = 0; status == HEXR_OK && i < options->attribute_count; i++) {
        status = hexr_header_set(header, &options->attributes[i], error);
    }
    if (status != HEXR_OK || job->chosen.open.color_space == NULL) {
        return status;
    }
    hexr_color_space space;
    status = hexr_color_space_find(job->chosen.open.color_space, &space, error);
    return status == HEXR_OK ? hexr_header_set_color_space(header, &space, error) : status;
}

static hexr_status write_planes(write_job *job, hexr_sink sink, hexr_error *error)
{
    const hexr_convert_options *packing = &job->chosen.convert;
    const hexr_write_options options = {.context = &job->chosen.context,
                                        .effort = packing->effort,
                                        .rounding = packing->rounding,
                                        .overflow = packing->overflow};
    job->layout.compression = packing->compression;
    job->layout.tiling.width = job->layout.tiling.height = packing->tile_size;
    hexr_header *header = NULL;
    hexr_writer *writer = NULL;
    hexr_status status = hexr_header_new(&job->layout, options.context, &header, error);
    if (status == HEXR_OK) {
        status = fill_header(header, job, error);
    }
    if (status == HEXR_OK) {
        status = hexr_writer_open(sink, header, &options, &writer, error);
    }
    if (status == HEXR_OK) {
        status = hexr_writer_write(writer, NULL, job->slices, job->count, error);
    }
    if (status == HEXR_OK) {
        status = hexr_writer_finish(writer, error);
    }
    hexr_writer_close(writer);
    hexr_header_free(header);
    return status;
}

PyObject *native_write(PyObject *kept, PyObject *arguments)
{
    host owner = {0};
    write_job job = {0};
    PyObject *path = NULL;
    PyObject *planes = NULL;
    PyObject *options = NULL;
    hexr_buffer buffer = {0};
    hexr_sink sink;
    if (!PyArg_ParseTuple(arguments, "OOOO&O&O", &owner.object, &path, &planes, as_box,
                          &job.layout.data_window, as_box, &job.layout.display_window, &options) ||
        !parse_options(kept, options, CALL_WRITE, &job.chosen) ||
        !keep_planes(kept, planes, &job) || !keep_sink(kept, path, &buffer, &sink)) {
        return NULL;
    }
    host_attach(&owner, &job.chosen.context);
    const bool done = HOST_RUN(&owner, write_planes(&job, sink, &owner.error));
    return take_bytes(buffer, done);
}

static PyObject *tuple_of_channel_report(const void *reports, size_t i)
{
    const hexr_channel_report *each = (const hexr_channel_report *)reports + i;
    const hexr_compression_info *compression = hexr_compression_describe(each->compression);
    return Py_BuildValue("NIsszNKdKKKKddd", text_of(each->name), each->part,
                         hexr_type_name(each->input_type), hexr_type_name(each->stored_type),
                         compression != NULL ? compression->name : NULL,
                         PyBool_FromLong(each->lossy), each->overflows, (double)each->peak,
                         each->samples, each->mismatches, each->flushed, each->non_finite,
                         each->max_error, each->max_relative_error, each->psnr);
}

static PyObject *tuple_of_report(const hexr_report *report)
{
    if (report == NULL) {
        return Py_NewRef(Py_None);
    }
    return Py_BuildValue("NNKKKddN", PyBool_FromLong(report->verified),
                         PyBool_FromLong(report->passed), report->raw_bytes, report->file_bytes,
                         report->repaired, report->max_error, report->psnr,
                         list_of(report->channels, report->channel_count, tuple_of_channel_report));
}

typedef struct convert_job {
    PyObject *kept;
    reader *input;
    const char *format; /* NULL to verify */
    PyObject *path;
    settings chosen;
    hexr_sink sink;
    hexr_report *report;
} convert_job;

static hexr_status sink_for_layer(void *user, const char *name, hexr_sink *sink, hexr_error *error)
{
    (void)error; /* the exception takes its place */
    const convert_job *job = user;
    const PyGILState_STATE gil = PyGILState_Ensure();
    PyObject *path =
        keep(job->kept, PyObject_CallMethod(job->path, "replace", "sN", "{layer}", text_of(name)));
    *sink = hexr_to_file(path != NULL ? keep_path(job->kept, path) : NULL);
    return host_return(&job->input->host, gil) ? HEXR_OK : HEXR_ERROR_CANCELLED;
}

static hexr_status convert(convert_job *job)
{
    hexr_reader *input = job->input->handle;
    hexr_error *error = &job->input->host.error;
    const hexr_convert_options *options = &job->chosen.convert;
    if (job->format == NULL) {
        return hexr_verify(input, options, &job->report, error);
    }
    return job->chosen.split
               ? hexr_convert_split(input, sink_for_layer, job, options, &job->report, error)
               : hexr_convert_as(job->format, input, job->sink, options, &job->report, error);
}

PyObject *native_convert(PyObject *kept, PyObject *arguments)
{
    convert_job job = {.kept = kept};
    PyObject *options = NULL;
    hexr_buffer buffer = {0};
    if (!PyArg_ParseTuple(arguments, "O&zOO", as_reader, &job.input, &job.format, &job.path,
                          &options) ||
        !parse_options(kept, options, CALL_CONVERT, &job.chosen) ||
        !keep_sink(kept, job.path, &buffer, &job.sink)) {
        return NULL;
    }
    const bool done = HOST_RUN(&job.input->host, convert(&job));
    PyObject *bytes = take_bytes(buffer, done);
    PyObject *result =
        bytes != NULL ? Py_BuildValue("NN", bytes, tuple_of_report(job.report)) : NULL;
    hexr_report_free(job.report);
    return result;
}

typedef struct tonemap_job {
    reader *input;
    settings chosen;
    hexr_display_transform view;
} tonemap_job;

static bool start_tonemap(PyObject *kept, PyObject *options, call which, tonemap_job *job)
{
    const hexr_ocio_options *ocio = &job->chosen.ocio;
    host *owner = &job->input->host;
    if (!parse_options(kept, options, which, &job->chosen)) {
        return false;
    }
    if (ocio->config == NULL && ocio->display == NULL && ocio->view == NULL) {
        return true;
    }
    job->chosen.tonemap.transform = &job->view;
    return HOST_RUN(owner, hexr_ocio_open(ocio, &job->view, &owner->error));
}

static void end_tonemap(const tonemap_job *job)
{
    if (job->view.close != NULL) {
        job->view.close(job->view.user);
    }
}

static PyObject *read_raster(PyObject *kept, host *owner, hexr_tonemapper *mapper,
                             PyObject *allocate)
{
    const hexr_tonemap_report *report = hexr_tonemapper_report(mapper);
    const hexr_raster raster = report->raster;
    PyObject *object =
        keep(kept, PyObject_CallFunction(allocate, "(III)I", raster.height, raster.width,
                                         raster.channels, raster.depth));
    array pixels;
    const bool done =
        object != NULL &&
        keep_array(kept, object, 3, PyBUF_C_CONTIGUOUS | PyBUF_WRITABLE, &pixels) &&
        HOST_RUN(owner, hexr_tonemapper_read(mapper, raster.height, pixels.data, 0, &owner->error));
    return done ? Py_BuildValue("OK", object, report->hidden_light) : NULL;
}

PyObject *native_tonemap(PyObject *kept, PyObject *arguments)
{
    tonemap_job job = {0};
    PyObject *allocate = NULL;
    PyObject *options = NULL;
    if (!PyArg_ParseTuple(arguments, "O&OO", as_reader, &job.input, &allocate, &options)) {
        return NULL;
    }
    host *owner = &job.input->host;
    hexr_tonemapper *mapper = NULL;
    const bool opened = start_tonemap(kept, options, CALL_TONEMAP, &job) &&
                        HOST_RUN(owner, hexr_tonemapper_open(job.input->handle, &job.chosen.tonemap,
                                                             &mapper, &owner->error));
    PyObject *result = opened ? read_raster(kept, owner, mapper, allocate) : NULL;
    hexr_tonemapper_close(mapper);
    end_tonemap(&job);
    return result;
}

PyObject *native_tonemap_file(PyObject *kept, PyObject *arguments)
{
    tonemap_job job = {0};
    const char *format = NULL;
    PyObject *path = NULL;
    PyObject *options = NULL;
    if (!PyArg_ParseTuple(arguments, "O&sOO", as_reader, &job.input, &format, &path, &options)) {
        return NULL;
    }
    host *owner = &job.input->host;
    hexr_buffer buffer = {0};
    hexr_sink sink;
    hexr_tonemap_report report;
    const bool done =
        keep_sink(kept, path, &buffer, &sink) &&
        start_tonemap(kept, options, CALL_TONEMAP | CALL_PREVIEW, &job) &&
        HOST_RUN(owner, hexr_tonemap_as(format, job.input->handle, sink, &job.chosen.tonemap,
                                        job.chosen.preview_quality, &report, &owner->error));
    end_tonemap(&job);
    PyObject *bytes = take_bytes(buffer, done);
    return done ? Py_BuildValue("NK", bytes, report.hidden_light) : NULL;
}

static PyObject *tuple_of_channel_diff(const void *diffs, size_t i)
{
    const hexr_channel_diff *each = (const hexr_channel_diff *)diffs + i;
    return Py_BuildValue("NIKKddd(ii)(II)(dd)", text_of(each->name), each->part, each->samples,
                         each->differing, each->max_error, each->rmse, each->psnr, each->worst_x,
                         each->worst_y, each->worst_level_x, each->worst_level_y, each->worst_a,
                         each->worst_b);
}

static PyObject *tuple_of_structure_diff(const void *diffs, size_t i)
{
    const hexr_structure_diff *each = (const hexr_structure_diff *)diffs + i;
    return Py_BuildValue("sNN", each->kind, text_of(each->message),
                         PyBool_FromLong(each->significant));
}

static PyObject *tuple_of_diff(const hexr_diff *diff)
{
    const size_t map_size = (size_t)diff->heat_map_width * diff->heat_map_height * 3;
    return Py_BuildValue("NNNy#I", PyBool_FromLong(diff->equal),
                         list_of(diff->channels, diff->channel_count, tuple_of_channel_diff),
                         list_of(diff->structure, diff->structure_count, tuple_of_structure_diff),
                         diff->heat_map, (Py_ssize_t)map_size, diff->heat_map_width);
}

PyObject *native_compare(PyObject *kept, PyObject *arguments)
{
    reader *first = NULL;
    reader *second = NULL;
    PyObject *options = NULL;
    settings chosen;
    if (!PyArg_ParseTuple(arguments, "O&O&O", as_reader, &first, as_reader, &second, &options) ||
        !parse_options(kept, options, CALL_DIFF, &chosen)) {
        return NULL;
    }
    hexr_diff *diff = NULL;
    const bool done = HOST_RUN(&first->host, hexr_compare(first->handle, second->handle,
                                                          &chosen.diff, &diff, &first->host.error));
    /* If a callback of the second raised an exception, that is the cause of any other. */
    PyObject *result = host_settle(&second->host) && done ? tuple_of_diff(diff) : NULL;
    hexr_diff_free(diff);
    return result;
}
