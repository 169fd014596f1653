/* What a compression is to the container: a chunk's raw block in, a payload out, and back.
 *
 * A raw block holds, for each line, each channel that has samples on it. Every
 * buffer passed here is followed by HX_PADDING bytes and has any alignment. */
#ifndef HX_CODEC_H
#define HX_CODEC_H

#include "base/scratch.h"
#include "hexr/types.h"

/* The shape of one chunk. The container has validated it, and `size` is 1 to INT32_MAX. */
typedef struct hx_block {
    const hexr_channel *channels;
    size_t channel_count;
    hexr_box box;
    size_t size; /* of the raw block, in bytes */
    bool tiled;
    bool deep; /* it is a deep chunk's sample table, as one uint channel, or its samples */
    /* For deep samples, the table: a row's last entry is how many each channel has there. */
    const uint8_t *sample_table;
} hx_block;

/* How many multiples of `sampling` lie among `count` coordinates from `first`. */
static inline uint32_t hx_sample_count(int32_t first, uint32_t count, uint32_t sampling)
{
    if (sampling == 1) {
        return count;
    }
    const int64_t before = (int64_t)first - 1;
    return (uint32_t)(hx_floor_div(before + count, sampling) - hx_floor_div(before, sampling));
}

static inline uint32_t hx_columns(const hexr_box *box, const hexr_channel *channel)
{
    return hx_sample_count(box->x, box->width, channel->x_sampling);
}

static inline uint32_t hx_rows(const hexr_box *box, const hexr_channel *channel)
{
    return hx_sample_count(box->y, box->height, channel->y_sampling);
}

static inline size_t hx_row_bytes(const hexr_box *box, const hexr_channel *channel)
{
    return hx_columns(box, channel) * hexr_type_size(channel->type);
}

/* Whether the channel has samples on line y, in the data window's coordinates. */
static inline bool hx_has_line(const hexr_channel *channel, int32_t y)
{
    return channel->y_sampling == 1 || y % (int64_t)channel->y_sampling == 0;
}

typedef struct hx_encode_job {
    hx_block block;
    hexr_effort effort;
    float dwa_level;  /* 0 or more */
    uint32_t quality; /* 1 to 150, or 0 for the default */
    const uint8_t *raw;
    uint8_t *payload; /* has room for block.size + slack bytes */
    /* Only for codecs of deep parts: the payload may be this much longer than it
     * otherwise could, but never exactly block.size, which would pass for raw. */
    size_t slack;
    const bool *exact; /* for each channel, as hx_codec.spare left it; NULL for none */
} hx_encode_job;

typedef struct hx_decode_job {
    hx_block block;
    const uint8_t *payload;
    size_t payload_size; /* 1 to block.size - 1 */
    uint8_t *raw;
    /* For each channel; NULL means all. A codec may leave the samples of the others undefined. */
    const bool *wanted;
} hx_decode_job;

/* Sets *payload_size, to 0 if the payload would not be smaller than the raw
 * block, which the container then stores. */
typedef hexr_status hx_encode_fn(hx_scratch *scratch, const hx_encode_job *job,
                                 size_t *payload_size, hexr_error *error);

/* Decodes 1 to hx_codec.batch chunks, so that a codec can work on them in
 * lockstep. A message gives the cause only: after a failure the container
 * decodes the chunks one by one, and adds the place. */
typedef hexr_status hx_decode_fn(hx_scratch *scratch, const hx_decode_job *jobs, size_t count,
                                 hexr_error *error);

#define HX_LARGEST_BATCH 4

/* What a compression does to the samples of a channel. */
typedef enum hx_loss {
    HX_LOSS_NONE,
    HX_LOSS_PRECISION, /* values move, but infinity, NaN and the largest floats survive */
    HX_LOSS_FINITE,    /* values move, and the largest floats survive, but not infinity or NaN */
    HX_LOSS_RANGE      /* values move, and only half's finite range survives, even as float */
} hx_loss;

/* One channel of one chunk, in its own type. */
typedef struct hx_sample_grid {
    void *samples;
    size_t width, height;
    size_t stride; /* samples from one row to the next */
} hx_sample_grid;

/* Changes the samples of a lossy channel to what decoding gives, unless the chunk is stored raw. */
typedef void hx_predict_fn(const hexr_channel *channel, hx_sample_grid grid);

/* `exact` comes set for the channels that should keep every bit. Clears those that the codec
 * cannot tell from the others, which it then alters as hx_codec.loss says, and may set
 * those that it leaves alone in this company, whatever hx_codec.loss says. */
typedef void hx_spare_fn(const hexr_channel *channels, size_t count, bool *exact);

/* All that the rest of the library knows about a compression. */
typedef struct hx_codec {
    hexr_compression_info info;
    /* No payload expands by more than this, which bounds what a small file can claim. */
    uint32_t greatest_ratio;
    uint32_t batch; /* 1 to HX_LARGEST_BATCH */
    /* The codec starts with the byte filter and leaves that to the container,
     * which merges it with sample conversion: `raw` holds filtered bytes. */
    bool filtered;
    hx_loss (*loss)(const hexr_channel *channel); /* NULL unless info.lossy */
    hx_predict_fn *predict;                       /* NULL where the loss can only be measured */
    hx_spare_fn *spare;                           /* NULL if it can spare none */
    const char *level_attribute; /* the one that records info.loss_setting, if it has one */
    hx_encode_fn *encode;        /* both NULL for no compression, and where unsupported */
    hx_decode_fn *decode;
} hx_codec;

/* NULL for the default and for unknown values. */
const hx_codec *hx_codec_find(hexr_compression compression);

/* The option that the codec goes by, for its level attribute; 0 if it has none. */
static inline float hx_codec_level(const hx_codec *codec, float dwa_level, uint32_t quality)
{
    return codec->info.loss_setting == HEXR_LOSS_SETTING_DWA_LEVEL ? dwa_level
           : codec->info.loss_setting == HEXR_LOSS_SETTING_QUALITY ? (float)quality
                                                                   : 0;
}

static inline hx_loss hx_codec_loss(const hx_codec *codec, const hexr_channel *channel)
{
    return codec->loss != NULL ? codec->loss(channel) : HX_LOSS_NONE;
}

#endif
