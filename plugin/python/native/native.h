/* What the files of the extension module hexr._native share. The module is private: the package
 * checks shapes and types before it calls, and turns what comes back into its public classes. */
#ifndef HEXR_PYTHON_NATIVE_H
#define HEXR_PYTHON_NATIVE_H

#define Py_LIMITED_API 0x030B0000
#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include <hexr/formats.h>
#include <stdatomic.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* values.c: Python objects as C values, and back. What a function returns or stores lasts as
 * long as the list `kept`. On failure it returns NULL or false, with an exception set. */

/* Adds a new reference to the list, and returns it borrowed. NULL passes through. */
PyObject *keep(PyObject *kept, PyObject *object);
/* A sequence's items as a tuple. */
PyObject *keep_items(PyObject *kept, PyObject *sequence, size_t *count);
void *keep_zeros(PyObject *kept, size_t count, size_t size);
/* A str as UTF-8. Names that were not valid UTF-8 in their file get their bytes back. */
const char *keep_text(PyObject *kept, PyObject *text);
const char *keep_path(PyObject *kept, PyObject *path);
/* None for NULL. */
PyObject *text_of(const char *text);

typedef struct array {
    void *data;
    hexr_type type; /* the default for any other */
    size_t shape[3];
    ptrdiff_t strides[3];
} array;

bool keep_array(PyObject *kept, PyObject *object, int dimensions, int flags, array *out);
/* For "O&": (x, y, width, height). */
int as_box(PyObject *tuple, void *box);
/* For "O&": (part, level x, level y, box). */
int as_region(PyObject *tuple, void *region);
/* For "O&": "half", "float" or "uint". */
int as_type(PyObject *name, void *type);
PyObject *tuple_of_box(hexr_box box);
/* The list of make(items, i) for each i below `count`. */
PyObject *list_of(const void *items, size_t count, PyObject *(*make)(const void *, size_t));

/* host.c: running the library without the GIL, while it calls back into Python. */

typedef struct host {
    PyObject *object; /* a _host.Host */
    hexr_error error;
    unsigned long thread; /* the one that made the current call */
    double last_look;     /* when that last looked for signals, in seconds */
    PyThreadState *state; /* its state, while it is without the GIL */
    atomic_bool stopped;  /* a callback raised the exception below */
    PyObject *raised[3];
} host;

/* Makes a context report to the host. */
void host_attach(host *self, hexr_context *context);
/* A source that calls the host's read(). */
hexr_source host_source(host *self, uint64_t size);
/* Ends a callback that took the GIL. Returns false if this or another raised an exception. */
bool host_return(host *self, PyGILState_STATE gil);
/* Returns false, with the exception set, if a callback has raised one. */
bool host_settle(host *self);
void host_release(host *self);
bool host_resume(host *self, hexr_status status);

/* Makes a call that leaves its error in the host, and returns whether all went well. */
#define HOST_RUN(self, call) (host_release(self), host_resume((self), (call)))

/* options.c: keyword arguments. */

typedef enum call {
    CALL_OPEN = 1,
    CALL_CHOOSE = 2,
    CALL_WRITE = 4,
    CALL_CONVERT = 8,
    CALL_TONEMAP = 16,
    CALL_PREVIEW = 32,
    CALL_DIFF = 64
} call;

typedef struct settings {
    hexr_context context;
    hexr_open_options open;
    hexr_picture_options picture;
    hexr_edit_options edit; /* `picture` and `convert` point to it if it is used */
    hexr_convert_options convert;
    bool split;
    hexr_tonemap_options tonemap;
    hexr_ocio_options ocio;
    uint32_t preview_quality;
    hexr_diff_options diff;
} settings;

bool parse_options(PyObject *kept, PyObject *options, call which, settings *out);

/* attributes.c */

bool keep_attributes(PyObject *kept, PyObject *list, const hexr_attribute **items, size_t *count);
PyObject *list_of_attributes(const hexr_header *header);
PyObject *list_of_channels(hexr_channel_list channels);

/* reading.c */

typedef struct reader {
    hexr_reader *handle;
    host host;
    PyObject *kept; /* the source */
} reader;

/* For "O&": the reader in a capsule. */
int as_reader(PyObject *capsule, void *out);

/* The module's functions, which _native.pyi describes. module.c makes `kept` for each call. */
typedef PyObject *function(PyObject *kept, PyObject *arguments);

/* clang-format off */
#define EACH_FUNCTION(X)                                                                           \
    X(version) X(option_names) X(compressions) X(formats)                                                     \
    X(open) X(open_image) X(describe) X(layers) X(attributes) X(color_space) X(find_part) X(check) \
    X(memory_limit) X(missing) X(choose) X(read_picture) X(read) X(read_deep)                                      \
    X(write) X(convert) X(tonemap) X(tonemap_file) X(compare)
/* clang-format on */

#define DECLARE(name) function native_##name;
EACH_FUNCTION(DECLARE)

#endif
