/* Fuzzes the TIFF reader. libtiff is not instrumented, so this looks for faults in its use. */
#include "open_image.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size >= 2 && (data[0] == 'I' || data[0] == 'M') && data[1] == data[0]) {
        open_image(data, size);
    }
    return 0;
}
