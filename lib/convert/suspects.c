/* Heights, depths and ST maps are often written as plain R, G and B. No name in the file tells
 * them from a picture, so they are narrowed as one, but not without a word. */
#include "convert/suspects.h"

#include "convert/rounding.h"
#include "exr/read/reader.h"
#include "layers/label.h"

#include <math.h>

/* Equal channels are a grey picture, unless they overflow half or this share is this large. */
#define LARGE_SHARE 0.1
#define LARGE_VALUE 8.0F

enum { ABOVE = 1, BELOW = 2 };

typedef enum sign { NO_SIGN, EQUAL_CHANNELS, LONE_CHANNEL, FILE_NAME } sign;

/* A part has one for each channel, of which that of a layer's first channel is used. */
typedef struct hx_suspect {
    sign sign;
    size_t channels[3], channel_count;
    uint64_t samples, large;
    uint32_t overflows; /* ABOVE and BELOW, for finite values at or past half's ends */
    float max_error;
} suspect;

/* Where a channel of the input goes, if it is narrowed. */
typedef struct place {
    const hx_part_plan *part;
    size_t channel;
} place;

static bool has_telling_name(const hexr_reader *reader)
{
    const hx_name name = hx_name_of(reader->name);
    const hx_name stem = hx_name_layer(name);
    return hx_file_name_suggests_data(stem.length > 0 ? stem : name);
}

static void consider(const hexr_layer *layer, const place *places, bool telling_name)
{
    const uint32_t colors = HX_MIN(layer->channel_count - layer->has_alpha, 3);
    const hx_part_plan *part = NULL;
    suspect found = {0};
    for (uint32_t i = 0; i < colors; i++) {
        const place *at = &places[layer->channels[i]];
        if (at->part != NULL) {
            part = at->part;
            found.channels[found.channel_count++] = at->channel;
        }
    }
    /* Occlusion and shadow are one channel too, but their names say that they are light. */
    const bool lone =
        layer->channel_count == 1 && hx_pass_hint_of(hx_name_of(layer->name)) != HX_PASS_INGREDIENT;
    found.sign = telling_name               ? FILE_NAME
                 : lone                     ? LONE_CHANNEL
                 : found.channel_count == 3 ? EQUAL_CHANNELS
                                            : NO_SIGN;
    if (part != NULL && layer->kind == HEXR_LAYER_COLOR) {
        part->suspects[found.channels[0]] = found;
    }
}

/* By the channels of the feed's input. NULL means HEXR_ERROR_MEMORY, with the error set. */
static const place *find_places(hx_plan *plan, const hx_feed *feed, hexr_error *error)
{
    const hexr_channel_list all = hexr_header_channels(feed->parts->input);
    place *places = hx_arena_alloc(plan, all.count, sizeof *places, error);
    for (hx_part_plan *part = feed->parts; places != NULL && part < feed->parts + feed->part_count;
         part++) {
        part->suspects = hx_arena_alloc(plan, part->channel_count, sizeof *part->suspects, error);
        if (part->suspects == NULL) {
            return NULL;
        }
        for (size_t i = 0; i < part->channel_count; i++) {
            if (part->held[i].name[0] != '\0' && part->reports[i].input_type == HEXR_FLOAT &&
                part->stored[i].type == HEXR_HALF) {
                places[hx_plan_input_channel(part, i) - all.items] = (place){part, i};
            }
        }
    }
    return places;
}

hexr_status hx_find_suspects(hx_plan *plan, hexr_error *error)
{
    hexr_layer *layers = NULL;
    size_t count = 0;
    HX_TRY(hexr_reader_layers(plan->reader, &layers, &count, error));
    const bool telling_name = has_telling_name(plan->reader);
    hexr_status status = HEXR_OK;
    /* Feeds and layers both ascend by part. */
    for (size_t i = 0, next = 0; i < plan->feed_count && status == HEXR_OK; i++) {
        const uint32_t part = plan->feeds[i].parts->input_index;
        const place *places = find_places(plan, &plan->feeds[i], error);
        status = places != NULL ? HEXR_OK : HEXR_ERROR_MEMORY;
        for (; places != NULL && next < count && layers[next].part <= part; next++) {
            if (layers[next].part == part) {
                consider(&layers[next], places, telling_name);
            }
        }
    }
    hx_free(plan->context, layers);
    return status;
}

static bool are_equal(const suspect *layer, const hx_band *band)
{
    const size_t count = hx_band_sample_count(band, layer->channels[0]);
    for (size_t i = 1; i < layer->channel_count; i++) {
        if (hx_band_sample_count(band, layer->channels[i]) != count ||
            (count > 0 &&
             memcmp(band->slices[layer->channels[0]].data, band->slices[layer->channels[i]].data,
                    count * sizeof(float)) != 0)) {
            return false;
        }
    }
    return true;
}

/* Half's subnormals count as normal here, which understates no error by more than 2^-24. */
static void measure(suspect *layer, const uint32_t *bits, size_t count, bool nearest)
{
    const uint32_t bias = nearest ? HX_SURPLUS / 2 + 1 : 0;
    uint32_t worst = hx_float_bits(layer->max_error);
    uint64_t large = 0;
    uint32_t overflows = 0;
    for (size_t i = 0; i < count; i++) {
        const uint32_t magnitude = bits[i] & ~HX_SIGN;
        const uint32_t fitting = magnitude <= HX_LARGEST_HALF ? magnitude : 0;
        const float off = hx_bits_float((fitting + bias) & ~HX_SURPLUS) - hx_bits_float(fitting);
        worst = HX_MAX(worst, hx_float_bits(off) & ~HX_SIGN);
        large += magnitude > hx_float_bits(LARGE_VALUE);
        const uint32_t end = bits[i] == magnitude ? ABOVE : BELOW;
        overflows |= magnitude >= HX_LARGEST_HALF && magnitude < HX_INFINITE ? end : 0;
    }
    layer->max_error = hx_bits_float(worst);
    layer->samples += count;
    layer->large += large;
    layer->overflows |= overflows;
}

void hx_watch_suspects(const hx_plan *plan, const hx_part_plan *part, const hx_band *band)
{
    for (size_t i = 0; part->suspects != NULL && i < part->channel_count; i++) {
        suspect *layer = &part->suspects[i];
        if (layer->sign == EQUAL_CHANNELS && !are_equal(layer, band)) {
            layer->sign = NO_SIGN;
        }
        const size_t distinct = layer->sign == NO_SIGN          ? 0
                                : layer->sign == EQUAL_CHANNELS ? 1
                                                                : layer->channel_count;
        for (size_t j = 0; j < distinct && band->region.level_x + band->region.level_y == 0; j++) {
            measure(layer, band->slices[layer->channels[j]].data,
                    hx_band_sample_count(band, layer->channels[j]),
                    plan->options.rounding == HEXR_ROUND_NEAREST);
        }
    }
}

static bool is_damaged_data(const suspect *layer)
{
    /* That is no value for "no hit", but a range that half lacks, which has its own warning. */
    if (layer->overflows == (ABOVE | BELOW)) {
        return false;
    }
    const bool huge =
        layer->overflows > 0 || (double)layer->large > LARGE_SHARE * (double)layer->samples;
    return layer->sign != NO_SIGN && layer->max_error > 0 &&
           (layer->sign != EQUAL_CHANNELS || huge);
}

void hx_warn_of_suspects(const hx_plan *plan, const hx_part_plan *part)
{
    static const char *const signs[] = {[EQUAL_CHANNELS] = "equal, huge channels suggest",
                                        [LONE_CHANNEL] = "a lone channel suggests",
                                        [FILE_NAME] = "the file's name suggests"};
    const suspect *worst = NULL;
    for (size_t i = 0; part->suspects != NULL && i < part->channel_count; i++) {
        const suspect *layer = &part->suspects[i];
        if (is_damaged_data(layer) && (worst == NULL || layer->max_error > worst->max_error)) {
            worst = layer;
        }
    }
    if (worst == NULL) {
        return;
    }
    hexr_error names = {0};
    for (size_t i = 0; i < worst->channel_count; i++) {
        hx_error_append(&names, "%s%s", i > 0 ? ", " : "", part->stored[worst->channels[i]].name);
    }
    if (plan->part_count > 1) {
        hx_error_append(&names, " in part \"%s\"", part->reports[0].part_name);
    }
    hx_warn(plan->context,
            "half changes %s by up to %.3g, though %s that this is data; --type keep loses nothing",
            names.message, (double)worst->max_error, signs[worst->sign]);
}
