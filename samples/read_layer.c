/* Reads one layer, or one channel, of a render with many, and prints its range.
 * A wrong name gets a list of the right ones. Usage: read_layer IN.exr LAYER */
#include <hexr/hexr.h>

#include <math.h>
#include <stdio.h>

int main(int argc, char **argv)
{
    if (argc != 3) {
        fputs("usage: read_layer IN.exr LAYER\n", stderr);
        return 2;
    }
    const hexr_load_options options = {.layer = argv[2], .channels = 3};
    hexr_image layer;
    hexr_error error;
    if (hexr_load(hexr_from_file(argv[1]), &options, &layer, &error) != HEXR_OK) {
        fprintf(stderr, "%s: %s\n", argv[1], error.message);
        return 1;
    }

    const float *values = layer.pixels;
    float least = INFINITY;
    float greatest = -INFINITY;
    for (size_t i = 0; i < (size_t)layer.width * layer.height * layer.channels; i++) {
        least = values[i] < least ? values[i] : least;
        greatest = values[i] > greatest ? values[i] : greatest;
    }
    printf("%s runs from %.2f to %.2f\n", argv[2], (double)least, (double)greatest);
    hexr_free(NULL, layer.pixels);
    return 0;
}
