/* Finding Cryptomattes by their attributes. */
#include "layers/cryptomatte.h"

#include "layers/channel_role.h"
#include "layers/color_space.h"

#include <stdlib.h>

/* Far more than any render has. It bounds the work for each channel of a hostile file. */
enum { MOST_ATTRIBUTES = 1024 };

static const char folder[] = "cryptomatte/";

static size_t first_attribute_from(const hexr_header *header, const char *name)
{
    size_t low = 0;
    size_t high = hexr_header_attribute_count(header);
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (strcmp(hexr_header_attribute(header, middle)->name, name) < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

static bool starts_with(const hexr_header *header, size_t index, const char *text, size_t length)
{
    const hexr_attribute *attribute = hexr_header_attribute(header, index);
    return attribute != NULL && strncmp(attribute->name, text, length) == 0;
}

bool hx_next_matte(const hexr_header *header, hx_matte *matte)
{
    const size_t start = first_attribute_from(header, folder);
    const size_t limit = start + MOST_ATTRIBUTES;
    size_t next = matte->end > start ? matte->end : start;
    while (next < limit && starts_with(header, next, folder, strlen(folder))) {
        const char *key = hexr_header_attribute(header, next)->name;
        const size_t length = (size_t)(strrchr(key, '/') - key) + 1;
        *matte = (hx_matte){.first = next};
        /* What is directly in the folder has no key, and would take in all that do. */
        do {
            const hexr_attribute *attribute = hexr_header_attribute(header, next++);
            if (attribute->type == HEXR_ATTRIBUTE_STRING &&
                strcmp(attribute->name + length, "name") == 0) {
                matte->name = attribute->value.string.text;
            }
        } while (length > strlen(folder) && next < limit && starts_with(header, next, key, length));
        matte->end = next;
        if (matte->name != NULL && matte->name[0] != '\0') {
            return true;
        }
    }
    return false;
}

static bool is_layer_of(const hx_matte *matte, hx_name layer)
{
    const size_t length = strnlen(matte->name, layer.length + 1);
    return hx_name_equal(hx_name_head(layer, length), (hx_name){matte->name, length}) &&
           (layer.length == length ||
            (layer.length == length + 2 && hx_count_final_digits(layer) >= 2));
}

static bool announces(const hexr_header *header, hx_name layer)
{
    for (hx_matte matte = {0}; hx_next_matte(header, &matte);) {
        if (is_layer_of(&matte, layer)) {
            return true;
        }
    }
    return false;
}

bool hx_is_announced_cryptomatte(const hexr_header *header, hx_name layer)
{
    const hexr_header *first = hx_first_part(header);
    return announces(header, layer) || (first != header && announces(first, layer));
}

static int compare_to_prefix(const void *prefix, const void *channel)
{
    return strncmp(prefix, ((const hexr_channel *)channel)->name, strlen(prefix));
}

bool hx_holds_matte(const hexr_header *header, const hx_matte *matte)
{
    const hexr_channel_list channels = hexr_header_channels(header);
    return is_layer_of(matte, hx_short_string(header, "name")) ||
           bsearch(matte->name, channels.items, channels.count, sizeof *channels.items,
                   compare_to_prefix) != NULL;
}
