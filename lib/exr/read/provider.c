/* A reader whose pixels come from a callback instead of a file. */
#include "exr/read/reader.h"

/* Rows are asked for in bands that stay in cache until they are delivered. */
enum { BAND_BYTES = 1 << 18 };

static hexr_status locate_channels(hexr_reader *reader, const hexr_header *header,
                                   const char *const *names, hexr_error *error)
{
    const size_t count = header->channel_count;
    reader->positions = hx_alloc(&reader->context, count, sizeof *reader->positions, error);
    if (reader->positions == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    memset(reader->positions, 0xFF, count * sizeof *reader->positions);
    for (size_t i = 0; i < count; i++) {
        const hexr_channel *channel = hexr_header_find_channel(header, names[i]);
        if (channel == NULL || reader->positions[channel - header->channels] != SIZE_MAX) {
            return HX_FAIL(error, HEXR_ERROR_ARGUMENT,
                           "the provider's channels are not the header's");
        }
        reader->positions[channel - header->channels] = i;
    }
    return HEXR_OK;
}

static hexr_status attach(hexr_reader *reader, const hexr_header *header, hexr_error *error)
{
    const hexr_context *context = &reader->context;
    const hexr_provider *provider = &reader->provider;
    if ((provider->read == NULL && provider->read_level == NULL) || provider->format == NULL ||
        provider->channels == NULL) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT,
                       "the provider needs a format, channels and a read function");
    }
    const bool mipmap =
        provider->read_level != NULL && header->layout.tiling.levels == HEXR_LEVELS_MIPMAP;
    if (header->layout.deep || (hx_is_tiled(&header->layout) && !mipmap) || header->subsampled) {
        return HX_FAIL(
            error, HEXR_ERROR_ARGUMENT,
            "a provider cannot be deep, tiled or subsampled, and a mipmap needs read_level");
    }
    HX_TRY(hx_check_channels(header, error));
    HX_TRY(hx_check_layout(&header->layout, context, error));
    HX_TRY(locate_channels(reader, header, provider->channels, error));
    reader->format = hx_copy_text(context, provider->format, error);
    reader->listing.parts = hx_alloc_zero(context, 1, sizeof *reader->listing.parts, error);
    if (reader->format == NULL || reader->listing.parts == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    reader->listing.count = 1;
    HX_TRY(hx_header_copy(header, context, &reader->listing.parts[0].header, error));
    return hx_reader_list_parts(reader, error);
}

hexr_status hexr_reader_open_provider(const hexr_header *header, const hexr_provider *provider,
                                      const hexr_read_options *options, hexr_reader **reader,
                                      hexr_error *error)
{
    *reader = NULL;
    hexr_reader *opened = NULL;
    hexr_status status = hx_reader_new(options, &opened, error);
    if (status != HEXR_OK) {
        if (provider->close != NULL) {
            provider->close(provider->user);
        }
        return status;
    }
    opened->provider = *provider;
    status = attach(opened, header, error);
    if (status != HEXR_OK) {
        hexr_reader_close(opened);
        return status;
    }
    *reader = opened;
    return HEXR_OK;
}

/* Whether the slices are the provider's own channels, in any order, each a plane
 * of one type. The kernel that fills a chunk's rows then fills those planes. */
static bool describe_planes(const hx_reading *reading, hx_row_format *format,
                            const hx_bundle **planes)
{
    const hx_binding *binding = &reading->binding;
    const size_t count = reading->part->id.header->channel_count;
    if (binding->count != count || count > HX_MOST_COMPONENTS) {
        return false;
    }
    const hexr_type type = binding->bundles[0].format.memory_type;
    *format =
        (hx_row_format){(uint32_t)count,      HEXR_FLOAT, type, (ptrdiff_t)(count * sizeof(float)),
                        reading->reader->how, {NULL}};
    for (size_t i = 0; i < count; i++) {
        const hx_bundle *bundle = &binding->bundles[i];
        if (bundle->channels[0] == HX_NO_CHANNEL || bundle->format.memory_type != type ||
            bundle->format.stride != (ptrdiff_t)hexr_type_size(type)) {
            return false;
        }
        const size_t position = reading->reader->positions[bundle->channels[0]];
        if (format->tallies[position] != NULL) {
            return false;
        }
        format->tallies[position] = bundle->format.tallies[0];
        planes[position] = bundle;
    }
    return true;
}

static void deliver_line(const hx_reading *reading, const float *pixels, int32_t y)
{
    const hx_binding *binding = &reading->binding;
    const size_t width = binding->box.width;
    const ptrdiff_t row = y - binding->box.y;
    hx_row_format format;
    const hx_bundle *planes[HX_MOST_COMPONENTS] = {NULL};
    if (describe_planes(reading, &format, planes)) {
        hx_packed_rows out = {.high = 0};
        for (size_t c = 0; c < HX_MOST_COMPONENTS && planes[c] != NULL; c++) {
            out.rows[c] = planes[c]->to + row * planes[c]->y_stride;
        }
        hx_rows_best()->pack(&format, (const uint8_t *)pixels, width, &out);
        return;
    }
    const ptrdiff_t stride = (ptrdiff_t)(reading->part->id.header->channel_count * sizeof(float));
    for (size_t i = 0; i < binding->count; i++) {
        const hx_bundle *bundle = &binding->bundles[i];
        const hx_row_format *own = &bundle->format;
        if (bundle->channels[0] == HX_NO_CHANNEL) {
            hx_fill_component(bundle, 0, row * bundle->y_stride, width, bundle->fills[0]);
            continue;
        }
        const float *first = pixels + reading->reader->positions[bundle->channels[0]];
        hx_copy_samples(
            (hx_samples_out){bundle->to + row * bundle->y_stride, own->memory_type, own->stride},
            (hx_samples_in){(const uint8_t *)first, HEXR_FLOAT, stride}, width, own->how,
            own->tallies[0]);
    }
}

hexr_status hx_read_provided(hx_reading *reading, hexr_error *error)
{
    hexr_reader *reader = reading->reader;
    const hexr_provider *provider = &reader->provider;
    const hexr_box *all = &reading->span.level.box;
    const hexr_box *box = &reading->span.box;
    const size_t channels = reading->part->id.header->channel_count;
    const uint64_t row_floats = hx_mul(all->width, channels);
    const uint32_t band =
        (uint32_t)HX_MIN(HX_MAX(BAND_BYTES / sizeof(float) / row_floats, 1), box->height);
    float *pixels =
        hx_scratch_take(&reader->scratch, hx_mul(row_floats, band), sizeof(float), error);
    if (pixels == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    for (uint32_t done = 0; done < box->height; done += band) {
        const int32_t y = box->y + (int32_t)done;
        const uint32_t rows = HX_MIN(band, box->height - done);
        hexr_error own = {.message = "the provider failed"};
        own.status =
            provider->read_level != NULL
                ? provider->read_level(provider->user, reading->span.level.x, y, rows, pixels, &own)
                : provider->read(provider->user, y, rows, pixels, &own);
        if (own.status != HEXR_OK) {
            if (error != NULL) {
                *error = own;
            }
            return own.status;
        }
        for (uint32_t row = 0; row < rows; row++) {
            deliver_line(reading, pixels + row * row_floats + (size_t)(box->x - all->x) * channels,
                         y + (int32_t)row);
        }
        HX_TRY(hx_progress(&reader->context, (uint64_t)(y - all->y) + rows, all->height, error));
    }
    return hx_reading_finish(reading, error);
}
