/* Writing deep scanlines in ZIPS, against OpenEXR. */
#include "bench/bench.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static size_t pixel_count(const deep_picture *image)
{
    return (size_t)image->width * image->height;
}

static void read_samples(hexr_reader *reader, const deep_picture *image)
{
    hexr_read_slice slices[MOST_CHANNELS];
    for (size_t c = 0; c < image->channel_count; c++) {
        slices[c] = (hexr_read_slice){.channel = image->channels[c].name,
                                      .type = image->channels[c].type,
                                      .data = image->samples[c]};
    }
    must(hexr_reader_read_deep(reader, NULL, image->counts, slices, image->channel_count,
                               &bench_error));
}

/* Gives the picture room for its counts' samples. */
static void allocate_samples(deep_picture *image)
{
    for (size_t c = 0; c < image->channel_count; c++) {
        image->samples[c] = allocate(image->sample_count * hexr_type_size(image->channels[c].type));
    }
}

static deep_picture load_deep(const char *path)
{
    hexr_reader *reader = NULL;
    must(hexr_reader_open(hexr_from_file(path), NULL, &reader, &bench_error));
    const hexr_header *header = hexr_reader_header(reader, 0);
    const hexr_box window = hexr_header_layout(header)->data_window;
    const hexr_channel_list channels = hexr_header_channels(header);
    if (channels.count > MOST_CHANNELS) {
        die("%s has over %d channels", path, MOST_CHANNELS);
    }
    deep_picture image = {
        .width = window.width, .height = window.height, .channel_count = channels.count};
    for (size_t c = 0; c < channels.count; c++) {
        image.channels[c] =
            (hexr_channel){.name = strdup(channels.items[c].name), .type = channels.items[c].type};
    }
    image.counts = allocate(pixel_count(&image) * sizeof *image.counts);
    must(hexr_reader_read_counts(reader, NULL, image.counts, &bench_error));
    for (size_t i = 0; i < pixel_count(&image); i++) {
        image.sample_count += image.counts[i];
    }
    allocate_samples(&image);
    read_samples(reader, &image);
    hexr_reader_close(reader);
    return image;
}

static void write_deep_with_hexr(const deep_picture *image, memory_file *file)
{
    hexr_write_slice slices[MOST_CHANNELS];
    for (size_t c = 0; c < image->channel_count; c++) {
        slices[c] = (hexr_write_slice){.channel = image->channels[c].name,
                                       .type = image->channels[c].type,
                                       .data = image->samples[c]};
    }
    const hexr_layout layout = {.data_window = {0, 0, image->width, image->height},
                                .compression = HEXR_COMPRESSION_ZIPS,
                                .deep = true};
    const hexr_context context = {.threads = 1};
    hexr_header *header = NULL;
    hexr_writer *writer = NULL;
    must(hexr_header_new(&layout, NULL, &header, &bench_error));
    must(hexr_header_set_channels(header, image->channels, image->channel_count, &bench_error));
    must(hexr_writer_open(to_memory_file(file), header, &(hexr_write_options){.context = &context},
                          &writer, &bench_error));
    hexr_header_free(header);
    must(hexr_writer_write_deep(writer, NULL, image->counts, slices, image->channel_count,
                                &bench_error));
    must(hexr_writer_finish(writer, &bench_error));
    hexr_writer_close(writer);
}

/* Reads a file with hexr, and holds it against the picture. */
static void check_file(const memory_file *file, const deep_picture *image, const char *name)
{
    deep_picture back = *image;
    back.counts = allocate(pixel_count(image) * sizeof *back.counts);
    allocate_samples(&back);
    hexr_reader *reader = NULL;
    must(hexr_reader_open(hexr_from_memory(file->data, file->size), NULL, &reader, &bench_error));
    must(hexr_reader_read_counts(reader, NULL, back.counts, &bench_error));
    if (memcmp(back.counts, image->counts, pixel_count(image) * sizeof *back.counts) != 0) {
        die("%s: the counts changed", name);
    }
    read_samples(reader, &back);
    hexr_reader_close(reader);
    for (size_t c = 0; c < image->channel_count; c++) {
        if (memcmp(back.samples[c], image->samples[c],
                   image->sample_count * hexr_type_size(image->channels[c].type)) != 0) {
            die("%s: the samples of %s changed", name, image->channels[c].name);
        }
        free(back.samples[c]);
    }
    free(back.counts);
}

/* OpenEXR takes a pointer to each pixel's samples, channel after channel. Making them is not timed.
 */
static void **point_to_pixels(const deep_picture *image)
{
    void **pointers = allocate(image->channel_count * pixel_count(image) * sizeof(void *));
    for (size_t c = 0; c < image->channel_count; c++) {
        uint8_t *next = image->samples[c];
        for (size_t i = 0; i < pixel_count(image); i++) {
            pointers[c * pixel_count(image) + i] = next;
            next += image->counts[i] * hexr_type_size(image->channels[c].type);
        }
    }
    return pointers;
}

static void print_row(const char *path, uint32_t rounds)
{
    const deep_picture image = load_deep(path);
    size_t bytes = pixel_count(&image) * sizeof *image.counts;
    for (size_t c = 0; c < image.channel_count; c++) {
        bytes += image.sample_count * hexr_type_size(image.channels[c].type);
    }
    const size_t capacity = 2 * bytes + SPARE_BYTES;
    memory_file ours = {allocate(capacity), 0, capacity};
    memory_file theirs = {allocate(capacity), 0, capacity};
    void **pointers = point_to_pixels(&image);
    double own = 0;
    double peer = 0;
    for (uint32_t round = 0; round < rounds; round++) {
        TIME_BEST(own, write_deep_with_hexr(&image, &ours));
        TIME_BEST(peer, write_deep_with_openexr(&image, pointers, &theirs));
    }
    const char *slash = strrchr(path, '/');
    const char *name = slash != NULL ? slash + 1 : path;
    check_file(&ours, &image, name);
    check_file(&theirs, &image, name);
    printf("| %s | %.0f | %.0f | **%.2f** | %.3f |\n", name, (double)bytes / 1e6 / own,
           (double)bytes / 1e6 / peer, peer / own, (double)ours.size / (double)theirs.size);
    free(ours.data);
    free(theirs.data);
    free((void *)pointers);
    for (size_t c = 0; c < image.channel_count; c++) {
        free(image.samples[c]);
    }
    free(image.counts);
}

void compare_deep(const run *state)
{
    if (state->deep_count > 0 && strstr("deep", state->only) != NULL) {
        printf("\nDeep scanlines in ZIPS, one thread\n\n| | write MB/s | OpenEXR | ratio | size "
               "|\n|---|--:|--:|--:|--:|\n");
        set_openexr_threads(1);
        for (size_t i = 0; i < state->deep_count; i++) {
            print_row(state->deep_paths[i], state->rounds);
        }
    }
}
