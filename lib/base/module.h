/* The system's calls for loading a shared library while running. They are inline, so that only a
 * library that uses them must be linked with the system's loader. */
#ifndef HX_MODULE_H
#define HX_MODULE_H

#include <string.h>

#ifdef _WIN32
#include <windows.h>
#else
#include <dlfcn.h>
#endif

/* At the start of a module's name, the folder of the program or library that asks for it. */
#if defined(__GLIBC__)
#define HX_MODULE_ORIGIN "$ORIGIN"
#elif defined(__APPLE__)
#define HX_MODULE_ORIGIN "@loader_path"
#endif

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
