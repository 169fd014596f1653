/* Names for the files of layers. They come from the input, so nothing in them is trusted. */
#include "base/names.h"
#include "convert/plan.h"

#include <inttypes.h>
#include <stdio.h>

/* Leaves room, within the 255 bytes of a file's name, for what the caller puts around it. */
enum { LONGEST = 120 };

/* The length of the character at `text` if it can stay, else 0. ASCII is limited to what neither
 * a file system, a shell nor a frame pattern gives a meaning. */
static size_t harmless_length(const char *text)
{
    const uint8_t *bytes = (const uint8_t *)text;
    if (bytes[0] < 0x80) {
        return strchr("abcdefghijklmnopqrstuvwxyz0123456789._+-", hx_lower(text[0])) != NULL;
    }
    const size_t length = bytes[0] < 0xC2 || bytes[0] > 0xEF ? 0 : bytes[0] < 0xE0 ? 2 : 3;
    uint32_t code = bytes[0] & (length == 2 ? 0x1FU : 0x0FU);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80) {
            return 0;
        }
        code = code << 6 | (bytes[i] & 0x3FU);
    }
    /* Not controls, overlong forms, marks that reorder text, or surrogates. */
    const bool odd = code < (length == 2 ? 0xC0U : 0x800U) || (code >= 0x2000 && code < 0x2070) ||
                     code >= 0xD800;
    return odd ? 0 : length;
}

static void make_safe(const char *text, char *name)
{
    static const char devices[] = "con prn aux nul com0 com1 com2 com3 com4 com5 com6 com7 com8 "
                                  "com9 lpt0 lpt1 lpt2 lpt3 lpt4 lpt5 lpt6 lpt7 lpt8 lpt9";
    size_t size = 0;
    if (text[0] == '\0' || hx_name_among((hx_name){text, strcspn(text, ".")}, devices)) {
        name[size++] = '_';
    }
    while (*text != '\0' && size < LONGEST) {
        const size_t length = harmless_length(text);
        const bool misplaced =
            size == 0 ? *text == '.' || *text == '-' : *text == '.' && name[size - 1] == '.';
        memcpy(name + size, length == 0 || misplaced ? "_" : text, HX_MAX(length, 1));
        size += HX_MAX(length, 1);
        text += HX_MAX(length, 1);
    }
    if (name[size - 1] == '.') {
        name[size - 1] = '_';
    }
    name[size] = '\0';
}

/* Parts often each have a layer called "RGBA", so a part's own name says more. */
static void describe(const hx_plan *plan, const hexr_layer *layers, uint32_t index, char *name)
{
    const hexr_layer *layer = &layers[index];
    const char *part = hexr_header_string(plan->parts[index].input, "name");
    if (hexr_reader_part_count(plan->reader) == 1 || part == NULL || part[0] == '\0' ||
        strncmp(layer->name, part, strlen(part)) == 0) {
        make_safe(layer->name, name);
        return;
    }
    const bool alone = layer->channel_count == hexr_header_channels(plan->parts[index].input).count;
    char both[2 * sizeof layer->name];
    (void)snprintf(both, sizeof both, "%.*s%s%s", LONGEST, part, alone ? "" : ".",
                   alone ? "" : layer->name);
    make_safe(both, name);
}

static bool is_taken(const hx_plan *plan, uint32_t end, const char *name)
{
    for (uint32_t i = 0; i < end; i++) {
        if (hx_name_equal(hx_name_of(plan->parts[i].layer_name), hx_name_of(name))) {
            return true;
        }
    }
    return false;
}

hexr_status hx_plan_file_names(hx_plan *plan, const hexr_layer *layers, hexr_error *error)
{
    for (uint32_t i = 0; i < plan->part_count; i++) {
        char name[LONGEST + 32];
        describe(plan, layers, i, name);
        const size_t length = strlen(name);
        for (uint64_t number = i + 1; is_taken(plan, i, name); number += plan->part_count) {
            (void)snprintf(name + length, sizeof name - length, "_%" PRIu64, number);
        }
        HX_TRY(hx_arena_text(plan->report, name, &plan->parts[i].layer_name, error));
    }
    return HEXR_OK;
}
