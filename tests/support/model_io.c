/* Writing and reading models with hexr. */
#include "support/model.h"

#include "support/test.h"

#include <stdlib.h>

hexr_status model_header(const model_part *part, const hexr_context *context, hexr_header **header,
                         hexr_error *error)
{
    hexr_status status = hexr_header_new(&part->layout, context, header, error);
    if (status == HEXR_OK) {
        status = hexr_header_set_channels(*header, part->channels, part->channel_count, error);
    }
    if (status == HEXR_OK && part->name[0] != '\0') {
        status = hexr_header_set_string(*header, "name", part->name, error);
    }
    return status;
}

static hexr_status write_level(hexr_writer *writer, uint32_t number, const model_part *part,
                               const model_level *level, uint32_t band, hexr_error *error)
{
    hexr_write_slice *slices = zeroed(part->channel_count, sizeof *slices);
    hexr_status status = HEXR_OK;
    band = band == 0 || part->layout.deep ? level->box.height : band;
    for (uint32_t top = 0; top < level->box.height && status == HEXR_OK; top += band) {
        for (size_t c = 0; c < part->channel_count; c++) {
            const hexr_channel *channel = &part->channels[c];
            const size_t rows = (top + channel->y_sampling - 1) / channel->y_sampling;
            const size_t row =
                level->box.width / channel->x_sampling * hexr_type_size(channel->type);
            slices[c] = (hexr_write_slice){.channel = channel->name,
                                           .type = channel->type,
                                           .data = level->samples[c] + rows * row};
        }
        const uint32_t left = level->box.height - top;
        const hexr_region region = {number,
                                    level->x,
                                    level->y,
                                    {0, level->box.y + (int32_t)top, 0, band < left ? band : left}};
        status = part->layout.deep
                     ? hexr_writer_write_deep(writer, &region, level->counts, slices,
                                              part->channel_count, error)
                     : hexr_writer_write(writer, &region, slices, part->channel_count, error);
    }
    free(slices);
    return status;
}

hexr_status model_write(const model *file, hexr_sink sink, const hexr_write_options *options,
                        uint32_t band, hexr_error *error)
{
    hexr_header **headers = zeroed(file->part_count, sizeof(hexr_header *));
    hexr_writer *writer = NULL;
    hexr_status status = HEXR_OK;
    for (uint32_t p = 0; p < file->part_count && status == HEXR_OK; p++) {
        status =
            model_header(&file->parts[p], options ? options->context : NULL, &headers[p], error);
    }
    if (status == HEXR_OK) {
        status = hexr_writer_open_parts(sink, (const hexr_header *const *)headers, file->part_count,
                                        options, &writer, error);
    }
    for (uint32_t p = 0; p < file->part_count; p++) {
        const model_part *part = &file->parts[p];
        for (size_t l = 0; l < part->level_count && status == HEXR_OK; l++) {
            status = write_level(writer, p, part, &part->levels[l], band, error);
        }
        hexr_header_free(headers[p]);
    }
    if (status == HEXR_OK) {
        status = hexr_writer_finish(writer, error);
    }
    hexr_writer_close(writer);
    free((void *)headers);
    return status;
}

hexr_buffer model_bytes(const model *file)
{
    hexr_buffer bytes = {0};
    assert_ok(model_write(file, hexr_to_memory(&bytes), NULL, 0, &test_error));
    return bytes;
}

static hexr_status read_level(hexr_reader *reader, const hexr_region *region, model_part *part,
                              hexr_error *error)
{
    model_level *level = model_add_level(part, region->level_x, region->level_y, region->box);
    hexr_status status =
        part->layout.deep ? hexr_reader_read_counts(reader, region, level->counts, error) : HEXR_OK;
    if (status != HEXR_OK) {
        return status;
    }
    model_allocate_samples(part, level);
    hexr_read_slice *slices = zeroed(part->channel_count, sizeof *slices);
    for (size_t c = 0; c < part->channel_count; c++) {
        slices[c] = (hexr_read_slice){.channel = part->channels[c].name,
                                      .type = part->channels[c].type,
                                      .data = level->samples[c]};
    }
    status = part->layout.deep
                 ? hexr_reader_read_deep(reader, region, level->counts, slices, part->channel_count,
                                         error)
                 : hexr_reader_read(reader, region, slices, part->channel_count, error);
    free(slices);
    return status;
}

hexr_status model_read_from(hexr_reader *reader, model *file, hexr_error *error)
{
    *file = (model){0};
    hexr_status status = HEXR_OK;
    for (uint32_t p = 0; status == HEXR_OK && p < hexr_reader_part_count(reader); p++) {
        const hexr_header *header = hexr_reader_header(reader, p);
        const hexr_channel_list channels = hexr_header_channels(header);
        model_part *part =
            model_add_part(file, hexr_header_string(header, "name"), hexr_header_layout(header));
        for (size_t c = 0; c < channels.count; c++) {
            model_add_channel(part, channels.items[c]);
        }
        status = hexr_reader_check(reader, p, error);
        for (uint32_t l = 0; status == HEXR_OK && l < hexr_header_level_count(header); l++) {
            hexr_region region = hexr_header_level(header, l);
            region.part = p;
            status = read_level(reader, &region, part, error);
        }
    }
    return status;
}

hexr_status model_read(hexr_source source, const hexr_read_options *options, model *file,
                       hexr_error *error)
{
    *file = (model){0};
    hexr_reader *reader = NULL;
    hexr_status status = hexr_reader_open(source, options, &reader, error);
    if (status == HEXR_OK) {
        status = model_read_from(reader, file, error);
    }
    hexr_reader_close(reader);
    return status;
}
