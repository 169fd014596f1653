/* Opening an image, describing it, and reading its samples into arrays. */
#include "native.h"

static const char capsule_name[] = "hexr.reader";

int as_reader(PyObject *capsule, void *out)
{
    *(reader **)out = PyCapsule_GetPointer(capsule, capsule_name);
    return *(reader **)out != NULL;
}

static void close_reader(PyObject *capsule)
{
    reader *self = PyCapsule_GetPointer(capsule, capsule_name);
    hexr_reader_close(self->handle);
    Py_DECREF(self->kept);
}

/* A capsule whose reader is yet to be opened. It holds on to all that `kept` does. */
static PyObject *new_reader(PyObject *kept, PyObject *host_object, PyObject *options,
                            settings *chosen, reader **out)
{
    reader *self = keep_zeros(kept, 1, sizeof *self);
    if (self == NULL || keep(kept, Py_NewRef(host_object)) == NULL ||
        !parse_options(kept, options, CALL_OPEN, chosen)) {
        return NULL;
    }
    self->host.object = host_object;
    host_attach(&self->host, &chosen->context);
    chosen->open.read.context = &chosen->context;
    PyObject *capsule = PyCapsule_New(self, capsule_name, close_reader);
    self->kept = capsule != NULL ? Py_NewRef(kept) : NULL;
    *out = self;
    return capsule;
}

static bool keep_source(PyObject *kept, PyObject *object, host *owner, hexr_source *source)
{
    if (PyLong_Check(object)) {
        *source = host_source(owner, PyLong_AsUnsignedLongLong(object));
        return PyErr_Occurred() == NULL;
    }
    if (PyUnicode_Check(object)) {
        *source = hexr_from_file(keep_path(kept, object));
        return source->path != NULL;
    }
    array bytes = {0};
    const bool valid = keep_array(kept, object, 1, PyBUF_C_CONTIGUOUS, &bytes);
    *source = hexr_from_memory(bytes.data, bytes.shape[0]);
    return valid;
}

PyObject *native_open(PyObject *kept, PyObject *arguments)
{
    PyObject *host_object = NULL;
    PyObject *object = NULL;
    PyObject *options = NULL;
    if (!PyArg_ParseTuple(arguments, "OOO", &host_object, &object, &options)) {
        return NULL;
    }
    settings chosen;
    reader *self = NULL;
    hexr_source source;
    PyObject *capsule = new_reader(kept, host_object, options, &chosen, &self);
    if (capsule != NULL && !(keep_source(kept, object, &self->host, &source) &&
                             HOST_RUN(&self->host, hexr_open(source, &chosen.open, &self->handle,
                                                             &self->host.error)))) {
        Py_CLEAR(capsule);
    }
    return capsule;
}

static hexr_status open_image(reader *self, const array *pixels, const hexr_open_options *options)
{
    const hexr_image image = {.width = (uint32_t)pixels->shape[1],
                              .height = (uint32_t)pixels->shape[0],
                              .channels = (uint32_t)pixels->shape[2],
                              .type = pixels->type,
                              .pixels = pixels->data,
                              .row_stride = pixels->strides[0]};
    hexr_error *error = &self->host.error;
    const hexr_status status = hexr_reader_open_image(&image, &options->read, &self->handle, error);
    return status == HEXR_OK && options->color_space != NULL
               ? hexr_reader_set_color_space(self->handle, options->color_space, error)
               : status;
}

PyObject *native_open_image(PyObject *kept, PyObject *arguments)
{
    PyObject *host_object = NULL;
    PyObject *object = NULL;
    PyObject *options = NULL;
    array pixels;
    if (!PyArg_ParseTuple(arguments, "OOO", &host_object, &object, &options) ||
        !keep_array(kept, object, 3, 0, &pixels)) {
        return NULL;
    }
    settings chosen;
    reader *self = NULL;
    PyObject *capsule = new_reader(kept, host_object, options, &chosen, &self);
    if (capsule != NULL && !HOST_RUN(&self->host, open_image(self, &pixels, &chosen.open))) {
        Py_CLEAR(capsule);
    }
    return capsule;
}

static PyObject *tuple_of_level(const void *header, size_t i)
{
    const hexr_region level = hexr_header_level(header, (uint32_t)i);
    return Py_BuildValue("IIIN", level.part, level.level_x, level.level_y, tuple_of_box(level.box));
}

static PyObject *tuple_of_part(const void *handle, size_t i)
{
    const hexr_header *header = hexr_reader_header(handle, (uint32_t)i);
    const hexr_layout *layout = hexr_header_layout(header);
    const hexr_compression_info *compression = hexr_compression_describe(layout->compression);
    return Py_BuildValue("NNNz(II)iINN", text_of(hexr_header_string(header, "name")),
                         tuple_of_box(layout->data_window), tuple_of_box(layout->display_window),
                         compression != NULL ? compression->name : "unknown", layout->tiling.width,
                         layout->tiling.height, layout->deep, hexr_header_chunk_height(header),
                         list_of_channels(hexr_header_channels(header)),
                         list_of(header, hexr_header_level_count(header), tuple_of_level));
}

static PyObject *number_of_index(const void *indices, size_t i)
{
    return PyLong_FromUnsignedLong(((const uint32_t *)indices)[i]);
}

static PyObject *tuple_of_layer(const void *layers, size_t i)
{
    const hexr_layer *layer = (const hexr_layer *)layers + i;
    return Py_BuildValue(
        "NIsNi", text_of(layer->name), layer->part, hexr_layer_kind_name(layer->kind),
        list_of(layer->channels, layer->channel_count, number_of_index), layer->has_alpha);
}

PyObject *native_describe(PyObject *kept, PyObject *arguments)
{
    (void)kept;
    reader *self = NULL;
    if (!PyArg_ParseTuple(arguments, "O&", as_reader, &self)) {
        return NULL;
    }
    return Py_BuildValue(
        "sN", hexr_reader_format(self->handle),
        list_of(self->handle, hexr_reader_part_count(self->handle), tuple_of_part));
}

PyObject *native_layers(PyObject *kept, PyObject *arguments)
{
    (void)kept;
    reader *self = NULL;
    hexr_layer *layers = NULL;
    size_t count = 0;
    const bool done =
        PyArg_ParseTuple(arguments, "O&", as_reader, &self) &&
        HOST_RUN(&self->host, hexr_reader_layers(self->handle, &layers, &count, &self->host.error));
    PyObject *list = done ? list_of(layers, count, tuple_of_layer) : NULL;
    hexr_free(NULL, layers);
    return list;
}

PyObject *native_attributes(PyObject *kept, PyObject *arguments)
{
    (void)kept;
    reader *self = NULL;
    uint32_t part = 0;
    return PyArg_ParseTuple(arguments, "O&I", as_reader, &self, &part)
               ? list_of_attributes(hexr_reader_header(self->handle, part))
               : NULL;
}

PyObject *native_color_space(PyObject *kept, PyObject *arguments)
{
    (void)kept;
    reader *self = NULL;
    uint32_t part = 0;
    if (!PyArg_ParseTuple(arguments, "O&I", as_reader, &self, &part)) {
        return NULL;
    }
    const hexr_color_space space = hexr_reader_color_space(self->handle, part);
    return host_settle(&self->host) ? text_of(hexr_color_space_id(&space)) : NULL;
}

PyObject *native_find_part(PyObject *kept, PyObject *arguments)
{
    reader *self = NULL;
    PyObject *object = NULL;
    if (!PyArg_ParseTuple(arguments, "O&O", as_reader, &self, &object)) {
        return NULL;
    }
    const char *name = keep_text(kept, object);
    uint32_t part = 0;
    const bool found =
        name != NULL &&
        HOST_RUN(&self->host, hexr_reader_find_part(self->handle, name, &part, &self->host.error));
    return found ? PyLong_FromUnsignedLong(part) : NULL;
}

PyObject *native_check(PyObject *kept, PyObject *arguments)
{
    (void)kept;
    reader *self = NULL;
    uint32_t part = 0;
    const bool readable =
        PyArg_ParseTuple(arguments, "O&I", as_reader, &self, &part) &&
        HOST_RUN(&self->host, hexr_reader_check(self->handle, part, &self->host.error));
    return readable ? Py_NewRef(Py_None) : NULL;
}

PyObject *native_memory_limit(PyObject *kept, PyObject *arguments)
{
    (void)kept;
    reader *self = NULL;
    return PyArg_ParseTuple(arguments, "O&", as_reader, &self)
               ? PyLong_FromUnsignedLongLong(hexr_reader_context(self->handle)->limits.memory)
               : NULL;
}

PyObject *native_missing(PyObject *kept, PyObject *arguments)
{
    (void)kept;
    reader *self = NULL;
    if (!PyArg_ParseTuple(arguments, "O&", as_reader, &self)) {
        return NULL;
    }
    host_release(&self->host);
    const size_t count = hexr_reader_missing(self->handle, NULL, 0);
    return host_resume(&self->host, HEXR_OK) ? PyLong_FromSize_t(count) : NULL;
}

static bool open_picture(PyObject *kept, reader *self, PyObject *options, hexr_picture **picture)
{
    settings chosen;
    return parse_options(kept, options, CALL_CHOOSE, &chosen) &&
           HOST_RUN(&self->host,
                    hexr_picture_open(self->handle, &chosen.picture, picture, &self->host.error));
}

PyObject *native_choose(PyObject *kept, PyObject *arguments)
{
    reader *self = NULL;
    PyObject *options = NULL;
    hexr_picture *picture = NULL;
    const bool opened = PyArg_ParseTuple(arguments, "O&O", as_reader, &self, &options) &&
                        open_picture(kept, self, options, &picture);
    PyObject *layer = opened ? tuple_of_layer(&hexr_picture_describe(picture)->layer, 0) : NULL;
    hexr_picture_close(picture);
    return layer;
}

static PyObject *read_rgba(PyObject *kept, host *owner, hexr_picture *picture, PyObject *allocate)
{
    const hexr_box window = hexr_picture_describe(picture)->data_window;
    PyObject *pair = keep(kept, PyObject_CallFunction(allocate, "(N)", tuple_of_box(window)));
    PyObject *object = NULL;
    int32_t y = 0;
    array rgba;
    const bool done = pair != NULL && PyArg_ParseTuple(pair, "iO", &y, &object) &&
                      keep_array(kept, object, 3, PyBUF_C_CONTIGUOUS | PyBUF_WRITABLE, &rgba) &&
                      HOST_RUN(owner, hexr_picture_read(picture, y, (uint32_t)rgba.shape[0],
                                                        rgba.data, &owner->error));
    return done ? Py_BuildValue("NO", tuple_of_box(window), object) : NULL;
}

PyObject *native_read_picture(PyObject *kept, PyObject *arguments)
{
    reader *self = NULL;
    PyObject *options = NULL;
    PyObject *allocate = NULL;
    hexr_picture *picture = NULL;
    const bool opened =
        PyArg_ParseTuple(arguments, "O&OO", as_reader, &self, &options, &allocate) &&
        open_picture(kept, self, options, &picture);
    PyObject *result = opened ? read_rgba(kept, &self->host, picture, allocate) : NULL;
    hexr_picture_close(picture);
    return result;
}

/* From (channel, array) pairs. The samples of a deep channel are one row. */
static hexr_read_slice *keep_slices(PyObject *kept, PyObject *list, size_t *count)
{
    PyObject *pairs = keep_items(kept, list, count);
    hexr_read_slice *slices = pairs != NULL ? keep_zeros(kept, *count, sizeof *slices) : NULL;
    for (size_t i = 0; slices != NULL && i < *count; i++) {
        PyObject *name = NULL;
        PyObject *object = NULL;
        array plane;
        if (!PyArg_ParseTuple(PyTuple_GetItem(pairs, (Py_ssize_t)i), "OO", &name, &object) ||
            !keep_array(kept, object, 2, PyBUF_WRITABLE, &plane)) {
            return NULL;
        }
        slices[i] = (hexr_read_slice){.channel = keep_text(kept, name),
                                      .type = plane.type,
                                      .data = plane.data,
                                      .x_stride = plane.strides[1],
                                      .y_stride = plane.strides[0]};
        if (slices[i].channel == NULL) {
            return NULL;
        }
    }
    return slices;
}

PyObject *native_read(PyObject *kept, PyObject *arguments)
{
    reader *self = NULL;
    hexr_region region;
    PyObject *list = NULL;
    if (!PyArg_ParseTuple(arguments, "O&O&O", as_reader, &self, as_region, &region, &list)) {
        return NULL;
    }
    size_t count = 0;
    const hexr_read_slice *slices = keep_slices(kept, list, &count);
    const bool done =
        slices != NULL && HOST_RUN(&self->host, hexr_reader_read_flat(self->handle, &region, slices,
                                                                      count, &self->host.error));
    return done ? Py_NewRef(Py_None) : NULL;
}

PyObject *native_read_deep(PyObject *kept, PyObject *arguments)
{
    reader *self = NULL;
    hexr_region region;
    PyObject *object = NULL;
    PyObject *list = NULL;
    array counts;
    if (!PyArg_ParseTuple(arguments, "O&O&OO", as_reader, &self, as_region, &region, &object,
                          &list) ||
        !keep_array(kept, object, 2, PyBUF_C_CONTIGUOUS | PyBUF_WRITABLE, &counts)) {
        return NULL;
    }
    hexr_error *error = &self->host.error;
    bool done = false;
    if (list == Py_None) {
        done = HOST_RUN(&self->host,
                        hexr_reader_read_counts(self->handle, &region, counts.data, error));
    } else {
        size_t count = 0;
        const hexr_read_slice *slices = keep_slices(kept, list, &count);
        done = slices != NULL &&
               HOST_RUN(&self->host, hexr_reader_read_deep(self->handle, &region, counts.data,
                                                           slices, count, error));
    }
    return done ? Py_NewRef(Py_None) : NULL;
}
