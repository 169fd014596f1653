/* Opening a layer as a picture, and as a stream. */
#include "picture/picture.h"

#include "color/matrix.h"
#include "layers/channel_role.h"
#include "layers/layer_choice.h"
#include "stream/stages.h"

static uint32_t plane_of(hx_component component, hx_component first)
{
    static const uint8_t planes[HX_NO_COMPONENT + 1] = {
        [HX_GREEN] = 1, [HX_BLUE] = 2, [HX_ALPHA] = 3, [HX_Y] = 1,  [HX_Z] = 2,
        [HX_W] = 3,     [HX_V] = 1,    [HX_RY] = 1,    [HX_BY] = 2,
    };
    if (component == HX_Y && first == HX_Y) {
        return 0;
    }
    return component == HX_W && first == HX_U ? 2 : planes[component];
}

void hx_picture_assign_planes(hexr_picture *picture)
{
    const hexr_layer *layer = &picture->info.layer;
    const hexr_channel *all = hexr_header_channels(picture->header).items;
    const hx_component first =
        hx_parse_channel(picture->header, all[layer->channels[0]].name).component;
    const hx_component last =
        hx_parse_channel(picture->header, all[layer->channels[layer->channel_count - 1]].name)
            .component;
    picture->info.grey =
        layer->channel_count == 1 || (layer->channel_count == 2 && last == HX_ALPHA);
    picture->chroma = first == HX_Y && !picture->info.grey;
    picture->resampled = picture->chroma;
    for (uint32_t i = 0; i < layer->channel_count; i++) {
        const hexr_channel *channel = &all[layer->channels[i]];
        const bool only = i == 0 && picture->info.grey;
        picture
            ->channels[only ? 0
                            : plane_of(hx_parse_channel(picture->header, channel->name).component,
                                       first)] = channel;
        picture->resampled |= channel->x_sampling > 1 || channel->y_sampling > 1;
    }
    picture->plane_count = picture->channels[3] != NULL ? 4 : 3;
    /* Channels called X, Y and Z need no tag to say what they are. */
    hexr_color_space *space = &picture->info.color_space;
    if (first == HX_X && !picture->info.grey && layer->kind == HEXR_LAYER_COLOR) {
        space->chromaticities = hx_xyz;
    }
}

hexr_status hx_picture_open_layer(hexr_reader *reader, const hexr_layer *layer,
                                  const hexr_color_space *space, hexr_picture **picture,
                                  hexr_error *error)
{
    const hexr_context *context = hexr_reader_context(reader);
    const hexr_header *header = hexr_reader_header(reader, layer->part);
    const hexr_layout *layout = hexr_header_layout(header);
    const hexr_box data = layout->data_window;
    const hexr_channel *first = &hexr_header_channels(header).items[layer->channels[0]];
    HX_TRY(hexr_reader_check(reader, layer->part, error));
    HX_TRY(hx_check_enlargement(context, data.width / first->x_sampling,
                                data.height / first->y_sampling, data.width, data.height, error));
    hexr_picture *self = hx_alloc(context, 1, sizeof *self, error);
    if (self == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    *self = (hexr_picture){
        .reader = reader,
        .context = context,
        .header = header,
        .info = {.layer = *layer,
                 .data_window = data,
                 .display_window = layout->display_window,
                 .pixel_aspect = (float)hexr_header_number(header, "pixelAspectRatio", 1),
                 .color_space = *space}};
    hx_picture_assign_planes(self);
    *picture = self;
    return HEXR_OK;
}

hexr_status hexr_picture_open(hexr_reader *reader, const hexr_picture_options *options,
                              hexr_picture **picture, hexr_error *error)
{
    const hexr_picture_options given = options != NULL ? *options : (hexr_picture_options){0};
    *picture = NULL;
    hx_layer_list list;
    HX_TRY(hx_list_layers(reader, given.part, &list, error));
    hexr_layer layer;
    const hexr_status status = hx_choose_layer(reader, list, given.layer, &layer, error);
    hx_free(hexr_reader_context(reader), list.items);
    HX_TRY(status);
    const hexr_color_space space = hexr_reader_color_space(reader, layer.part);
    HX_TRY(hx_picture_open_layer(reader, &layer, &space, picture, error));
    (*picture)->info.chosen = given.layer == NULL && list.count > 1;
    (*picture)->to_rec709 = given.to_rec709;
    const hexr_status edited = hx_picture_edit(*picture, given.edit, error);
    if (edited != HEXR_OK) {
        hexr_picture_close(*picture);
        *picture = NULL;
    }
    return edited;
}

void hexr_picture_close(hexr_picture *picture)
{
    if (picture != NULL) {
        hx_stream_close(picture->stream);
        hx_buffer_free(&picture->dispenser.held, picture->context);
        hx_free(picture->context, picture);
    }
}

const hexr_picture_info *hexr_picture_describe(const hexr_picture *picture)
{
    return &picture->info;
}

bool hx_picture_matrix(const hexr_picture *picture, const hexr_chromaticities *to, float matrix[9])
{
    const hexr_chromaticities *from = &picture->info.color_space.chromaticities;
    return hexr_color_matrix(from, to, matrix, NULL) == HEXR_OK && !picture->info.grey &&
           picture->info.layer.kind == HEXR_LAYER_COLOR && !hx_same_primaries(from, to);
}

void hx_picture_drop_alpha(hexr_picture *picture)
{
    if (picture->info.layer.has_alpha) {
        picture->info.layer.has_alpha = false;
        picture->info.layer.channel_count--;
        picture->channels[3] = NULL;
        picture->plane_count = 3;
    }
}

hexr_channel hx_picture_channel(const hexr_picture *picture, uint32_t plane)
{
    const hexr_channel *stored = picture->channels[picture->info.grey && plane < 3 ? 0 : plane];
    hexr_channel channel = stored != NULL ? *stored : (hexr_channel){"", HEXR_FLOAT, 1, 1, false};
    const bool computed = picture->resampled || hexr_header_layout(picture->header)->deep;
    const bool as_stored =
        channel.type == HEXR_UINT ? picture->uint_bits : picture->half_bits && !computed;
    channel.type = as_stored ? channel.type : HEXR_FLOAT;
    return channel;
}

static hexr_layer_kind role_of_plane(const hexr_picture *picture, uint32_t plane)
{
    const hexr_layer *layer = &picture->info.layer;
    return plane == 3 && (layer->has_alpha || picture->channels[3] == NULL) ? HEXR_LAYER_ALPHA
           : layer->kind == HEXR_LAYER_ALPHA                                ? HEXR_LAYER_DATA
                                                                            : layer->kind;
}

hexr_status hx_pictures_open_stream(hexr_picture *const *pictures, size_t count, hx_stream **stream,
                                    hexr_error *error)
{
    HX_TRY(
        hx_stream_open(pictures[0]->reader, pictures[0]->info.layer.part, NULL, 0, stream, error));
    void *arena = (*stream)->arena;
    hexr_channel *channels = hx_arena_alloc(arena, count, 4 * sizeof *channels, error);
    hx_triple *triples = hx_arena_alloc(arena, count, sizeof *triples, error);
    if (channels == NULL || triples == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    size_t channel_count = 0;
    size_t triple_count = 0;
    bool resampled = false;
    for (size_t i = 0; i < count; i++) {
        triples[triple_count] =
            (hx_triple){.channels = {channel_count, channel_count + 1, channel_count + 2}};
        triple_count += pictures[i]->chroma;
        resampled |= pictures[i]->resampled;
        for (uint32_t plane = 0; plane < pictures[i]->plane_count; plane++) {
            channels[channel_count++] = hx_picture_channel(pictures[i], plane);
        }
    }
    HX_TRY(hx_stream_select(*stream, channels, channel_count, error));
    hexr_layer_kind *role = (*stream)->roles;
    for (size_t i = 0; i < count; i++) {
        for (uint32_t plane = 0; plane < pictures[i]->plane_count; plane++) {
            *role++ = role_of_plane(pictures[i], plane);
        }
    }
    HX_TRY(hx_add_flatten(stream, error));
    return resampled ? hx_add_chroma(stream, triples, triple_count, error) : HEXR_OK;
}

hx_picture_row hx_picture_row_in(const hexr_picture *picture, const hx_band *band, size_t first,
                                 size_t row)
{
    hx_picture_row own = {.plane_count = picture->plane_count, .width = band->region.box.width};
    for (uint32_t plane = 0; plane < 4; plane++) {
        own.planes[plane] = hx_band_row(band, first + HX_MIN(plane, own.plane_count - 1), row);
    }
    return own;
}
