/* Fuzzes the KTX2 and DDS readers. */
#include "open_image.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size >= 1 && (data[0] == 'D' || data[0] == 0xAB)) {
        open_image(data, size);
    }
    return 0;
}
