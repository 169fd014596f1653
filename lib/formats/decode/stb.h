/* stb_image's JPEG, BMP and TGA decoders, and its PNG decoder in a build without libpng.
 *
 * They trust their input, and make up the pixels that it lacks. So each format
 * checks its file first, and hands over only what they decode correctly. */
#ifndef HX_STB_H
#define HX_STB_H

#include "formats/decode/decoder.h"

/* Fails if the image is more than stb_image can count. */
hexr_status hx_stb_check_size(const hx_decoder *decoder, hexr_error *error);

/* Decodes a whole file, which must have the decoder's size, to the decoder's
 * channels. *pixels comes from the context's allocator. */
hexr_status hx_stb_decode(const hx_decoder *decoder, hx_cursor file, uint8_t **pixels,
                          hexr_error *error);

/* Many BMP and TGA writers leave a fourth byte at zero without meaning alpha by it.
 * Makes the decoder's pixels opaque if every one is transparent. */
void hx_ignore_empty_alpha(hx_decoder *decoder);

#endif
