/* Exports a float RGBA framebuffer whose rows run bottom to top, as OpenGL's do.
 * Usage: export_framebuffer OUT.exr */
#include <hexr/hexr.h>

#include <stdio.h>

enum { WIDTH = 320, HEIGHT = 180 };

static void print_warning(void *user, const char *message)
{
    (void)user;
    fprintf(stderr, "warning: %s\n", message);
}

int main(int argc, char **argv)
{
    if (argc != 2) {
        fputs("usage: export_framebuffer OUT.exr\n", stderr);
        return 2;
    }
    static float framebuffer[HEIGHT][WIDTH][4];
    for (uint32_t y = 0; y < HEIGHT; y++) {
        for (uint32_t x = 0; x < WIDTH; x++) {
            float *pixel = framebuffer[y][x];
            pixel[0] = 4.0F * (float)x / WIDTH;
            pixel[1] = (float)y / HEIGHT;
            pixel[2] = 0.25F;
            pixel[3] = 1;
        }
    }

    const hexr_image image = {
        .width = WIDTH,
        .height = HEIGHT,
        .channels = 4,
        .pixels = framebuffer[HEIGHT - 1],
        .row_stride = -(ptrdiff_t)sizeof framebuffer[0],
    };
    const hexr_attribute comment = {"comments", HEXR_ATTRIBUTE_STRING, {.string = {"frame 1", 0}}};
    const hexr_context context = {.warning = print_warning}; /* hears of clamped values */
    const hexr_save_options options = {
        .write.context = &context,
        .attributes = &comment,
        .attribute_count = 1,
    };
    hexr_error error;
    if (hexr_save(hexr_to_file(argv[1]), &image, &options, &error) != HEXR_OK) {
        fprintf(stderr, "%s\n", error.message);
        return 1;
    }
    printf("wrote %d x %d pixels\n", WIDTH, HEIGHT);
    return 0;
}
