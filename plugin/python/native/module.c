/* The extension module hexr._native. */
#include "native.h"

PyObject *native_version(PyObject *kept, PyObject *arguments)
{
    (void)kept;
    (void)arguments;
    return text_of(hexr_version());
}

PyObject *native_compressions(PyObject *kept, PyObject *arguments)
{
    (void)arguments;
    for (hexr_compression each = HEXR_COMPRESSION_NONE; hexr_compression_describe(each) != NULL;
         each++) {
        const hexr_compression_info *info = hexr_compression_describe(each);
        if (keep(kept, Py_BuildValue("si", info->name, info->lossy)) == NULL) {
            return NULL;
        }
    }
    return Py_NewRef(kept);
}

static PyObject *text_of_item(const void *texts, size_t i)
{
    return text_of(((const char *const *)texts)[i]);
}

PyObject *native_formats(PyObject *kept, PyObject *arguments)
{
    (void)arguments;
    for (size_t i = 0; hexr_format_known(i) != NULL; i++) {
        const hexr_format *format = hexr_format_known(i);
        size_t count = 0;
        while (format->extensions[count] != NULL) {
            count++;
        }
        if (keep(kept, Py_BuildValue("sNii", format->name,
                                     list_of(format->extensions, count, text_of_item),
                                     format->output != HEXR_OUTPUT_NONE,
                                     format->output == HEXR_OUTPUT_PREVIEW)) == NULL) {
            return NULL;
        }
    }
    return Py_NewRef(kept);
}

static PyObject *call_keeping(function *body, PyObject *arguments)
{
    PyObject *kept = PyList_New(0);
    PyObject *result = kept != NULL ? body(kept, arguments) : NULL;
    Py_XDECREF(kept);
    return result;
}

#define DEFINE(name)                                                                               \
    static PyObject *call_##name(PyObject *module, PyObject *arguments)                            \
    {                                                                                              \
        (void)module;                                                                              \
        return call_keeping(native_##name, arguments);                                             \
    }
EACH_FUNCTION(DEFINE)

#define ENTRY(name) {#name, call_##name, METH_VARARGS, NULL},
static PyMethodDef methods[] = {EACH_FUNCTION(ENTRY){0}};

static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "hexr._native",
                                 .m_methods = methods};

PyMODINIT_FUNC PyInit__native(void);

PyMODINIT_FUNC PyInit__native(void)
{
    return PyModuleDef_Init(&definition);
}
