/* Loading a library and finding its functions. */
#include "formats/on_demand.h"

#include "base/module.h"

hexr_status hx_load_library(const char *file, const char *purpose, const char *const *names,
                            size_t count, void *functions, hexr_error *error)
{
    const char *cause = NULL;
    void *module = hx_module_open(file, &cause);
    if (module == NULL) {
        return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED, "%s needs %s, which cannot be loaded: %s",
                       purpose, file, cause);
    }
    for (size_t i = 0; i < count; i++) {
        hx_any_function *function = hx_module_function(module, names[i]);
        if (function == NULL) {
            return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED, "%s needs a version of %s that has %s",
                           purpose, file, names[i]);
        }
        memcpy((char *)functions + i * sizeof function, &function, sizeof function);
    }
    return HEXR_OK;
}
