/* Running the library without the GIL, while it calls back into Python. */
#include "native.h"

#include <math.h>
#include <string.h>
#include <time.h>

/* Looking for Ctrl-C takes the GIL, for which a busy interpreter makes us wait 5 ms. */
static const double SECONDS_BETWEEN_LOOKS = 0.1;

static double now(void)
{
    struct timespec time = {0};
    (void)timespec_get(&time, TIME_UTC);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

/* The first exception waits for the end of the call. */
bool host_return(host *self, PyGILState_STATE gil)
{
    if (PyErr_Occurred() != NULL && !atomic_exchange(&self->stopped, true)) {
        PyErr_Fetch(&self->raised[0], &self->raised[1], &self->raised[2]);
    }
    PyErr_Clear();
    PyGILState_Release(gil);
    return !self->stopped;
}

static bool on_progress(void *user, double fraction)
{
    (void)fraction;
    host *self = user;
    /* Only the calling thread can be the main one, where Python runs signal handlers. */
    if (PyThread_get_thread_ident() != self->thread ||
        fabs(now() - self->last_look) < SECONDS_BETWEEN_LOOKS) {
        return !self->stopped;
    }
    const PyGILState_STATE gil = PyGILState_Ensure();
    (void)PyErr_CheckSignals();
    self->last_look = now();
    return host_return(self, gil);
}

static void on_warning(void *user, const char *message)
{
    host *self = user;
    const PyGILState_STATE gil = PyGILState_Ensure();
    Py_XDECREF(PyObject_CallMethod(self->object, "warn", "N", text_of(message)));
    (void)host_return(self, gil);
}

static bool on_read(void *user, uint64_t offset, void *bytes, size_t size)
{
    host *self = user;
    const PyGILState_STATE gil = PyGILState_Ensure();
    PyObject *result = PyObject_CallMethod(self->object, "read", "Kn", (unsigned long long)offset,
                                           (Py_ssize_t)size);
    const bool whole = result != NULL && PyBytes_Size(result) == (Py_ssize_t)size;
    if (whole) {
        memcpy(bytes, PyBytes_AsString(result), size);
    }
    Py_XDECREF(result);
    return host_return(self, gil) && whole;
}

void host_attach(host *self, hexr_context *context)
{
    context->progress = on_progress;
    context->warning = on_warning;
    context->user = self;
}

hexr_source host_source(host *self, uint64_t size)
{
    return hexr_from_callback(on_read, self, size);
}

bool host_settle(host *self)
{
    if (!atomic_exchange(&self->stopped, false)) {
        return true;
    }
    PyErr_Restore(self->raised[0], self->raised[1], self->raised[2]);
    return false;
}

void host_release(host *self)
{
    self->thread = PyThread_get_thread_ident();
    self->last_look = now();
    self->state = PyEval_SaveThread();
}

bool host_resume(host *self, hexr_status status)
{
    PyEval_RestoreThread(self->state);
    if (!host_settle(self)) {
        return false;
    }
    if (status != HEXR_OK) {
        Py_XDECREF(PyObject_CallMethod(self->object, "fail", "sNi", hexr_status_name(status),
                                       text_of(self->error.message), self->error.system_code));
    }
    return status == HEXR_OK;
}
