/* Loads any OpenEXR file as RGBA halves, which a GPU takes as they are: as
 * GL_RGBA16F, or VK_FORMAT_R16G16B16A16_SFLOAT. Usage: load_texture IN.exr */
#include <hexr/hexr.h>

#include <inttypes.h>
#include <stdio.h>

int main(int argc, char **argv)
{
    if (argc != 2) {
        fputs("usage: load_texture IN.exr\n", stderr);
        return 2;
    }
    const hexr_load_options options = {.type = HEXR_HALF, .channels = 4};
    hexr_image texture;
    hexr_error error;
    if (hexr_load(hexr_from_file(argv[1]), &options, &texture, &error) != HEXR_OK) {
        fprintf(stderr, "%s: %s\n", argv[1], error.message);
        return 1;
    }

    /* glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA16F, texture.width, texture.height, 0,
     *              GL_RGBA, GL_HALF_FLOAT, texture.pixels); */
    const hexr_half *texel = texture.pixels;
    printf("%" PRIu32 " x %" PRIu32 " texels; the first has alpha %g\n", texture.width,
           texture.height, (double)hexr_half_to_float(texel[3]));
    hexr_free(NULL, texture.pixels);
    return 0;
}
