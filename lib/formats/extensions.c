/* The file name extensions of the formats that hexr_open() reads. */
#include "base/compiler.h"
#include "hexr/formats.h"

#include <string.h>

/* Not strcasecmp(), whose idea of case depends on the locale. */
static bool is_spelling_of(const char *text, const char *lower)
{
    for (; *lower != '\0'; text++, lower++) {
        if (*text != *lower && *text != *lower - 'a' + 'A') {
            return false;
        }
    }
    return *text == '\0';
}

bool hexr_has_image_extension(const char *path)
{
    static const char *const extensions[] = {"exr",  "sxr",  "mxr",  "hdr", "pic",
                                             "rgbe", "xyze", "pfm",  "png", "jpg",
                                             "jpeg", "jpe",  "jfif", "tga", "bmp"};
    const char *dot = path != NULL ? strrchr(path, '.') : NULL;
    for (size_t i = 0; dot != NULL && i < HX_COUNT(extensions); i++) {
        if (is_spelling_of(dot + 1, extensions[i])) {
            return true;
        }
    }
    return false;
}
