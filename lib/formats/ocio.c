/* Finding and loading the OpenColorIO module, which keeps C++ and its start-up time out of here. */
#include "base/error.h"
#include "base/module.h"
#include "hexr/formats.h"

#include <stdlib.h>

typedef hexr_status open_function(const hexr_ocio_options *options,
                                  hexr_display_transform *transform, hexr_error *error);

#define MODULE "/ocio.so"

static hexr_status load(const char *given, void **module, hexr_error *error)
{
    /* A build that makes the module says where it goes. It is looked for from an installed
     * program, from the installed shared library, from the command as built, and from anywhere. */
    static const char *const usual[] = {
#if defined(HX_MODULES) && defined(HX_MODULE_ORIGIN)
        HX_MODULE_ORIGIN "/" HX_MODULES_FROM_PROGRAMS MODULE,
        HX_MODULE_ORIGIN "/hexr" MODULE,
        HX_MODULE_ORIGIN "/hexr-modules" MODULE,
#endif
#if defined(HX_MODULES)
        HX_MODULES MODULE,
#endif
        NULL
    };
    const char *const only[] = {given, NULL};
    for (const char *const *place = given != NULL ? only : usual; *place != NULL; place++) {
        const char *cause = NULL;
        *module = hx_module_open(*place, &cause);
        if (*module != NULL) {
            return HEXR_OK;
        }
        /* The loader names what it could not find, which may be something that the module needs. */
        if (given != NULL || strstr(cause, MODULE) == NULL || strstr(cause, "symbol") != NULL) {
            return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED,
                           "the OpenColorIO module cannot be loaded: %s", cause);
        }
    }
    return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED,
                   "views need hexr's OpenColorIO module, which is not installed");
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
