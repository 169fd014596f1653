/* A layer as planes of red, green, blue and alpha, which is how it is loaded and tone-mapped. */
#ifndef HX_PICTURE_H
#define HX_PICTURE_H

#include "hexr/image.h"
#include "stream/dispenser.h"
#include "stream/edit.h"

struct hexr_picture {
    hexr_reader *reader;
    const hexr_context *context;
    const hexr_header *header;
    hexr_picture_info info;
    const hexr_channel *channels[4]; /* of each plane; NULL if it has none */
    bool chroma;                     /* the first three are Y, RY and BY */
    bool resampled;                  /* that, or some channel is subsampled */

    /* What its stream delivers. */
    uint32_t plane_count; /* 3, or 4 if it has a fourth channel or its user wants an alpha of 1 */
    bool uint_bits;       /* the bits of uint samples, not their values */
    bool half_bits;       /* halves as halves, unless a stage must compute with them */

    /* For reading it as interleaved pixels. */
    bool to_rec709;
    bool edited;
    hx_editing editing;
    hx_stream *stream;
    hx_dispenser dispenser;
    uint32_t next_row; /* where the last read ended */
};

/* As hexr_picture_open(), for a layer that is already chosen. `space` is its part's. */
hexr_status hx_picture_open_layer(hexr_reader *reader, const hexr_layer *layer,
                                  const hexr_color_space *space, hexr_picture **picture,
                                  hexr_error *error);

/* Makes a picture that has not been read one without alpha. */
void hx_picture_drop_alpha(hexr_picture *picture);

/* The step of that which finds the planes' channels. It needs only `header` and `info.layer`. */
void hx_picture_assign_planes(hexr_picture *picture);

/* What a plane is read from: grey is read three times, and a missing channel has no name. */
hexr_channel hx_picture_channel(const hexr_picture *picture, uint32_t plane);

/* A flat, full-size stream of the planes of pictures of one part, one picture after another,
 * with values as stored. Close *stream even on failure. */
hexr_status hx_pictures_open_stream(hexr_picture *const *pictures, size_t count, hx_stream **stream,
                                    hexr_error *error);

/* One row of one picture in a band of such a stream. */
typedef struct hx_picture_row {
    float *planes[4];
    uint32_t plane_count;
    size_t width;
} hx_picture_row;

/* `first` is the picture's first channel in the band. */
hx_picture_row hx_picture_row_in(const hexr_picture *picture, const hx_band *band, size_t first,
                                 size_t row);

/* rows.c: applies edits to a picture that has not been read, and describes the result. */
hexr_status hx_picture_edit(hexr_picture *picture, const hexr_edit_options *edit,
                            hexr_error *error);

/* rows.c: fills an image, whose defaults are filled in, from this row of the data window on. */
hexr_status hx_picture_store(hexr_picture *picture, uint32_t first, const hexr_image *image,
                             hexr_error *error);

/* The matrix from the picture's primaries to others. Returns whether it changes anything. */
bool hx_picture_matrix(const hexr_picture *picture, const hexr_chromaticities *to, float matrix[9]);

#endif
