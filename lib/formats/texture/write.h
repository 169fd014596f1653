/* Writing the result of a conversion as a texture. A container frames the texels. */
#ifndef HX_TEXTURE_WRITE_H
#define HX_TEXTURE_WRITE_H

#include "base/output.h"
#include "formats/texture/texture.h"
#include "hexr/formats.h"

typedef struct hx_texture_output {
    hexr_context context;
    hx_output *output;
    hx_texture texture;
    hexr_color_space space;
    bool compressed;
    hexr_effort effort;
    void *state; /* the container's own */
} hx_texture_output;

typedef struct hx_container {
    const char *title;
    /* Whether a file can say, or goes without saying, that its texels are in this space. */
    bool (*states)(const hexr_color_space *space);
    /* Sets the texture's places, and writes what comes before them if that is known. */
    hexr_status (*begin)(hx_texture_output *job, hexr_error *error);

    /* For Zstandard; NULL if the container lacks it. `compress` takes the texels that lie `offset`
     * bytes into a level, and `end` writes the file. `close` is called after a failure too. */
    hexr_status (*compress)(hx_texture_output *job, uint32_t level, uint64_t offset,
                            const uint8_t *texels, size_t size, hexr_error *error);
    hexr_status (*end)(hx_texture_output *job, hexr_error *error);
    void (*close)(hx_texture_output *job);
} hx_container;

/* As hexr_convert(). */
hexr_status hx_texture_write(const hx_container *container, hexr_reader *reader, hexr_sink sink,
                             const hexr_convert_options *options, hexr_report **report,
                             hexr_error *error);

#endif
