/* Finding and loading the OpenColorIO module, which keeps C++ and its start-up time out of here. */
#include "base/error.h"
#include "base/module.h"
#include "hexr/formats.h"

#include <stdio.h>
#include <stdlib.h>

typedef hexr_status open_function(const hexr_ocio_options *options,
                                  hexr_display_transform *transform, hexr_error *error);

#define MODULE "/ocio.so"

enum { LONGEST_PATH = 4096 };

/* A build that makes the module says where it goes. It is looked for from an installed program,
 * from the installed shared library, from the command as built, and from anywhere. */
static const char *find_module(char path[LONGEST_PATH])
{
#ifdef HX_MODULES
    static const char *const nearby[] = {HX_MODULES_FROM_PROGRAMS, "hexr", "hexr-modules"};
    char *origin = hx_module_origin();
    bool found = false;
    for (size_t i = 0; origin != NULL && i < HX_COUNT(nearby) && !found; i++) {
        found = snprintf(path, LONGEST_PATH, "%s/%s" MODULE, origin, nearby[i]) < LONGEST_PATH &&
                !hx_module_is_absent(path);
    }
    free(origin);
    return found ? path : hx_module_is_absent(HX_MODULES MODULE) ? NULL : HX_MODULES MODULE;
#else
    *path = '\0';
    return NULL;
#endif
}

static hexr_status load(const char *given, void **module, hexr_error *error)
{
    char room[LONGEST_PATH];
    const char *path = given != NULL ? given : find_module(room);
    if (path == NULL) {
        return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED,
                       "views need hexr's OpenColorIO module, which is not installed");
    }
    const char *cause = NULL;
    *module = hx_module_open(path, &cause);
    return *module != NULL ? HEXR_OK
                           : HX_FAIL(error, HEXR_ERROR_UNSUPPORTED,
                                     "the OpenColorIO module cannot be loaded: %s", cause);
}

hexr_status hexr_ocio_open(const hexr_ocio_options *options, hexr_display_transform *transform,
                           hexr_error *error)
{
    *transform = (hexr_display_transform){0};
    hexr_ocio_options given = options != NULL ? *options : (hexr_ocio_options){0};
    if (given.config == NULL) {
        given.config = getenv("OCIO"); /* NOLINT(concurrency-mt-unsafe): hexr sets none */
    }
    if (given.config == NULL || *given.config == '\0') {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT,
                       "a view needs an OpenColorIO config: none was given, and OCIO is not set");
    }
    void *module = NULL;
    HX_TRY(load(given.module, &module, error));
    open_function *open_view = (open_function *)hx_module_function(module, "hexr_ocio_module_1");
    return open_view != NULL ? open_view(&given, transform, error)
                             : HX_FAIL(error, HEXR_ERROR_UNSUPPORTED,
                                       "the OpenColorIO module is of another version of hexr");
}
