/* hexr's side: loading the pictures, and writing and reading them. */
#include "bench/bench.h"
#include "hexr/formats.h"

#include <stdlib.h>
#include <string.h>

static void read_all(hexr_reader *reader, const picture *image, float *pixels)
{
    hexr_read_slice slices[MOST_CHANNELS];
    for (uint32_t c = 0; c < image->channel_count; c++) {
        slices[c] =
            (hexr_read_slice){.channel = image->channels[c],
                              .type = HEXR_FLOAT,
                              .x_stride = (ptrdiff_t)(image->channel_count * sizeof(float))};
        slices[c].data = pixels + c;
    }
    must(hexr_reader_read(reader, NULL, slices, image->channel_count, &bench_error));
}

static void load_channels(hexr_reader *reader, picture *image)
{
    const hexr_header *header = hexr_reader_header(reader, 0);
    const hexr_channel_list channels = hexr_header_channels(header);
    if (channels.count > MOST_CHANNELS) {
        die("%s has over %d channels", image->name, MOST_CHANNELS);
    }
    image->width = hexr_header_layout(header)->data_window.width;
    image->height = hexr_header_layout(header)->data_window.height;
    image->channel_count = (uint32_t)channels.count;
    for (size_t c = 0; c < channels.count; c++) {
        image->channels[c] = strdup(channels.items[c].name);
    }
    image->pixels = allocate(sample_count(image) * sizeof(float));
    read_all(reader, image, image->pixels);
}

static void load_colour(hexr_reader *reader, picture *image)
{
    hexr_image halves;
    must(hexr_load_reader(reader, &(hexr_load_options){.type = HEXR_HALF}, &halves, &bench_error));
    image->width = halves.width;
    image->height = halves.height;
    image->channel_count = halves.channels;
    memcpy((void *)image->channels, (const char *[]){"R", "G", "B", "A"}, 4 * sizeof(char *));
    image->pixels = allocate(sample_count(image) * sizeof(float));
    hexr_halves_to_floats(image->pixels, halves.pixels, sample_count(image));
    hexr_free(NULL, halves.pixels);
}

picture load_picture(const char *path, bool as_float)
{
    const char *slash = strrchr(path, '/');
    picture image = {.name = slash != NULL ? slash + 1 : path,
                     .stored = as_float ? HEXR_FLOAT : HEXR_HALF};
    hexr_reader *reader = NULL;
    must(hexr_open(hexr_from_file(path), NULL, &reader, &bench_error));
    (as_float ? load_channels : load_colour)(reader, &image);
    hexr_reader_close(reader);
    return image;
}

static hexr_writer *open_writer(hexr_sink sink, const picture *image, const settings *how,
                                hexr_write_slice *slices)
{
    hexr_channel channels[MOST_CHANNELS];
    for (uint32_t c = 0; c < image->channel_count; c++) {
        channels[c] = (hexr_channel){.name = image->channels[c], .type = image->stored};
        slices[c] = (hexr_write_slice){image->channels[c], HEXR_FLOAT, image->pixels + c,
                                       (ptrdiff_t)(image->channel_count * sizeof(float)), 0};
    }
    const hexr_layout layout = {.data_window = {0, 0, image->width, image->height},
                                .compression = how->compression,
                                .tiling = {.width = how->tile, .height = how->tile}};
    const hexr_context context = {.threads = how->threads};
    const hexr_write_options options = {.context = &context, .effort = how->effort};
    hexr_header *header = NULL;
    hexr_writer *writer = NULL;
    must(hexr_header_new(&layout, NULL, &header, &bench_error));
    must(hexr_header_set_channels(header, channels, image->channel_count, &bench_error));
    must(hexr_writer_open(sink, header, &options, &writer, &bench_error));
    hexr_header_free(header);
    return writer;
}

static bool store(void *file, uint64_t offset, const void *bytes, size_t size)
{
    store_bytes(file, offset, bytes, size);
    return true;
}

hexr_sink to_memory_file(memory_file *file)
{
    file->size = 0;
    return hexr_to_callback(store, file, true);
}

void write_with_hexr(const picture *image, const settings *how, memory_file *file)
{
    hexr_write_slice slices[MOST_CHANNELS];
    hexr_writer *writer = open_writer(to_memory_file(file), image, how, slices);
    must(hexr_writer_write(writer, NULL, slices, image->channel_count, &bench_error));
    must(hexr_writer_finish(writer, &bench_error));
    hexr_writer_close(writer);
}

void read_with_hexr(const memory_file *file, const picture *image, const settings *how,
                    float *pixels)
{
    const hexr_context context = {.threads = how->threads};
    hexr_reader *reader = NULL;
    must(hexr_reader_open(hexr_from_memory(file->data, file->size),
                          &(hexr_read_options){.context = &context}, &reader, &bench_error));
    read_all(reader, image, pixels);
    hexr_reader_close(reader);
}

static uint32_t mirror(uint32_t position, uint32_t size)
{
    return position / size % 2 == 0 ? position % size : size - 1 - position % size;
}

/* Each copy gets a gain of its own, which fills the floats' low bits as a renderer would. */
void write_enlarged(const picture *image, uint32_t width, uint32_t height,
                    hexr_compression compression, const char *path)
{
    const picture large = {"",
                           width,
                           height,
                           4,
                           {"R", "G", "B", "A"},
                           HEXR_FLOAT,
                           allocate((size_t)width * 4 * sizeof(float))};
    hexr_write_slice slices[4];
    hexr_writer *writer =
        open_writer(hexr_to_file(path), &large, &(settings){.compression = compression}, slices);
    for (uint32_t y = 0; y < height; y++) {
        for (uint32_t x = 0; x < width; x++) {
            const size_t source =
                (size_t)mirror(y, image->height) * image->width + mirror(x, image->width);
            const float *pixel = image->pixels + source * image->channel_count;
            const uint32_t copy = x / image->width + 7 * (y / image->height);
            for (uint32_t c = 0; c < 3; c++) {
                large.pixels[4 * x + c] = pixel[c] * (0.7F + (float)(copy % 23) / 77);
            }
            large.pixels[4 * x + 3] = image->channel_count == 4 ? pixel[3] : 1;
        }
        must(hexr_writer_write(writer, &(hexr_region){.box = {0, (int32_t)y, 0, 1}}, slices, 4,
                               &bench_error));
    }
    must(hexr_writer_finish(writer, &bench_error));
    hexr_writer_close(writer);
    free(large.pixels);
}
