/* DWAA and DWAB as the container sees them. */
#include "codec/dwa/dwa.h"

#include "codec/dwa/rules.h"
#include "deflate/inflate.h"

/* At best, a float block of 256 bytes is 2 bytes of DC, which are then deflated. */
enum { GREATEST_RATIO = 128 * HX_INFLATE_RATIO };

static const char level_attribute[] = "dwaCompressionLevel";

static hx_loss loss(const hexr_channel *channel)
{
    return hx_dwa_is_lossy(channel) ? HX_LOSS_RANGE : HX_LOSS_NONE;
}

const hx_codec hx_dwaa_codec = {
    .info = {.name = "dwaa",
             .lines = 32,
             .supported = true,
             .lossy = true,
             .loss_setting = HEXR_LOSS_SETTING_DWA_LEVEL},
    .greatest_ratio = GREATEST_RATIO,
    .batch = HX_LARGEST_BATCH,
    .loss = loss,
    .spare = hx_dwa_spare,
    .level_attribute = level_attribute,
    .encode = hx_dwa_encode,
    .decode = hx_dwa_decode,
};

const hx_codec hx_dwab_codec = {
    .info = {.name = "dwab",
             .lines = 256,
             .supported = true,
             .lossy = true,
             .loss_setting = HEXR_LOSS_SETTING_DWA_LEVEL},
    .greatest_ratio = GREATEST_RATIO,
    .batch = HX_LARGEST_BATCH,
    .loss = loss,
    .spare = hx_dwa_spare,
    .level_attribute = level_attribute,
    .encode = hx_dwa_encode,
    .decode = hx_dwa_decode,
};
