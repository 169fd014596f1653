/* Fuzzes the Radiance reader. */
#include "open_image.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size >= 2 && (data[0] == '#' || data[0] == ' ')) {
        open_image(data, size);
    }
    return 0;
}
