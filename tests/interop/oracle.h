/* Models written and read by the OpenEXR library. Where it throws, the test fails. */
#ifndef ORACLE_H
#define ORACLE_H

#include "support/model.h"

#ifdef __cplusplus
extern "C" {
#endif

#define ORACLE_LAST_COMPRESSION                                                                    \
    (OPENEXR_HAS_HTJ2K ? HEXR_COMPRESSION_HTJ2K32 : HEXR_COMPRESSION_DWAB)

/* The bytes are for free(). */
hexr_buffer oracle_write(const model *file);
model oracle_read(hexr_buffer bytes);

/* Through OpenEXR's RGBA interface, which turns colour into luminance and chroma and back.
 * Pixels are packed RGBA halves at the origin, and the primaries may be NULL. */
hexr_buffer oracle_write_chroma(const hexr_half *pixels, uint32_t width, uint32_t height,
                                const hexr_chromaticities *primaries);
void oracle_read_rgba(hexr_buffer bytes, hexr_half *pixels);

/* Every attribute of every part as OpenEXR sees it, as text for free(): a line
 * for each, with its name, its type and its bytes. */
char *oracle_attributes(hexr_buffer bytes);

/* A file with an attribute of every type; attributes.c has their values. */
hexr_buffer oracle_write_all_attributes(void);

#ifdef __cplusplus
}
#endif
#endif
