/* Planning the passes over the input's parts, and the layout that each yields. */
#include "convert/chain.h"

#include "color/matrix.h"

#include <string.h>

enum { DEFAULT_TILE_SIZE = 64 };

static hexr_status gather_channels(hx_plan *plan, hx_feed *feed, hexr_error *error)
{
    size_t channels = 0;
    for (uint32_t i = 0; i < feed->part_count; i++) {
        channels += feed->parts[i].channel_count;
    }
    hx_triple *colors = hx_arena_alloc(plan, channels / 3, sizeof *colors, error);
    feed->chroma = hx_arena_alloc(plan, channels / 3, sizeof *feed->chroma, error);
    feed->channels = hx_arena_alloc(plan, channels, sizeof *feed->channels, error);
    if (colors == NULL || feed->chroma == NULL || feed->channels == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    feed->editing.colors = colors;
    for (hx_part_plan *part = feed->parts; part < feed->parts + feed->part_count; part++) {
        for (size_t i = 0; i < part->color_count; i++) {
            hx_triple triple = part->colors[i].triple;
            for (size_t c = 0; c < 3; c++) {
                triple.channels[c] += feed->channel_count;
            }
            colors[feed->editing.color_count++] = triple;
            if (part->colors[i].chroma) {
                feed->chroma[feed->chroma_count++] = triple;
            }
        }
        part->held = memcpy(feed->channels + feed->channel_count, part->held,
                            part->channel_count * sizeof *part->held);
        part->feed = feed;
        feed->channel_count += part->channel_count;
    }
    return HEXR_OK;
}

static const char *subsampled_channel(const hx_feed *feed)
{
    for (size_t i = 0; i < feed->channel_count; i++) {
        if (feed->channels[i].x_sampling > 1 || feed->channels[i].y_sampling > 1) {
            return feed->channels[i].name;
        }
    }
    return NULL;
}

static hexr_status check_mixing(const hx_feed *feed, hexr_error *error)
{
    const hx_editing *editing = &feed->editing;
    const bool mixes =
        !hx_same_primaries(&editing->from.chromaticities, &editing->to.chromaticities);
    for (const hx_part_plan *part = feed->parts; part < feed->parts + feed->part_count; part++) {
        if (part->unmixable != NULL && !editing->from.data &&
            editing->options.color_space != NULL && (mixes || part->is_xyz)) {
            return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED,
                           "a change of primaries needs red, green and blue together, and channel "
                           "\"%s\" is not one of such three",
                           part->unmixable);
        }
    }
    return HEXR_OK;
}

/* What is computed stays float until the writer rounds it, once. */
static void hold_as_float(const hx_feed *feed)
{
    for (size_t i = 0; i < feed->channel_count; i++) {
        if (feed->channels[i].type == HEXR_HALF) {
            feed->channels[i].type = HEXR_FLOAT;
        }
    }
}

/* An attribute among the options says what the pixels are as well as one in the file does. */
static hexr_status find_map(const hx_plan *plan, hx_feed *feed, hexr_error *error)
{
    const hexr_convert_options *options = &plan->options;
    const hexr_layout *input = hexr_header_layout(feed->parts->input);
    const bool for_gpu = plan->product == HX_ONE_LAYER;
    hx_editing *editing = &feed->editing;
    editing->map = hx_tagged_map(feed->parts->input);
    editing->audience = for_gpu ? HX_FOR_GPU : HX_FOR_OPENEXR;
    editing->wants_levels =
        !options->scanlines && (options->mipmap || input->tiling.levels != HEXR_LEVELS_ONE);
    for (size_t i = 0; i < options->attribute_count; i++) {
        const hexr_envmap kind = hx_envmap_of(&options->attributes[i]);
        if (kind == HEXR_ENVMAP_NONE) {
            continue;
        }
        const bool cube = kind == HEXR_ENVMAP_CUBE;
        if (plan->edit.envmap != HEXR_ENVMAP_NONE && plan->edit.envmap != kind) {
            return HX_FAIL(error, HEXR_ERROR_ARGUMENT,
                           "the envmap attribute contradicts the kind of map that is asked for");
        }
        if (plan->edit.envmap == HEXR_ENVMAP_NONE &&
            (editing->map.width == 0 || editing->map.cube != cube)) {
            editing->map =
                hx_map_within(input->data_window.width, input->data_window.height, cube, for_gpu);
        }
    }
    return HEXR_OK;
}

static hexr_status layout_of_chain(const hx_plan *plan, hx_feed *feed, hexr_error *error)
{
    hx_stream *stream = NULL;
    const hexr_status status = hx_open_chain(plan, feed, &stream, error);
    if (status == HEXR_OK) {
        feed->layout = stream->layout;
    }
    hx_stream_finish(stream);
    return status;
}

/* The input's levels go if none are wanted, if a filter is chosen for them, or if no GPU takes
 * them. */
static bool drops_levels(const hx_plan *plan, const hexr_tiling *had)
{
    return plan->options.scanlines ||
           (plan->options.mipmap && plan->edit.filter != HEXR_FILTER_AREA) ||
           (plan->product == HX_ONE_LAYER && (had->levels == HEXR_LEVELS_RIPMAP || had->round_up));
}

/* `had` is the input's tiling. Returns whether levels must be made. */
static bool choose_tiling(const hx_plan *plan, const hexr_tiling *had, hexr_layout *layout)
{
    const hexr_convert_options *options = &plan->options;
    hexr_tiling *tiling = &layout->tiling;
    if (options->scanlines) {
        *tiling = (hexr_tiling){0};
        return false;
    }
    if (options->tile_size > 0) {
        tiling->width = tiling->height = options->tile_size;
    }
    const bool lost = had->levels != HEXR_LEVELS_ONE && !layout->deep;
    if (tiling->levels != HEXR_LEVELS_ONE || !(options->mipmap || lost)) {
        return false;
    }
    if (tiling->width == 0) {
        tiling->width = tiling->height = DEFAULT_TILE_SIZE;
    }
    if (had->levels == HEXR_LEVELS_RIPMAP) {
        hx_warn(plan->context, "the ripmap's levels cannot be kept, and become those of a mipmap");
    }
    tiling->levels = HEXR_LEVELS_MIPMAP;
    tiling->round_up =
        plan->product != HX_ONE_LAYER && (lost ? had->round_up : options->mipmap_round_up);
    return true;
}

static hexr_status plan_feed(hx_plan *plan, hx_feed *feed, hexr_error *error)
{
    hx_part_plan *first = feed->parts;
    const hexr_layout *input = hexr_header_layout(first->input);
    const bool plain = plan->product != HX_ONE_FILE;
    const bool edits = hx_edits_anything(&plan->edit);
    HX_TRY(hexr_reader_check(plan->reader, first->input_index, error));
    const bool reads_tags = edits || plan->options.mipmap || plain;
    const hexr_color_space space = reads_tags
                                       ? hexr_reader_color_space(plan->reader, first->input_index)
                                       : (hexr_color_space){.chromaticities = hx_rec709};
    HX_TRY(hx_editing_init(&feed->editing, &plan->edit, &space, error));
    HX_TRY(find_map(plan, feed, error));
    HX_TRY(gather_channels(plan, feed, error));
    HX_TRY(check_mixing(feed, error));

    first->flattened = input->deep && (plan->options.flatten || plain);
    feed->enlarges = (plain || edits) && (feed->chroma_count > 0 || subsampled_channel(feed));
    feed->drops_levels = drops_levels(plan, &input->tiling);
    if (first->flattened || feed->enlarges || hx_edits_values(&plan->edit)) {
        hold_as_float(feed);
    }
    HX_TRY(layout_of_chain(plan, feed, error));

    const bool adds_levels = choose_tiling(plan, &input->tiling, &feed->layout);
    if (adds_levels && feed->layout.deep) {
        return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED,
                       "deep pixels cannot be filtered into a mipmap; flatten them too");
    }
    if (hx_is_tiled(&feed->layout) && !feed->enlarges && subsampled_channel(feed) != NULL) {
        return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED,
                       "channel \"%s\" is subsampled, which OpenEXR does not allow in tiles",
                       subsampled_channel(feed));
    }
    if (adds_levels || feed->editing.projects) {
        hold_as_float(feed);
    }
    if (plain || (!hx_is_tiled(&feed->layout) && hx_is_tiled(input))) {
        feed->layout.line_order = HEXR_LINES_INCREASING;
    }
    for (uint32_t i = 0; i < feed->part_count; i++) {
        feed->parts[i].flattened = first->flattened;
        feed->parts[i].adds_levels = adds_levels;
    }
    return HEXR_OK;
}

hexr_status hx_plan_feeds(hx_plan *plan, hexr_error *error)
{
    plan->feeds = hx_arena_alloc(plan, plan->part_count, sizeof *plan->feeds, error);
    if (plan->feeds == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    for (uint32_t i = 0; i < plan->part_count; i++) {
        if (i == 0 || plan->parts[i].input_index != plan->parts[i - 1].input_index) {
            plan->feeds[plan->feed_count++].parts = &plan->parts[i];
        }
        plan->feeds[plan->feed_count - 1].part_count++;
    }
    bool has_color = false;
    for (uint32_t i = 0; i < plan->feed_count; i++) {
        HX_TRY(plan_feed(plan, &plan->feeds[i], error));
        has_color |= !plan->feeds[i].editing.from.data;
    }
    if (!has_color && (plan->edit.color_space != NULL || plan->edit.exposure != 0)) {
        hx_warn(plan->context, "the image is tagged as data, so its values were left alone");
    }
    return HEXR_OK;
}
