/* Choosing the parts and channels that a conversion keeps. */
#include "hexr/picture.h"
#include "image/arena.h"
#include "image/convert/plan.h"

#include <string.h>

typedef struct selection {
    uint32_t first_part, end_part;
    hexr_layer layer; /* without channels if none was named */
    bool *found;      /* for each of the names asked for */
} selection;

static hexr_status narrow_parts(const hx_plan *plan, selection *chosen, hexr_error *error)
{
    const hexr_convert_options *options = &plan->options;
    if (options->layer != NULL) {
        const hexr_picture_options wanted = {
            .part = options->part, .layer = options->layer, .color_space = options->color_space};
        hexr_picture *picture = NULL;
        HX_TRY(hexr_picture_open(plan->reader, &wanted, &picture, error));
        chosen->layer = hexr_picture_describe(picture)->layer;
        hexr_picture_close(picture);
        chosen->first_part = chosen->layer.part;
    } else if (options->part != NULL) {
        HX_TRY(hexr_reader_find_part(plan->reader, options->part, &chosen->first_part, error));
    } else {
        chosen->end_part = hexr_reader_part_count(plan->reader);
        return HEXR_OK;
    }
    chosen->end_part = chosen->first_part + 1;
    return HEXR_OK;
}

static size_t candidate_count(const selection *chosen, const hexr_header *header)
{
    return chosen->layer.channel_count > 0 ? chosen->layer.channel_count
                                           : hexr_header_channels(header).count;
}

static const hexr_channel *candidate(const selection *chosen, const hexr_header *header, size_t i)
{
    const size_t index = chosen->layer.channel_count > 0 ? chosen->layer.channels[i] : i;
    return &hexr_header_channels(header).items[index];
}

static const hexr_channel *find_named(const selection *chosen, const hexr_header *header,
                                      const char *name)
{
    if (chosen->layer.channel_count == 0) {
        return hexr_header_find_channel(header, name);
    }
    for (size_t i = 0; i < chosen->layer.channel_count; i++) {
        const hexr_channel *channel = candidate(chosen, header, i);
        const char *dot = strrchr(channel->name, '.');
        if (strcmp(channel->name, name) == 0 || (dot != NULL && strcmp(dot + 1, name) == 0)) {
            return channel;
        }
    }
    return NULL;
}

/* Copies each chosen channel to its own index in `marked`, which starts as zero. */
static void mark_channels(const hx_plan *plan, const selection *chosen, const hexr_header *header,
                          hexr_channel *marked)
{
    const hexr_convert_options *options = &plan->options;
    const hexr_channel *all = hexr_header_channels(header).items;
    for (size_t i = 0; i < options->channel_count; i++) {
        const hexr_channel *channel = find_named(chosen, header, options->channels[i]);
        if (channel != NULL) {
            marked[channel - all] = *channel;
            chosen->found[i] = true;
        }
    }
    if (options->channel_count > 0) {
        return;
    }
    for (size_t i = 0; i < candidate_count(chosen, header); i++) {
        const hexr_channel *channel = candidate(chosen, header, i);
        marked[channel - all] = *channel;
    }
    /* A deep layer means nothing without the depth and the alpha of its samples. */
    static const char *const essentials[] = {"A", "AR", "AG", "AB", "Z", "ZBack"};
    const bool deep = hexr_header_layout(header)->deep && !options->flatten;
    for (size_t i = 0; deep && i < HX_COUNT(essentials); i++) {
        const hexr_channel *channel = hexr_header_find_channel(header, essentials[i]);
        if (channel != NULL) {
            marked[channel - all] = *channel;
        }
    }
}

static hexr_status select_part(hx_plan *plan, const selection *chosen, uint32_t index,
                               hexr_error *error)
{
    const hexr_header *header = hexr_reader_header(plan->reader, index);
    const size_t total = hexr_header_channels(header).count;
    hexr_channel *held = hx_arena_alloc(plan, total, sizeof *held, error);
    if (held == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    mark_channels(plan, chosen, header, held);
    size_t count = 0;
    for (size_t i = 0; i < total; i++) {
        if (held[i].name != NULL) {
            held[count++] = held[i];
        }
    }
    if (count > 0) {
        plan->parts[plan->part_count] = (hx_part_plan){.index = plan->part_count,
                                                       .input_index = index,
                                                       .input = header,
                                                       .channel_count = count,
                                                       .held = held};
        plan->part_count++;
    }
    return HEXR_OK;
}

static hexr_status no_such_channel(const hx_plan *plan, const selection *chosen, const char *name,
                                   hexr_error *error)
{
    hx_error_set(error, HEXR_ERROR_NOT_FOUND, "no channel \"%s\"; the channels are", name);
    const char *separator = " ";
    for (uint32_t part = chosen->first_part; part < chosen->end_part; part++) {
        const hexr_header *header = hexr_reader_header(plan->reader, part);
        for (size_t i = 0; i < candidate_count(chosen, header); i++) {
            hx_error_append(error, "%s%s", separator, candidate(chosen, header, i)->name);
            separator = ", ";
        }
    }
    return HEXR_ERROR_NOT_FOUND;
}

hexr_status hx_plan_select(hx_plan *plan, hexr_error *error)
{
    const hexr_convert_options *options = &plan->options;
    selection chosen = {0};
    HX_TRY(narrow_parts(plan, &chosen, error));
    plan->parts =
        hx_arena_alloc(plan, chosen.end_part - chosen.first_part, sizeof *plan->parts, error);
    chosen.found = hx_arena_alloc(plan, options->channel_count, sizeof *chosen.found, error);
    if (plan->parts == NULL || chosen.found == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    for (uint32_t part = chosen.first_part; part < chosen.end_part; part++) {
        HX_TRY(select_part(plan, &chosen, part, error));
    }
    for (size_t i = 0; i < options->channel_count; i++) {
        if (!chosen.found[i]) {
            return no_such_channel(plan, &chosen, options->channels[i], error);
        }
    }
    return HEXR_OK;
}
