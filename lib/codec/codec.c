/* The table of compressions. */
#include "codec/codec.h"

/* A new compression is a file that defines its hx_codec, and a row here. */
#define IMPLEMENTED(ROW)                                                                           \
    ROW(HEXR_COMPRESSION_RLE, hx_rle_codec)                                                        \
    ROW(HEXR_COMPRESSION_ZIPS, hx_zips_codec)                                                      \
    ROW(HEXR_COMPRESSION_ZIP, hx_zip_codec)                                                        \
    ROW(HEXR_COMPRESSION_PIZ, hx_piz_codec)                                                        \
    ROW(HEXR_COMPRESSION_PXR24, hx_pxr24_codec)                                                    \
    ROW(HEXR_COMPRESSION_B44, hx_b44_codec)                                                        \
    ROW(HEXR_COMPRESSION_B44A, hx_b44a_codec)                                                      \
    ROW(HEXR_COMPRESSION_DWAA, hx_dwaa_codec)                                                      \
    ROW(HEXR_COMPRESSION_DWAB, hx_dwab_codec)                                                      \
    ROW(HEXR_COMPRESSION_HTJ2K256, hx_htj2k256_codec)                                              \
    ROW(HEXR_COMPRESSION_HTJ2K32, hx_htj2k32_codec)                                                \
    ROW(HEXR_COMPRESSION_LJ2K, hx_lj2k_codec)                                                      \
    ROW(HEXR_COMPRESSION_ZSTD, hx_zstd_codec)

#define DECLARATION(compression, codec) extern const hx_codec codec;
#define ENTRY(compression, codec) [compression] = &(codec),

IMPLEMENTED(DECLARATION)

/* This one needs no code. */
static const hx_codec none = {.info = {.name = "none", .lines = 1, .supported = true, .deep = true},
                              .greatest_ratio = 1,
                              .batch = 1};

static const hx_codec *const codecs[] = {[HEXR_COMPRESSION_NONE] = &none, IMPLEMENTED(ENTRY)};

const hx_codec *hx_codec_find(hexr_compression compression)
{
    const size_t index = (size_t)compression;
    return index < HX_COUNT(codecs) ? codecs[index] : NULL;
}

const hexr_compression_info *hexr_compression_describe(hexr_compression compression)
{
    const hx_codec *codec = hx_codec_find(compression);
    return codec != NULL ? &codec->info : NULL;
}
