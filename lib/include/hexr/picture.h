/* The picture in a file: its layers, and any one of them as rows of RGBA. */
#ifndef HEXR_PICTURE_H
#define HEXR_PICTURE_H

#include "hexr/color.h"
#include "hexr/edit.h"

#ifdef __cplusplus
extern "C" {
#endif

/* What a layer holds, going by its names. */
typedef enum hexr_layer_kind {
    HEXR_LAYER_COLOR = 0,
    HEXR_LAYER_ALPHA = 1, /* a matte on its own */
    HEXR_LAYER_DEPTH = 2,
    HEXR_LAYER_POSITION = 3,
    HEXR_LAYER_MOTION = 4,
    HEXR_LAYER_NORMAL = 5,
    HEXR_LAYER_ID = 6,
    HEXR_LAYER_CRYPTOMATTE = 7,
    HEXR_LAYER_DATA = 8 /* any other numbers that are not light */
} hexr_layer_kind;

/* A stable lower-case word, such as "depth"; NULL for an unknown value. */
HEXR_API const char *hexr_layer_kind_name(hexr_layer_kind kind);

/* Channels of one part that make one image. Every channel is in one layer. */
typedef struct hexr_layer {
    /* What its channels have before the last dot, such as "ViewLayer.Combined".
     * Without a dot they are strung together, as in "RGBA", or "YC" for luminance
     * and chroma. A channel that joins no others, such as "Z" or "left.Z", is a
     * layer under its own name. */
    char name[256];
    uint32_t part;
    hexr_layer_kind kind;
    uint32_t channel_count;
    /* Indices into hexr_header_channels(), in the order R G B A, Y RY BY A or X Y Z W. */
    uint32_t channels[4];
    bool has_alpha; /* the last channel is the alpha of the others */
    uint64_t reserved[4];
} hexr_layer;

/* Lists the layers of all parts, part by part. Release *layers with hexr_free(),
 * under the reader's context. Fails only for lack of memory. */
HEXR_API hexr_status hexr_reader_layers(const hexr_reader *reader, hexr_layer **layers,
                                        size_t *count, hexr_error *error);

typedef struct hexr_picture hexr_picture;

typedef struct hexr_picture_options {
    const char *part; /* a name or an index; default: wherever the layer is */
    /* A layer's name, or its end ("Depth" for "ViewLayer.Depth") or start, in any
     * case; or the name of a part or of one channel. Default: the beauty layer. */
    const char *layer;
    bool to_rec709; /* deliver colours in linear Rec.709 instead of as stored */
    union {
        uint64_t reserved_edit;
        const hexr_edit_options *edit; /* the picture is described as it comes out of these */
    };
    uint64_t reserved[5];
} hexr_picture_options;

typedef struct hexr_picture_info {
    hexr_layer layer;
    bool chosen; /* no layer was named, and there were other pictures to choose from */
    bool grey;   /* red, green and blue are equal */
    hexr_box data_window, display_window;
    float pixel_aspect;           /* a pixel's width over its height */
    hexr_color_space color_space; /* of the values as stored */
    uint64_t reserved[6];
} hexr_picture_info;

/* Chooses a layer and checks that its part can be read, without reading pixels.
 * The reader must outlive the picture; its context applies. A wrong name fails
 * with HEXR_ERROR_NOT_FOUND and a message that lists the names that exist. */
HEXR_API hexr_status hexr_picture_open(hexr_reader *reader, const hexr_picture_options *options,
                                       hexr_picture **picture, hexr_error *error);
HEXR_API void hexr_picture_close(hexr_picture *picture);

/* Never NULL; it belongs to the picture. */
HEXR_API const hexr_picture_info *hexr_picture_describe(const hexr_picture *picture);

/* Stores whole rows of the data window, from the coordinate y on, as packed
 * premultiplied RGBA. A single channel fills red, green and blue, a missing
 * colour is 0 and a missing alpha 1. Luminance and chroma become RGB, subsampled
 * channels are enlarged and deep pixels flattened. Fails as reading does. */
HEXR_API hexr_status hexr_picture_read(hexr_picture *picture, int32_t y, uint32_t rows, float *rgba,
                                       hexr_error *error);

#ifdef __cplusplus
}
#endif
#endif
