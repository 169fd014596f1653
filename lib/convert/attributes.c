/* The attributes that a conversion writes: the input's, mended where it makes them wrong. */
#include "base/arena.h"
#include "convert/losses.h"
#include "convert/plan.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { NAME_SIZE = 256 };

static bool has_text(const hexr_header *header, const char *name, const char *text)
{
    const char *value = hexr_header_string(header, name);
    return value != NULL && strcmp(value, text) == 0;
}

/* The first part speaks for all in these, so one that takes its place must take them over. */
static hexr_status inherit_from_first(const hexr_header *first, hexr_header *header,
                                      hexr_error *error)
{
    static const struct {
        const char *name;
        bool names_space;
    } shared[] = {
        {"acesImageContainerFlag", true}, {"acesImageContainer", true}, {"colorInteropID", true},
        {"chromaticities", false},        {"timeCode", false},          {"timecode", false}};
    const bool data =
        has_text(first, "colorInteropID", "data") || has_text(header, "colorInteropID", "data");
    for (size_t i = 0; i < HX_COUNT(shared); i++) {
        const hexr_attribute *attribute = hexr_header_find(first, shared[i].name);
        if (attribute != NULL && hexr_header_find(header, shared[i].name) == NULL &&
            !(data && shared[i].names_space)) {
            HX_TRY(hexr_header_set(header, attribute, error));
        }
    }
    return HEXR_OK;
}

static int compare_texts(const void *first, const void *second)
{
    return strcmp(*(const char *const *)first, *(const char *const *)second);
}

/* Lists, sorted, the component before the last of each channel's name: its view, if it has
 * one. A name without a dot is in the default view. */
static hexr_status list_views(hx_plan *plan, const hx_part_plan *part, const char *default_view,
                              const char **views, hexr_error *error)
{
    for (size_t i = 0; i < part->channel_count; i++) {
        const char *name = part->stored[i].name;
        const char *end = strrchr(name, '.');
        views[i] = default_view;
        if (end != NULL) {
            const char *start = end;
            while (start > name && start[-1] != '.') {
                start--;
            }
            char *view = hx_arena_alloc(plan, (size_t)(end - start) + 1, 1, error);
            if (view == NULL) {
                return HEXR_ERROR_MEMORY;
            }
            views[i] = memcpy(view, start, (size_t)(end - start));
        }
    }
    qsort(views, part->channel_count, sizeof *views, compare_texts);
    return HEXR_OK;
}

static hexr_status mend_views(hx_plan *plan, const hx_part_plan *part, hexr_error *error)
{
    const hexr_attribute *old = hexr_header_find(part->input, "multiView");
    if (old == NULL || old->type != HEXR_ATTRIBUTE_STRING_VECTOR ||
        old->value.string_vector.count == 0) {
        return HEXR_OK;
    }
    const hexr_string_vector listed = old->value.string_vector;
    const char **used = hx_arena_alloc(plan, part->channel_count, sizeof *used, error);
    hexr_string *kept = hx_arena_alloc(plan, listed.count, sizeof *kept, error);
    if (used == NULL || kept == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    HX_TRY(list_views(plan, part, listed.items[0].text, used, error));
    size_t count = 0;
    for (size_t i = 0; i < listed.count; i++) {
        if (bsearch(&listed.items[i].text, used, part->channel_count, sizeof *used,
                    compare_texts) != NULL) {
            kept[count++] = listed.items[i];
        }
    }
    if (count == 0) {
        (void)hexr_header_remove(part->output, old->name);
        return HEXR_OK;
    }
    hexr_attribute mended = *old;
    mended.value.string_vector = (hexr_string_vector){kept, count};
    return hexr_header_set(part->output, &mended, error);
}

static int compare_to_prefix(const void *prefix, const void *channel)
{
    return strncmp(prefix, ((const hexr_channel *)channel)->name, strlen(prefix));
}

static bool has_prefix(const hexr_header *header, const char *prefix)
{
    const hexr_channel_list channels = hexr_header_channels(header);
    return bsearch(prefix, channels.items, channels.count, sizeof *channels.items,
                   compare_to_prefix) != NULL;
}

/* "cryptomatte/KEY/..." describes the channels that start with "cryptomatte/KEY/name". */
static bool describes_lost_matte(const hx_part_plan *part, const char *attribute)
{
    static const char start[] = "cryptomatte/";
    const char *slash = strrchr(attribute, '/');
    if (strncmp(attribute, start, sizeof start - 1) != 0 || slash == NULL) {
        return false;
    }
    char key[NAME_SIZE + sizeof "/name"];
    (void)snprintf(key, sizeof key, "%.*s/name", (int)(slash - attribute), attribute);
    const char *matte = hexr_header_string(part->input, key);
    return matte != NULL && has_prefix(part->input, matte) && !has_prefix(part->output, matte);
}

static hexr_status mend_after_selection(hx_plan *plan, const hx_part_plan *part, hexr_error *error)
{
    (void)hexr_header_remove(part->output, "preview");
    for (size_t i = hexr_header_attribute_count(part->input); i-- > 0;) {
        const char *name = hexr_header_attribute(part->input, i)->name;
        if (describes_lost_matte(part, name)) {
            (void)hexr_header_remove(part->output, name);
        }
    }
    return mend_views(plan, part, error);
}

/* Rounding can make depths coincide that did not. */
static bool changes_depths(const hx_part_plan *part)
{
    static const char *const names[] = {"Z", "ZBack"};
    for (size_t i = 0; i < HX_COUNT(names); i++) {
        const hexr_channel *before = hexr_header_find_channel(part->input, names[i]);
        const hexr_channel *after = hexr_header_find_channel(part->output, names[i]);
        if (before != NULL &&
            (after == NULL || hexr_type_size(after->type) < hexr_type_size(before->type))) {
            return true;
        }
    }
    return false;
}

static hexr_status mend_part(hx_plan *plan, const hx_part_plan *part, hexr_error *error)
{
    hexr_header *header = part->output;
    if (part->index == 0 && part->input_index > 0) {
        HX_TRY(inherit_from_first(hexr_reader_header(plan->reader, 0), header, error));
    }
    if (part->channel_count < hexr_header_channels(part->input).count) {
        HX_TRY(mend_after_selection(plan, part, error));
    }
    if (part->flattened || (hexr_header_layout(header)->deep && changes_depths(part))) {
        (void)hexr_header_remove(header, "deepImageState");
    }
    if (part->flattened) {
        (void)hexr_header_remove(header, "maxSamplesPerPixel");
    }
    const hx_codec *codec = hx_codec_find(hexr_header_layout(header)->compression);
    if (plan->options.dwa_level > 0 && codec->level_attribute != NULL) {
        const hexr_attribute level = {.name = codec->level_attribute,
                                      .type = HEXR_ATTRIBUTE_FLOAT,
                                      .value.floats = {plan->options.dwa_level}};
        HX_TRY(hexr_header_set(header, &level, error));
    }
    return HEXR_OK;
}

typedef struct part_name {
    const char *text;
    uint32_t part;
} part_name;

static int compare_part_names(const void *first, const void *second)
{
    const part_name *a = first;
    const part_name *b = second;
    const int order = strcmp(a->text, b->text);
    return order != 0 ? order : (a->part > b->part) - (a->part < b->part);
}

/* Readers tolerate parts of the same name, but no writer should make them. */
static hexr_status separate_part_names(hx_plan *plan, hexr_error *error)
{
    part_name *names = hx_arena_alloc(plan, plan->part_count, sizeof *names, error);
    if (names == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    for (uint32_t i = 0; i < plan->part_count; i++) {
        const char *text = hexr_header_string(plan->parts[i].output, "name");
        names[i] = (part_name){text != NULL ? text : "", i};
    }
    qsort(names, plan->part_count, sizeof *names, compare_part_names);
    for (uint32_t i = plan->part_count - 1; i > 0; i--) {
        if (strcmp(names[i].text, names[i - 1].text) == 0) {
            char text[NAME_SIZE];
            (void)snprintf(text, sizeof text, "%.240s.%" PRIu32, names[i].text, names[i].part);
            hx_warn(plan->context, "part %" PRIu32 " has the name of another, and becomes \"%s\"",
                    names[i].part, text);
            HX_TRY(hexr_header_set_string(plan->parts[names[i].part].output, "name", text, error));
        }
    }
    return HEXR_OK;
}

hexr_status hx_plan_attributes(hx_plan *plan, hexr_error *error)
{
    for (uint32_t i = 0; i < plan->part_count; i++) {
        hx_part_plan *part = &plan->parts[i];
        HX_TRY(mend_part(plan, part, error));
        if (part->adds_levels) {
            part->transfer = hexr_reader_color_space(plan->reader, part->input_index).transfer;
        }
        for (size_t j = 0; j < plan->options.attribute_count; j++) {
            HX_TRY(hexr_header_set(part->output, &plan->options.attributes[j], error));
        }
    }
    return plan->part_count > 1 ? separate_part_names(plan, error) : HEXR_OK;
}
