/* The system's calls for loading a shared library while running. They are inline, so that only a
 * library that uses them must be linked with the system's loader. */
#ifndef HX_MODULE_H
#define HX_MODULE_H

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#ifdef _WIN32
#include <io.h>
#include <windows.h>
#else
#include <dlfcn.h>
#include <unistd.h>
#endif
#ifdef __linux__
#include <sys/auxv.h>
#endif

/* The folder of the program or library that calls this, for free(). NULL if it is not known, and in
 * a program that has more rights than its user, who might have linked it into any folder. */
static inline char *hx_module_origin(void)
{
    char *path = NULL;
#if defined(__linux__) || defined(__APPLE__)
    static const char here = 0;
    Dl_info own;
    if (dladdr(&here, &own) == 0) {
        return NULL;
    }
#endif
#if defined(__linux__)
    /* For the program itself, the loader knows only what it was called on the command line. */
    Dl_info program;
    const void *headers = (void *)getauxval(AT_PHDR); /* NOLINT(performance-no-int-to-ptr) */
    const bool is_program = dladdr(headers, &program) != 0 && program.dli_fbase == own.dli_fbase;
    path =
        getauxval(AT_SECURE) ? NULL : realpath(is_program ? "/proc/self/exe" : own.dli_fname, NULL);
#elif defined(__APPLE__)
    path = issetugid() ? NULL : realpath(own.dli_fname, NULL);
#endif
    char *name = path != NULL ? strrchr(path, '/') : NULL;
    if (name != NULL) {
        *name = '\0';
    }
    return path;
}

/* Whether there is no such file, as opposed to one that may fail to load. */
static inline bool hx_module_is_absent(const char *path)
{
#ifdef _WIN32
    return _access(path, 0) != 0;
#else
    return access(path, F_OK) != 0;
#endif
}

typedef void hx_any_function(void);

/* NULL on failure, with the cause in a text that lasts until the thread's next attempt. A module
 * stays loaded until the program ends, so opening it again is cheap. */
static inline void *hx_module_open(const char *name, const char **cause)
{
#ifdef _WIN32
    *cause = "it, or a DLL that it needs, was not found";
    return LoadLibraryExA(name, NULL, LOAD_LIBRARY_SEARCH_DEFAULT_DIRS);
#else
    void *module = dlopen(name, RTLD_NOW | RTLD_LOCAL);
    *cause = module == NULL ? dlerror() : NULL; /* NOLINT(concurrency-mt-unsafe): it is safe */
    return module;
#endif
}

/* NULL if the module has no such function. */
static inline hx_any_function *hx_module_function(void *module, const char *name)
{
#ifdef _WIN32
    return (hx_any_function *)GetProcAddress(module, name);
#else
    const void *address = dlsym(module, name);
    hx_any_function *function = NULL;
    memcpy(&function, &address, sizeof function);
    return function;
#endif
}

#endif
