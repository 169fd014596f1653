/* Python objects as C values, and back. */
#include "native.h"

#include <string.h>

PyObject *keep(PyObject *kept, PyObject *object)
{
    const bool added = object != NULL && PyList_Append(kept, object) == 0;
    Py_XDECREF(object);
    return added ? object : NULL;
}

PyObject *keep_items(PyObject *kept, PyObject *sequence, size_t *count)
{
    PyObject *items = keep(kept, PySequence_Tuple(sequence));
    *count = items != NULL ? (size_t)PyTuple_Size(items) : 0;
    return items;
}

void *keep_zeros(PyObject *kept, size_t count, size_t size)
{
    if (count > PY_SSIZE_T_MAX / size) {
        return PyErr_NoMemory();
    }
    PyObject *bytes = keep(kept, PyByteArray_FromStringAndSize(NULL, (Py_ssize_t)(count * size)));
    return bytes != NULL ? memset(PyByteArray_AsString(bytes), 0, count * size) : NULL;
}

/* Fails for a NUL inside. */
static const char *keep_encoded(PyObject *kept, PyObject *bytes)
{
    char *text = NULL;
    return keep(kept, bytes) != NULL && PyBytes_AsStringAndSize(bytes, &text, NULL) == 0 ? text
                                                                                         : NULL;
}

const char *keep_text(PyObject *kept, PyObject *text)
{
    if (!PyUnicode_Check(text)) {
        PyErr_Format(PyExc_TypeError, "expected a str, not %R", text);
        return NULL;
    }
    return keep_encoded(kept, PyUnicode_AsEncodedString(text, "utf-8", "surrogateescape"));
}

const char *keep_path(PyObject *kept, PyObject *path)
{
    return keep_encoded(kept, PyUnicode_EncodeFSDefault(path));
}

PyObject *text_of(const char *text)
{
    return text != NULL ? PyUnicode_DecodeUTF8(text, (Py_ssize_t)strlen(text), "surrogateescape")
                        : Py_NewRef(Py_None);
}

static hexr_type type_of_samples(const Py_buffer *view)
{
    const char code = view->format[strspn(view->format, "@=<")];
    if (code == 'e' || code == 'f') {
        return code == 'e' ? HEXR_HALF : HEXR_FLOAT;
    }
    return (code == 'I' || code == 'L') && view->itemsize == 4 ? HEXR_UINT : HEXR_TYPE_DEFAULT;
}

bool keep_array(PyObject *kept, PyObject *object, int dimensions, int flags, array *out)
{
    /* The memory stays where it is for as long as a memoryview of it lives. */
    PyObject *memory = keep(kept, PyMemoryView_FromObject(object));
    Py_buffer view;
    if (memory == NULL || PyObject_GetBuffer(memory, &view, flags | PyBUF_RECORDS_RO) != 0) {
        return false;
    }
    const bool fits = view.ndim == dimensions;
    *out = (array){.data = view.buf, .type = type_of_samples(&view)};
    for (int i = 0; fits && i < dimensions; i++) {
        out->shape[i] = (size_t)view.shape[i];
        out->strides[i] = view.strides[i];
    }
    PyBuffer_Release(&view);
    if (!fits) {
        PyErr_Format(PyExc_ValueError, "expected an array of %d dimensions", dimensions);
    }
    return fits;
}

int as_box(PyObject *tuple, void *box)
{
    hexr_box *out = box;
    return PyArg_ParseTuple(tuple, "iiII", &out->x, &out->y, &out->width, &out->height);
}

int as_region(PyObject *tuple, void *region)
{
    hexr_region *out = region;
    return PyArg_ParseTuple(tuple, "IIIO&", &out->part, &out->level_x, &out->level_y, as_box,
                            &out->box);
}

int as_type(PyObject *name, void *type)
{
    for (hexr_type each = HEXR_HALF; PyUnicode_Check(name) && each <= HEXR_UINT; each++) {
        if (PyUnicode_CompareWithASCIIString(name, hexr_type_name(each)) == 0) {
            *(hexr_type *)type = each;
            return 1;
        }
    }
    PyErr_Format(PyExc_ValueError, "expected half, float or uint, not %R", name);
    return 0;
}

PyObject *tuple_of_box(hexr_box box)
{
    return Py_BuildValue("iiII", box.x, box.y, box.width, box.height);
}

PyObject *list_of(const void *items, size_t count, PyObject *(*make)(const void *, size_t))
{
    PyObject *list = PyList_New(0);
    for (size_t i = 0; list != NULL && i < count; i++) {
        if (keep(list, make(items, i)) == NULL) {
            Py_CLEAR(list);
        }
    }
    return list;
}
