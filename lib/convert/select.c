/* Choosing the parts and channels that a conversion keeps. */
#include "base/arena.h"
#include "base/names.h"
#include "convert/plan.h"
#include "layers/channel_role.h"
#include "layers/companions.h"

#include <string.h>

typedef struct selection {
    uint32_t first_part, end_part;
    /* A layer is named in full, and then includes all that is nested in it, or
     * else as loosely as a picture may be. */
    const char *prefix;
    hexr_layer picture; /* without channels unless it was named so */
    const char **names; /* the channels asked for, as the file spells them */
} selection;

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* A Cryptomatte is spread over layers with two more digits to their name. */
static bool is_nested(const hexr_header *header, const hexr_channel *channel, const char *layer)
{
    const size_t length = strlen(layer);
    if (strncmp(channel->name, layer, length) != 0) {
        return false;
    }
    const char *rest = channel->name + length;
    return rest[0] == '.' || (is_digit(rest[0]) && is_digit(rest[1]) && rest[2] == '.' &&
                              hx_channel_role(header, channel) == HEXR_LAYER_CRYPTOMATTE);
}

static bool in_layer(const selection *chosen, const hexr_header *header, size_t index)
{
    if (chosen->prefix != NULL) {
        return is_nested(header, &hexr_header_channels(header).items[index], chosen->prefix);
    }
    for (size_t i = 0; i < chosen->picture.channel_count; i++) {
        if (chosen->picture.channels[i] == index) {
            return true;
        }
    }
    return chosen->picture.channel_count == 0;
}

static bool has_members(const hx_plan *plan, const selection *chosen)
{
    for (uint32_t part = chosen->first_part; part < chosen->end_part; part++) {
        const hexr_header *header = hexr_reader_header(plan->reader, part);
        for (size_t i = 0; i < hexr_header_channels(header).count; i++) {
            if (in_layer(chosen, header, i)) {
                return true;
            }
        }
    }
    return false;
}

static hexr_status narrow_down(const hx_plan *plan, selection *chosen, hexr_error *error)
{
    const hexr_convert_options *options = &plan->options;
    *chosen =
        (selection){.end_part = hexr_reader_part_count(plan->reader), .prefix = options->layer};
    if (options->part != NULL) {
        HX_TRY(hexr_reader_find_part(plan->reader, options->part, &chosen->first_part, error));
        chosen->end_part = chosen->first_part + 1;
    }
    if (options->layer == NULL || has_members(plan, chosen)) {
        return HEXR_OK;
    }
    const hexr_picture_options wanted = {.part = options->part, .layer = options->layer};
    hexr_picture *picture = NULL;
    HX_TRY(hexr_picture_open(plan->reader, &wanted, &picture, error));
    const hexr_layer *layer = &hexr_picture_describe(picture)->layer;
    *chosen =
        (selection){.first_part = layer->part, .end_part = layer->part + 1, .picture = *layer};
    hexr_picture_close(picture);
    return HEXR_OK;
}

/* What a name asked for is held against: the channel's whole name or, within a layer, its end. */
static const char *part_to_match(const hexr_convert_options *options, const char *channel,
                                 const char *asked)
{
    const char *dot = strrchr(channel, '.');
    return options->layer != NULL && dot != NULL && strchr(asked, '.') == NULL ? dot + 1 : channel;
}

static bool is_listed(const hexr_convert_options *options, const selection *chosen,
                      const char *channel)
{
    for (size_t i = 0; i < options->channel_count; i++) {
        if (strcmp(part_to_match(options, channel, chosen->names[i]), chosen->names[i]) == 0) {
            return true;
        }
    }
    return false;
}

static void mark(const hexr_header *header, const hexr_channel *channel, hexr_channel *marked)
{
    if (channel != NULL) {
        marked[channel - hexr_header_channels(header).items] = *channel;
    }
}

/* A deep layer means nothing without the depth and the alphas of its samples. */
static void mark_companions(const hexr_header *header, hexr_channel *marked)
{
    static const char *const outermost[] = {"A", "AR", "AG", "AB"};
    for (size_t i = 0; i < hexr_header_channels(header).count; i++) {
        mark(header, marked[i].name != NULL ? hx_alpha_of(header, marked[i].name) : NULL, marked);
    }
    for (size_t i = 0; i < HX_COUNT(outermost); i++) {
        mark(header, hexr_header_find_channel(header, outermost[i]), marked);
    }
    const hx_depths depths = hx_depths_of(header);
    mark(header, depths.front, marked);
    mark(header, depths.back, marked);
}

/* Copies each chosen channel to its own index in `marked`, which starts as zero. */
static void mark_channels(const hx_plan *plan, const selection *chosen, const hexr_header *header,
                          hexr_channel *marked)
{
    const hexr_convert_options *options = &plan->options;
    const hexr_channel *all = hexr_header_channels(header).items;
    bool any = false;
    for (size_t i = 0; i < hexr_header_channels(header).count; i++) {
        if (in_layer(chosen, header, i) &&
            (options->channel_count == 0 || is_listed(options, chosen, all[i].name))) {
            marked[i] = all[i];
            any = true;
        }
    }
    if (!any || options->channel_count > 0) {
        return;
    }
    if (hexr_header_layout(header)->deep && !options->flatten && plan->product == HX_ONE_FILE) {
        mark_companions(header, marked);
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
        const hexr_channel_list list = hexr_header_channels(header);
        for (size_t i = 0; i < list.count; i++) {
            if (in_layer(chosen, header, i)) {
                hx_error_append(error, "%s%s", separator, list.items[i].name);
                separator = ", ";
            }
        }
    }
    return HEXR_ERROR_NOT_FOUND;
}

/* A name stands for itself or, failing that, for the only one that differs from it in case. */
static hexr_status spell_channel(const hx_plan *plan, const selection *chosen, const char *asked,
                                 const char **spelt, hexr_error *error)
{
    const char *rival = NULL;
    *spelt = NULL;
    for (uint32_t part = chosen->first_part; part < chosen->end_part; part++) {
        const hexr_header *header = hexr_reader_header(plan->reader, part);
        const hexr_channel_list list = hexr_header_channels(header);
        for (size_t i = 0; i < list.count; i++) {
            const char *name = part_to_match(&plan->options, list.items[i].name, asked);
            if (!hx_name_equal(hx_name_of(name), hx_name_of(asked)) ||
                !in_layer(chosen, header, i)) {
                continue;
            }
            rival = *spelt != NULL && strcmp(*spelt, name) != 0 ? *spelt : rival;
            *spelt = name;
            if (strcmp(name, asked) == 0) {
                return HEXR_OK;
            }
        }
    }
    if (rival != NULL) {
        return HX_FAIL(error, HEXR_ERROR_NOT_FOUND,
                       "no channel \"%s\"; it could be \"%s\" or \"%s\"", asked, rival, *spelt);
    }
    return *spelt != NULL ? HEXR_OK : no_such_channel(plan, chosen, asked, error);
}

hexr_status hx_plan_select(hx_plan *plan, hexr_error *error)
{
    const hexr_convert_options *options = &plan->options;
    selection chosen;
    HX_TRY(narrow_down(plan, &chosen, error));
    plan->parts =
        hx_arena_alloc(plan, chosen.end_part - chosen.first_part, sizeof *plan->parts, error);
    chosen.names = hx_arena_alloc(plan, options->channel_count, sizeof *chosen.names, error);
    if (plan->parts == NULL || chosen.names == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    for (size_t i = 0; i < options->channel_count; i++) {
        HX_TRY(spell_channel(plan, &chosen, options->channels[i], &chosen.names[i], error));
    }
    for (uint32_t part = chosen.first_part; part < chosen.end_part; part++) {
        HX_TRY(select_part(plan, &chosen, part, error));
    }
    return HEXR_OK;
}
