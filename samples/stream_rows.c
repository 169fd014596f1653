/* Writes an image of any height while holding only one band of it.
 * Usage: stream_rows OUT.exr */
#include <hexr/hexr.h>

#include <inttypes.h>
#include <stdio.h>

enum { WIDTH = 4096, HEIGHT = 2048, BAND = 64 };

static float band[BAND][WIDTH][3];

static void render_band(int32_t top)
{
    for (int32_t y = 0; y < BAND; y++) {
        for (int32_t x = 0; x < WIDTH; x++) {
            band[y][x][0] = (float)x / WIDTH;
            band[y][x][1] = (float)(top + y) / HEIGHT;
            band[y][x][2] = (float)((x / 256 + (top + y) / 256) % 2);
        }
    }
}

static hexr_status write_bands(hexr_writer *writer, hexr_error *error)
{
    const hexr_write_slice slices[] = {
        {.channel = "R", .type = HEXR_FLOAT, .data = &band[0][0][0], .x_stride = sizeof band[0][0]},
        {.channel = "G", .type = HEXR_FLOAT, .data = &band[0][0][1], .x_stride = sizeof band[0][0]},
        {.channel = "B", .type = HEXR_FLOAT, .data = &band[0][0][2], .x_stride = sizeof band[0][0]},
    };
    for (int32_t top = 0; top < HEIGHT; top += BAND) {
        render_band(top);
        const hexr_region rows = {.box = {.y = top, .height = BAND}};
        const hexr_status status = hexr_writer_write(writer, &rows, slices, 3, error);
        if (status != HEXR_OK) {
            return status;
        }
    }
    return hexr_writer_finish(writer, error);
}

int main(int argc, char **argv)
{
    if (argc != 2) {
        fputs("usage: stream_rows OUT.exr\n", stderr);
        return 2;
    }
    const hexr_layout layout = {.data_window = {.width = WIDTH, .height = HEIGHT}};
    const hexr_channel channels[] = {
        {.name = "R", .type = HEXR_HALF},
        {.name = "G", .type = HEXR_HALF},
        {.name = "B", .type = HEXR_HALF},
    };
    hexr_header *header = NULL;
    hexr_writer *writer = NULL;
    hexr_error error;
    const bool done =
        hexr_header_new(&layout, NULL, &header, &error) == HEXR_OK &&
        hexr_header_set_channels(header, channels, 3, &error) == HEXR_OK &&
        hexr_writer_open(hexr_to_file(argv[1]), header, NULL, &writer, &error) == HEXR_OK &&
        write_bands(writer, &error) == HEXR_OK;
    if (done) {
        printf("wrote %d rows in %" PRIu64 " bytes\n", HEIGHT, hexr_writer_size(writer));
    } else {
        fprintf(stderr, "%s\n", error.message);
    }
    hexr_writer_close(writer);
    hexr_header_free(header);
    return done ? 0 : 1;
}
