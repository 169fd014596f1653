/* The table of compressions. A new one is a file of its own and a row here. */
#include "codec/codec.h"

#include "codec/b44/b44.h"
#include "codec/dwa/dwa.h"
#include "codec/piz/piz.h"
#include "codec/pxr24/pxr24.h"
#include "codec/rle.h"
#include "codec/zip.h"

/* {name, lines, supported, lossy, deep}, greatest ratio, batch, filtered, encode, decode */
static const hx_codec codecs[] = {
    [HEXR_COMPRESSION_NONE] = {{"none", 1, true, false, true}, 1, 1, false, NULL, NULL},

    [HEXR_COMPRESSION_RLE] =
        {{"rle", 1, true, false, true}, 64, 1, true, hx_rle_encode, hx_rle_decode},

    [HEXR_COMPRESSION_ZIPS] =
        {{"zips", 1, true, false, true}, 1032, HX_ZIP_BATCH, true, hx_zip_encode, hx_zip_decode},

    [HEXR_COMPRESSION_ZIP] =
        {{"zip", 16, true, false, false}, 1032, HX_ZIP_BATCH, true, hx_zip_encode, hx_zip_decode},

    [HEXR_COMPRESSION_PIZ] =
        {{"piz", 32, true, false, false}, 454, 1, false, hx_piz_encode, hx_piz_decode},

    [HEXR_COMPRESSION_PXR24] = {{"pxr24", 16, true, true, false},
                                1376,
                                HX_PXR24_BATCH,
                                false,
                                hx_pxr24_encode,
                                hx_pxr24_decode},

    [HEXR_COMPRESSION_B44] =
        {{"b44", 32, true, true, false}, 11, 1, false, hx_b44_encode, hx_b44_decode},

    [HEXR_COMPRESSION_B44A] =
        {{"b44a", 32, true, true, false}, 11, 1, false, hx_b44a_encode, hx_b44_decode},

    /* At best, a float block of 256 bytes is 2 bytes of DC, deflated 1032 to 1. */
    [HEXR_COMPRESSION_DWAA] =
        {{"dwaa", 32, true, true, false}, 132096, 4, false, hx_dwa_encode, hx_dwa_decode},

    [HEXR_COMPRESSION_DWAB] =
        {{"dwab", 256, true, true, false}, 132096, 4, false, hx_dwa_encode, hx_dwa_decode},

    [HEXR_COMPRESSION_HTJ2K256] = {.info = {"htj2k256", 256, false, false, false}},
    [HEXR_COMPRESSION_HTJ2K32] = {.info = {"htj2k32", 32, false, false, false}},
    [HEXR_COMPRESSION_LJ2K] = {.info = {"lj2k", 256, false, true, false}},
    [HEXR_COMPRESSION_ZSTD] = {.info = {"zstd", 1, false, false, true}},
};

const hx_codec *hx_codec_find(hexr_compression compression)
{
    const size_t index = (size_t)compression;
    return index > 0 && index < HX_COUNT(codecs) ? &codecs[index] : NULL;
}

const hexr_compression_info *hexr_compression_describe(hexr_compression compression)
{
    const hx_codec *codec = hx_codec_find(compression);
    return codec != NULL ? &codec->info : NULL;
}
