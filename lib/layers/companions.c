/* Finding the alpha and the depths that go with a channel. */
#include "layers/companions.h"

#include "exr/header/header.h"
#include "layers/channel_role.h"

#include <stdio.h>

/* A half or float channel whose name is the first `length` bytes of `layer` and then `base`. */
static const hexr_channel *find_in_layer(const hexr_header *header, const char *layer,
                                         size_t length, const char *base)
{
    char name[HX_LONGEST_NAME + sizeof "ZBack"];
    (void)snprintf(name, sizeof name, "%.*s%s", (int)length, layer, base);
    const hexr_channel *channel = hexr_header_find_channel(header, name);
    return channel != NULL && channel->type != HEXR_UINT ? channel : NULL;
}

const hexr_channel *hx_alpha_of(const hexr_header *header, const char *channel_name)
{
    const char *base = hx_name_base(hx_name_of(channel_name)).text;
    const char *color = base[0] == 'A' ? base + 1 : base;
    const bool primary = color[0] != '\0' && color[1] == '\0' && strchr("RGB", color[0]) != NULL;
    const char own[] = {'A', color[0], '\0'};
    for (size_t length = (size_t)(base - channel_name);;) {
        const hexr_channel *alpha =
            primary ? find_in_layer(header, channel_name, length, own) : NULL;
        alpha = alpha != NULL ? alpha : find_in_layer(header, channel_name, length, "A");
        if (alpha != NULL || length == 0) {
            return alpha;
        }
        do {
            length--;
        } while (length > 0 && channel_name[length - 1] != '.');
    }
}

hx_depths hx_depths_of(const hexr_header *header)
{
    const hexr_channel_list all = hexr_header_channels(header);
    const hexr_channel *front = find_in_layer(header, "", 0, "Z");
    for (size_t i = 0; front == NULL && i < all.count; i++) {
        const hexr_channel *channel = &all.items[i];
        if (strcmp(hx_name_base(hx_name_of(channel->name)).text, "Z") == 0 &&
            hx_channel_role(header, channel) == HEXR_LAYER_DEPTH) {
            front = channel;
        }
    }
    if (front == NULL) {
        return (hx_depths){0};
    }
    return (hx_depths){front, find_in_layer(header, front->name, strlen(front->name) - 1, "ZBack")};
}
