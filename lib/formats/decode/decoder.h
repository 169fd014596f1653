/* An image that is not an OpenEXR file, on its way to upright rows of linear floats.
 *
 * A format describes what is stored and delivers those bytes. Turning them upright
 * (rows.c) and into light (samples.c) is the same for all. */
#ifndef HX_DECODER_H
#define HX_DECODER_H

#include "formats/decode/encoding.h"
#include "formats/decode/window.h"

typedef enum hx_sample {
    HX_SAMPLE_8,
    HX_SAMPLE_16, /* little-endian */
    HX_SAMPLE_HALF,
    HX_SAMPLE_FLOAT,
    HX_SAMPLE_FLOAT_BIG,
    HX_SAMPLE_RGBE /* three mantissas and their exponent */
} hx_sample;

/* What alpha has done to the stored colours. */
typedef enum hx_alpha {
    HX_ALPHA_STRAIGHT,   /* nothing, so they are to be multiplied by it */
    HX_ALPHA_MULTIPLIED, /* they were multiplied by it as they are stored, after any encoding */
    HX_ALPHA_APART       /* nothing, and they are to be left so */
} hx_alpha;

/* How stored lines lie in the upright image. Zero is rows from the top left. */
typedef struct hx_orientation {
    bool columns;    /* each line is a column */
    bool from_right; /* x falls, along a row or from column to column */
    bool from_bottom;
} hx_orientation;

typedef struct hx_decoder hx_decoder;

struct hx_decoder {
    hexr_context context;
    hx_window window;
    /* The caller named the colour space, so what the file says of it is not read. */
    bool overridden;

    /* What a format's open function fills in. */
    uint32_t length, lines; /* pixels in a stored line, and how many lines there are */
    uint32_t channels;      /* 1 grey, 2 grey and alpha, 3 RGB, 4 RGBA */
    bool red_green;         /* two channels are these, not grey and alpha */
    bool cube, mipmap;      /* the image is six faces, one above the other; it has all its levels */
    hx_sample sample;
    hx_alpha alpha;
    hx_orientation orientation;
    hx_encoding encoding;
    float pixel_aspect;      /* width over height, upright; 0 stands for 1 */
    hexr_attribute metadata; /* for the header, if it has a name */

    /* One of these two. `load` stores all lines in `pixels`, from the context's allocator. */
    hexr_status (*read_line)(hx_decoder *decoder, uint32_t line, uint8_t *stored,
                             hexr_error *error);
    hexr_status (*load)(hx_decoder *decoder, hexr_error *error);
    bool sequential; /* `read_line` goes back only by starting over */

    void *state;                        /* the format's own; freed with the decoder */
    void (*close)(hx_decoder *decoder); /* frees what `state` points to; may be NULL */

    uint32_t full_length, full_lines;
    uint32_t level;     /* the one being read, whose size `length` and `lines` then are */
    uint8_t *pixels;    /* all stored lines, if they are held */
    uint8_t *line;      /* room for one stored line, and for one upright row of stored pixels */
    uint32_t next_line; /* after the last one read */
    float *tables;      /* for each channel, the light that each integer stands for */
};

/* Takes the stored size, once `orientation` is set, and holds it against the limits. */
hexr_status hx_decoder_set_size(hx_decoder *decoder, uint64_t length, uint64_t lines,
                                hexr_error *error);

/* Allocates zeroed `state`, and returns it. NULL means HEXR_ERROR_MEMORY, with the error set. */
void *hx_decoder_new_state(hx_decoder *decoder, size_t size, hexr_error *error);

/* As hexr_provider.read_level. */
hexr_status hx_decoder_read(void *user, uint32_t level, int32_t y, uint32_t rows, float *pixels,
                            hexr_error *error);

static inline uint32_t hx_decoder_width(const hx_decoder *decoder)
{
    return decoder->orientation.columns ? decoder->lines : decoder->length;
}

static inline uint32_t hx_decoder_height(const hx_decoder *decoder)
{
    return decoder->orientation.columns ? decoder->length : decoder->lines;
}

static inline uint32_t hx_decoder_colors(const hx_decoder *decoder)
{
    return decoder->channels < 3 ? 1U + decoder->red_green : 3;
}

/* Bytes in one stored sample, and in one pixel. */
size_t hx_sample_size(hx_sample sample);
size_t hx_decoder_pixel_size(const hx_decoder *decoder);

/* Whether the light of stored floats is just their value. */
bool hx_samples_are_light(const hx_decoder *decoder);

/* Builds `tables`, if the samples need them and they do not exist yet. */
hexr_status hx_samples_prepare(hx_decoder *decoder, hexr_error *error);

/* Turns stored pixels into linear, premultiplied ones. Floats may be turned in place. */
void hx_samples_to_light(const hx_decoder *decoder, const uint8_t *stored, uint32_t count,
                         float *pixels);

#endif
