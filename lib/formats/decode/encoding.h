/* What a file says its samples mean, and the way from them to linear light. */
#ifndef HX_ENCODING_H
#define HX_ENCODING_H

#include "base/buffer.h"
#include "base/bytes.h"
#include "hexr/color.h"

typedef enum hx_response_kind {
    HX_RESPONSE_LINEAR,
    HX_RESPONSE_POWER, /* (a x + b)^g + e from x = d on, and c x + f below: ICC's general form */
    HX_RESPONSE_TABLE, /* evenly spaced big-endian 16-bit points */
    HX_RESPONSE_HLG,
    HX_RESPONSE_NAMED /* as hexr_transfer_decode() has it */
} hx_response_kind;

/* The light that a sample from 0 to 1 stands for. */
typedef struct hx_response {
    hx_response_kind kind;
    hexr_transfer transfer;
    double g, a, b, c, d, e, f;
    const uint8_t *points;
    uint32_t point_count; /* 2 or more */
} hx_response;

hx_response hx_response_gamma(double gamma);
hx_response hx_response_of(hexr_transfer transfer);
double hx_response_at(const hx_response *response, double sample);

typedef struct hx_cms hx_cms;

/* Zero is linear light with primaries that nobody stated. */
typedef struct hx_encoding {
    hx_response responses[3];
    bool narrow_range; /* black is 16/255 of full scale, and white 235/255 */

    /* What may follow the responses. Both lead to Rec.709. */
    bool has_matrix;
    float matrix[9];
    hx_cms *cms;

    bool known;             /* `space` is more than a guess */
    hexr_color_space space; /* of the result */

    hx_buffer profile; /* the file's ICC profile, which tables point into */
} hx_encoding;

void hx_encoding_free(hx_encoding *encoding, const hexr_context *context);

/* One response for all channels, and primaries that stay; NULL stands for Rec.709's. */
void hx_encoding_set(hx_encoding *encoding, hx_response response,
                     const hexr_chromaticities *primaries);

/* The same for a named space, which may be "data". */
void hx_encoding_set_space(hx_encoding *encoding, const hexr_color_space *space);

/* What integer samples are taken for when the file says nothing. */
void hx_encoding_set_srgb(hx_encoding *encoding);

/* For linear X, Y and Z whose white is equal-energy, as in Radiance and LogLuv. Most programs
 * would show them as if they were red, green and blue, so they become those. */
hexr_status hx_encoding_set_xyz(hx_encoding *encoding, hexr_error *error);

/* Sets the encoding from the code points of ITU-T H.273, or returns false for unknown ones. */
bool hx_encoding_set_cicp(hx_encoding *encoding, uint8_t primaries, uint8_t transfer,
                          bool full_range);

/* Sets the encoding from its `profile`, for an image of 1 or 3 colours. One that
 * cannot be applied changes nothing, and gives a warning. */
hexr_status hx_encoding_set_icc(hx_encoding *encoding, uint32_t colors, const hexr_context *context,
                                hexr_error *error);

/* Whether primaries span a colour space. They become exactly those of a space
 * with an ID if they differ only as much as rounding to three places explains. */
bool hx_settle_primaries(hexr_chromaticities *primaries);

/* A Little CMS transform from an RGB profile to linear Rec.709. *cms stays NULL if
 * the profile is unusable, or the library was not built in. The context must outlive it. */
hexr_status hx_cms_open(hx_cursor profile, const hexr_context *context, hx_cms **cms,
                        hexr_error *error);
void hx_cms_close(hx_cms *cms);

/* In place, on pixels of as many channels as `channels` says: 3 or 4. */
void hx_cms_apply(const hx_cms *cms, float *pixels, uint32_t count, uint32_t channels);

#endif
