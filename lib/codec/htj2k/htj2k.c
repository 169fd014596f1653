/* HTJ2K32, HTJ2K256 and LJ2K as the container sees them. */
#include "codec/htj2k/htj2k.h"

#include "codec/htj2k/image.h"

#include <string.h>

/* The names of red, green and blue; in each row they descend. Only the first row is ever lossy,
 * since Cryptomatte keeps its IDs under the next two. */
static const char *const colours[][3] = {{"R", "G", "B"},
                                         {"r", "g", "b"},
                                         {"red", "green", "blue"},
                                         {"Red", "Green", "Blue"},
                                         {"RED", "GREEN", "BLUE"}};

static const char *last_name(const hexr_channel *channel)
{
    const char *dot = strrchr(channel->name, '.');
    return dot != NULL ? dot + 1 : channel->name;
}

/* If this channel is red, looks back for its green and blue among the names that start like it. */
static bool ends_triple(const hexr_channel *channels, size_t index, const char *const names[3],
                        size_t triple[3])
{
    const hexr_channel *red = &channels[index];
    const size_t layer_length = (size_t)(last_name(red) - red->name);
    size_t found = strcmp(red->name + layer_length, names[0]) == 0;
    triple[0] = index;
    while (found > 0 && found < 3 && index-- > 0 &&
           strncmp(channels[index].name, red->name, layer_length) == 0) {
        const hexr_channel *channel = &channels[index];
        if (strcmp(channel->name + layer_length, names[found]) == 0 && channel->type == red->type &&
            channel->x_sampling == red->x_sampling && channel->y_sampling == red->y_sampling) {
            triple[found++] = index;
        }
    }
    return found == 3;
}

bool hx_j2k_find_triple(const hexr_channel *channels, size_t count, size_t triple[3])
{
    for (size_t i = 0; i < count; i++) {
        for (size_t row = 0; row < HX_COUNT(colours); row++) {
            if (ends_triple(channels, i, colours[row], triple)) {
                return true;
            }
        }
    }
    return false;
}

/* For a channel that turns out to be in the lossy triple. */
static hx_loss loss(const hexr_channel *channel)
{
    const char *name = last_name(channel);
    const bool colour = strlen(name) == 1 && strchr("RGB", name[0]) != NULL;
    const bool whole = channel->x_sampling == 1 && channel->y_sampling == 1;
    return colour && whole && channel->type != HEXR_UINT ? HX_LOSS_FINITE : HX_LOSS_NONE;
}

bool hx_lj2k_find_triple(const hexr_channel *channels, size_t count, const bool *exact,
                         size_t triple[3])
{
    bool found = false;
    for (size_t i = 0; i < count; i++) {
        size_t next[3];
        /* The unnamed layer is the picture, so it takes the place of any other. */
        if ((!found || last_name(&channels[i]) == channels[i].name) &&
            loss(&channels[i]) != HX_LOSS_NONE && ends_triple(channels, i, colours[0], next) &&
            (exact == NULL || !(exact[next[0]] || exact[next[1]] || exact[next[2]]))) {
            memcpy(triple, next, sizeof next);
            found = true;
        }
    }
    return found;
}

static void spare(const hexr_channel *channels, size_t count, bool *exact)
{
    size_t triple[3];
    const bool found = hx_lj2k_find_triple(channels, count, exact, triple);
    for (size_t c = 0; c < count; c++) {
        exact[c] = !found || (c != triple[0] && c != triple[1] && c != triple[2]);
    }
}

const hx_codec hx_htj2k32_codec = {
    .info = {.name = "htj2k32", .lines = 32, .supported = true},
    .greatest_ratio = HX_J2K_GREATEST_RATIO,
    .batch = 1,
    .encode = hx_htj2k_encode,
    .decode = hx_htj2k_decode,
};

const hx_codec hx_htj2k256_codec = {
    .info = {.name = "htj2k256", .lines = 256, .supported = true},
    .greatest_ratio = HX_J2K_GREATEST_RATIO,
    .batch = 1,
    .encode = hx_htj2k_encode,
    .decode = hx_htj2k_decode,
};

const hx_codec hx_lj2k_codec = {
    .info = {.name = "lj2k",
             .lines = 256,
             .supported = true,
             .lossy = true,
             .loss_setting = HEXR_LOSS_SETTING_QUALITY},
    .greatest_ratio = HX_J2K_GREATEST_RATIO,
    .batch = 1,
    .loss = loss,
    .spare = spare,
    .level_attribute = "lj2kQuality",
    .encode = hx_lj2k_encode,
    .decode = hx_lj2k_decode,
};
