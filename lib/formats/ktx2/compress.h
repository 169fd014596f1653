/* Compressing the levels of a KTX2 file as their texels arrive. */
#ifndef HX_KTX2_COMPRESS_H
#define HX_KTX2_COMPRESS_H

#include "formats/texture/write.h"

/* It becomes the job's state, which the others use. */
hexr_status hx_compressor_open(hx_texture_output *job, hexr_error *error);

/* As hx_container.compress and .close. */
hexr_status hx_compressor_put(hx_texture_output *job, uint32_t level, uint64_t offset,
                              const uint8_t *texels, size_t size, hexr_error *error);
void hx_compressor_close(hx_texture_output *job);

/* For a level whose texels have all arrived: its compressed size, and adding it to the file. */
uint64_t hx_compressor_size(const hx_texture_output *job, uint32_t level);
hexr_status hx_compressor_append(hx_texture_output *job, uint32_t level, hexr_error *error);

#endif
