/* The format's vocabulary: sample types, windows, channels, compressions, tiles. */
#ifndef HEXR_TYPES_H
#define HEXR_TYPES_H

#include "hexr/base.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum hexr_type {
    HEXR_TYPE_DEFAULT = 0, /* in options only; each says what it stands for */
    HEXR_HALF = 1,
    HEXR_FLOAT = 2,
    HEXR_UINT = 3 /* 32 bits */
} hexr_type;

/* "half", "float" or "uint"; NULL for anything else. */
HEXR_API const char *hexr_type_name(hexr_type type);

/* Bytes in one sample; 0 for anything that is not a sample type. */
static inline size_t hexr_type_size(hexr_type type)
{
    if (type == HEXR_HALF) {
        return 2;
    }
    return type == HEXR_FLOAT || type == HEXR_UINT ? 4 : 0;
}

/* A rectangle of pixels. Its corner may be negative; y grows downward. */
typedef struct hexr_box {
    int32_t x, y;
    uint32_t width, height;
} hexr_box;

typedef struct hexr_channel {
    const char *name;
    hexr_type type;
    /* Samples exist where the coordinate is a multiple of this. Zero is taken
     * as 1, and a header always reports 1 or more. */
    uint32_t x_sampling, y_sampling;
    bool perceptually_linear; /* a hint to lossy codecs */
} hexr_channel;

/* Each is the code stored in the file plus one. */
typedef enum hexr_compression {
    HEXR_COMPRESSION_DEFAULT = 0, /* ZIP, or ZIPS for a deep part */
    HEXR_COMPRESSION_NONE = 1,
    HEXR_COMPRESSION_RLE = 2,
    HEXR_COMPRESSION_ZIPS = 3,
    HEXR_COMPRESSION_ZIP = 4,
    HEXR_COMPRESSION_PIZ = 5,
    HEXR_COMPRESSION_PXR24 = 6,
    HEXR_COMPRESSION_B44 = 7,
    HEXR_COMPRESSION_B44A = 8,
    HEXR_COMPRESSION_DWAA = 9,
    HEXR_COMPRESSION_DWAB = 10,
    HEXR_COMPRESSION_HTJ2K256 = 11,
    HEXR_COMPRESSION_HTJ2K32 = 12,
    HEXR_COMPRESSION_LJ2K = 13,
    HEXR_COMPRESSION_ZSTD = 14,
    /* Only for conversions: for each part, whichever lossless compression does best on a sample
     * of its rows. This reads the input twice. */
    HEXR_COMPRESSION_SMALLEST = 1000
} hexr_compression;

/* The option that says how much a compression loses. */
typedef enum hexr_loss_setting {
    HEXR_LOSS_SETTING_NONE = 0,
    HEXR_LOSS_SETTING_DWA_LEVEL = 1, /* larger is smaller and worse */
    HEXR_LOSS_SETTING_QUALITY = 2    /* larger is larger and better */
} hexr_loss_setting;

typedef struct hexr_compression_info {
    const char *name;     /* lower case, such as "zip" */
    uint32_t lines;       /* in one scanline chunk */
    bool supported;       /* false: headers are read, pixels are not */
    bool lossy;           /* for at least some channels */
    bool deep;            /* allowed in deep parts */
    uint8_t loss_setting; /* a hexr_loss_setting */
} hexr_compression_info;

/* NULL for the default and for unknown values, so that counting up from
 * HEXR_COMPRESSION_NONE lists them all. */
HEXR_API const hexr_compression_info *hexr_compression_describe(hexr_compression compression);

/* How hard ZSTD and the deflate-based compressions try. It never changes pixels. */
typedef enum hexr_effort {
    HEXR_EFFORT_DEFAULT = 0,
    HEXR_EFFORT_FAST = 1,
    HEXR_EFFORT_SMALL = 2
} hexr_effort;

/* What becomes of a finite value that is too large for half. */
typedef enum hexr_overflow {
    HEXR_OVERFLOW_CLAMP = 0,    /* 65504, with a warning */
    HEXR_OVERFLOW_INFINITY = 1, /* what the rounding rule gives, with a warning */
    HEXR_OVERFLOW_ERROR = 2,    /* the call fails */
    HEXR_OVERFLOW_FLOAT = 3     /* its channel is stored as float; not for readers or writers */
} hexr_overflow;

/* The order of chunks in the file. Rows in memory always run top to bottom. */
typedef enum hexr_line_order {
    HEXR_LINES_INCREASING = 0,
    HEXR_LINES_DECREASING = 1,
    HEXR_LINES_RANDOM = 2
} hexr_line_order;

typedef enum hexr_level_mode {
    HEXR_LEVELS_ONE = 0,
    HEXR_LEVELS_MIPMAP = 1,
    HEXR_LEVELS_RIPMAP = 2
} hexr_level_mode;

typedef struct hexr_tiling {
    uint32_t width, height; /* of a tile; both zero for scanlines */
    hexr_level_mode levels;
    bool round_up; /* when halving an odd size */
} hexr_tiling;

/* CIE x and y of the primaries and the white point. */
typedef struct hexr_chromaticities {
    float red[2], green[2], blue[2], white[2];
} hexr_chromaticities;

#ifdef __cplusplus
}
#endif
#endif
