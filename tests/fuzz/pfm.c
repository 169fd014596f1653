/* Fuzzes the PFM reader. */
#include "open_image.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size >= 1 && data[0] == 'P') {
        open_image(data, size);
    }
    return 0;
}
