/* The attributes that a conversion writes: the input's, mended where it makes them wrong. */
#include "convert/attributes.h"

#include "base/arena.h"
#include "convert/plan.h"
#include "layers/color_space.h"
#include "layers/cryptomatte.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { NAME_SIZE = 256 };

/* Attributes that were computed from the exact pixels. Caches take files of one hash for the same.
 */
static const char *const summaries[] = {"oiio:SHA-1",    "oiio:AverageColor", "oiio:ConstantColor",
                                        "SHA-1",         "AverageColor",      "ConstantColor",
                                        "nuke/node_hash"};

static bool is_summary(const char *word)
{
    for (size_t i = 0; i < HX_COUNT(summaries); i++) {
        const size_t length = strlen(summaries[i]);
        if (strncmp(word, summaries[i], length) == 0 && word[length] == '=') {
            return true;
        }
    }
    return false;
}

/* Older versions of maketx leave "NAME=VALUE" among the words of the comments. */
static hexr_status forget_in_comments(const hexr_context *context, hexr_header *header,
                                      hexr_error *error)
{
    const char *comments = hexr_header_string(header, "comments");
    if (comments == NULL) {
        return HEXR_OK;
    }
    char *kept = hx_alloc(context, strlen(comments) + 1, 1, error);
    if (kept == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    size_t size = 0;
    for (const char *next = comments; *next != '\0';) {
        const size_t gap = strspn(next, " \n");
        const size_t length = gap + strcspn(next + gap, " \n");
        if (!is_summary(next + gap)) {
            memcpy(kept + size, next, length);
            size += length;
        }
        next += length;
    }
    kept[size] = '\0';
    const hexr_status status =
        size < strlen(comments) ? hexr_header_set_string(header, "comments", kept, error) : HEXR_OK;
    hx_free(context, kept);
    return status;
}

hexr_status hx_forget_pixels(const hexr_context *context, hexr_header *header, hx_change change,
                             hexr_error *error)
{
    for (size_t i = 0; i < HX_COUNT(summaries); i++) {
        (void)hexr_header_remove(header, summaries[i]);
    }
    if (change == HX_PIXELS_CHANGED) {
        (void)hexr_header_remove(header, "preview");
    }
    return forget_in_comments(context, header, error);
}

static bool rounds_samples(const hx_part_plan *part)
{
    for (size_t i = 0; i < part->channel_count; i++) {
        const hexr_channel_report *report = &part->reports[i];
        if (report->lossy ||
            (report->input_type == HEXR_FLOAT && report->stored_type == HEXR_HALF)) {
            return true;
        }
    }
    return false;
}

/* The first part speaks for all in these, so one that takes its place must take them over. */
static hexr_status inherit_from_first(const hexr_header *first, hexr_header *header,
                                      hexr_error *error)
{
    static const char *const shared[] = {"timeCode", "timecode"};
    for (size_t i = 0; i < HX_COUNT(shared); i++) {
        const hexr_attribute *attribute = hexr_header_find(first, shared[i]);
        if (attribute != NULL && hexr_header_find(header, shared[i]) == NULL) {
            HX_TRY(hexr_header_set(header, attribute, error));
        }
    }
    return hx_inherit_color_tags(first, header, error);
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

static bool input_holds(const hx_plan *plan, const hx_matte *matte)
{
    for (uint32_t i = 0; i < hexr_reader_part_count(plan->reader); i++) {
        if (hx_holds_matte(hexr_reader_header(plan->reader, i), matte)) {
            return true;
        }
    }
    return false;
}

static bool output_holds(const hx_plan *plan, const hx_matte *matte)
{
    for (uint32_t i = 0; i < plan->part_count; i++) {
        if (hx_holds_matte(plan->parts[i].output, matte)) {
            return true;
        }
    }
    return false;
}

/* A matte's attributes need not be in its part: Blender has all in the first. They go when the
 * matte goes, and move to the new first part when their own goes. `kept` is NULL if it does. */
static hexr_status follow_mattes(const hx_plan *plan, const hexr_header *input, hexr_header *kept,
                                 hexr_error *error)
{
    for (hx_matte matte = {0}; hx_next_matte(input, &matte);) {
        const bool remains = output_holds(plan, &matte);
        const bool lost = !remains && kept != NULL && input_holds(plan, &matte);
        for (size_t i = matte.first; i < matte.end; i++) {
            const hexr_attribute *attribute = hexr_header_attribute(input, i);
            if (lost) {
                (void)hexr_header_remove(kept, attribute->name);
            } else if (remains && kept == NULL) {
                HX_TRY(hexr_header_set(plan->parts[0].output, attribute, error));
            }
        }
    }
    return HEXR_OK;
}

static hexr_status mend_mattes(const hx_plan *plan, hexr_error *error)
{
    uint32_t next = 0;
    for (uint32_t i = 0; i < hexr_reader_part_count(plan->reader); i++) {
        const bool stays = next < plan->part_count && plan->parts[next].input_index == i;
        HX_TRY(follow_mattes(plan, hexr_reader_header(plan->reader, i),
                             stays ? plan->parts[next].output : NULL, error));
        next += stays;
    }
    return HEXR_OK;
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
    const bool plain = plan->product != HX_ONE_FILE;
    if ((part->index == 0 || plain) && part->input_index > 0) {
        HX_TRY(inherit_from_first(hexr_reader_header(plan->reader, 0), header, error));
    }
    const bool fewer = part->channel_count < hexr_header_channels(part->input).count;
    if (fewer) {
        HX_TRY(mend_views(plan, part, error));
    }
    if (fewer || part->flattened || rounds_samples(part)) {
        HX_TRY(hx_forget_pixels(plan->context, header,
                                fewer || part->flattened ? HX_PIXELS_CHANGED : HX_PIXELS_ROUNDED,
                                error));
    }
    HX_TRY(hx_mend_edited(plan, part, error));
    HX_TRY(hx_mend_aces_container(header, plain ? 1 : plan->part_count, error));
    if (part->flattened || (hexr_header_layout(header)->deep && changes_depths(part))) {
        (void)hexr_header_remove(header, "deepImageState");
    }
    if (part->flattened) {
        (void)hexr_header_remove(header, "maxSamplesPerPixel");
    }
    const hx_codec *codec = hx_codec_find(hexr_header_layout(header)->compression);
    const float asked = hx_codec_level(codec, plan->options.dwa_level, plan->options.quality);
    if (asked > 0) {
        const hexr_attribute level = {
            .name = codec->level_attribute, .type = HEXR_ATTRIBUTE_FLOAT, .value.floats = {asked}};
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
    const hexr_convert_options *options = &plan->options;
    const bool selects =
        options->part != NULL || options->layer != NULL || options->channel_count > 0;
    if (selects && plan->product == HX_ONE_FILE) {
        HX_TRY(mend_mattes(plan, error));
    }
    for (uint32_t i = 0; i < plan->part_count; i++) {
        hx_part_plan *part = &plan->parts[i];
        HX_TRY(mend_part(plan, part, error));
        for (size_t j = 0; j < plan->options.attribute_count; j++) {
            HX_TRY(hexr_header_set(part->output, &plan->options.attributes[j], error));
        }
    }
    return plan->part_count > 1 && plan->product == HX_ONE_FILE ? separate_part_names(plan, error)
                                                                : HEXR_OK;
}
