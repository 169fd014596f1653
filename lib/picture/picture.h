/* A layer as planes of floats, which is how loading and tone mapping read it. */
#ifndef HX_PICTURE_H
#define HX_PICTURE_H

#include "base/buffer.h"
#include "hexr/picture.h"

/* Rows that follow each other, each made of its red, green, blue and perhaps alpha planes. */
typedef struct hx_planes {
    float *data;
    size_t width;
    uint32_t count; /* 3 or 4 */
} hx_planes;

static inline float *hx_plane(hx_planes planes, size_t row, uint32_t plane)
{
    return planes.data + (row * planes.count + plane) * planes.width;
}

/* Points planes->data at room for `rows` rows in the buffer, whose bytes are lost. */
hexr_status hx_planes_reserve(hx_planes *planes, uint64_t rows, hx_buffer *buffer,
                              const hexr_context *context, hexr_error *error);

struct hexr_picture {
    hexr_reader *reader;
    const hexr_context *context;
    const hexr_header *header;
    hexr_picture_info info;
    const hexr_channel *channels[4]; /* of each plane; NULL if it has none */
    bool chroma;                     /* the first three are Y, RY and BY */
    bool resampled;                  /* that, or some channel is subsampled */
    bool uint_bits;                  /* planes hold the bits of uint samples, not their values */
    bool to_rec709;                  /* for hexr_picture_read() */
    hx_buffer band, samples, unfixed;
};

/* As hexr_picture_open(), for a layer that is already chosen. `space` is its part's. */
hexr_status hx_picture_open_layer(hexr_reader *reader, const hexr_layer *layer,
                                  const hexr_color_space *space, hexr_picture **picture,
                                  hexr_error *error);

/* Reads a region, which is not empty and as wide as the planes, with values as stored. */
hexr_status hx_picture_read_planes(hexr_picture *picture, const hexr_region *region,
                                   hx_planes planes, hexr_error *error);

/* The same in two steps, so that one read can serve several pictures that are
 * not `resampled`. The first stores up to four slices and returns how many; the
 * second fills the planes that have no channel. */
size_t hx_picture_slices(const hexr_picture *picture, hx_planes planes, hexr_read_slice *slices);
void hx_picture_complete(const hexr_picture *picture, hx_planes planes, size_t rows);

/* What takes the place of the slices for a picture that is `resampled`. */
hexr_status hx_read_resampled(hexr_picture *picture, hexr_box box, hx_planes planes,
                              hexr_error *error);

/* How many rows of that width to read at a time: whole chunks, enough for all threads. */
uint32_t hx_picture_band_height(const hexr_picture *picture, size_t width);

/* The matrix from the picture's primaries to others. Returns whether it changes anything. */
bool hx_picture_matrix(const hexr_picture *picture, const hexr_chromaticities *to, float matrix[9]);

/* A few bytes of header can ask for an image far larger than the pixels that the
 * file holds. Such an image is held to a fraction of the limits. */
hexr_status hx_check_enlargement(const hexr_context *context, uint64_t stored_width,
                                 uint64_t stored_height, uint64_t width, uint64_t height,
                                 hexr_error *error);

#endif
