/* What reading a row at a time costs over reading the whole image, through each call. */
#include "bench/bench.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct subject {
    const picture *image;
    memory_file file, renamed; /* the latter has the channels in a layer */
    hexr_context context;
    float *pixels; /* room for RGBA */
} subject;

static hexr_reader *open_file(const subject *self, const memory_file *file)
{
    hexr_reader *reader = NULL;
    must(hexr_reader_open(hexr_from_memory(file->data, file->size),
                          &(hexr_read_options){.context = &self->context}, &reader, &bench_error));
    return reader;
}

static void read_slices(const subject *self, hexr_reader *reader, uint32_t step)
{
    const picture *image = self->image;
    for (uint32_t y = 0; y < image->height; y += step) {
        hexr_read_slice slices[4];
        for (uint32_t c = 0; c < image->channel_count; c++) {
            slices[c] = (hexr_read_slice){image->channels[c], HEXR_FLOAT,
                                          self->pixels +
                                              (size_t)y * image->width * image->channel_count + c,
                                          (ptrdiff_t)(image->channel_count * sizeof(float))};
        }
        must(hexr_reader_read(reader, &(hexr_region){.box = {0, (int32_t)y, 0, step}}, slices,
                              image->channel_count, &bench_error));
    }
}

static void read_picture(const subject *self, hexr_reader *reader, uint32_t step)
{
    hexr_picture *layer = NULL;
    must(hexr_picture_open(reader, NULL, &layer, &bench_error));
    for (uint32_t y = 0; y < self->image->height; y += step) {
        must(hexr_picture_read(layer, (int32_t)y, step,
                               self->pixels + (size_t)y * self->image->width * 4, &bench_error));
    }
    hexr_picture_close(layer);
}

static void read_preview(const subject *self, hexr_reader *reader, uint32_t step)
{
    hexr_tonemapper *tonemapper = NULL;
    must(hexr_tonemapper_open(reader, NULL, &tonemapper, &bench_error));
    for (uint32_t y = 0; y < self->image->height; y += step) {
        must(hexr_tonemapper_read(tonemapper, step, self->pixels + (size_t)y * self->image->width,
                                  0, &bench_error));
    }
    hexr_tonemapper_close(tonemapper);
}

/* Here a step of one stands for layers of different names. */
static void compare_files(const subject *self, hexr_reader *reader, uint32_t step)
{
    hexr_reader *other = open_file(self, step == 1 ? &self->renamed : &self->file);
    hexr_diff *diff = NULL;
    must(hexr_compare(reader, other, NULL, &diff, &bench_error));
    hexr_diff_free(diff);
    hexr_reader_close(other);
}

typedef void call_fn(const subject *self, hexr_reader *reader, uint32_t step);
static call_fn *const calls[] = {read_slices, read_picture, read_preview, compare_files};
enum { CALLS = sizeof calls / sizeof calls[0] };

static void run_call(const subject *self, call_fn *call, uint32_t step)
{
    hexr_reader *reader = open_file(self, &self->file);
    call(self, reader, step);
    hexr_reader_close(reader);
}

/* Adds the best times of each call, whole and row by row. */
static void measure(const picture *image, const settings *how, uint32_t rounds,
                    double seconds[CALLS][2])
{
    static const char *const layered[] = {"other.R", "other.G", "other.B", "other.A"};
    const size_t bytes = (size_t)image->width * image->height * 4 * sizeof(float) + SPARE_BYTES;
    subject self = {image,
                    {allocate(bytes), 0, bytes},
                    {allocate(bytes), 0, bytes},
                    {.threads = how->threads},
                    allocate(bytes)};
    picture renamed = *image;
    memcpy((void *)renamed.channels, (const void *)layered, sizeof layered);
    write_with_hexr(image, how, &self.file);
    write_with_hexr(&renamed, how, &self.renamed);
    for (size_t i = 0; i < CALLS; i++) {
        double best[2] = {0};
        for (uint32_t round = 0; round < rounds; round++) {
            TIME_BEST(best[0], run_call(&self, calls[i], image->height));
            TIME_BEST(best[1], run_call(&self, calls[i], 1));
        }
        seconds[i][0] += best[0];
        seconds[i][1] += best[1];
    }
    free(self.file.data);
    free(self.renamed.data);
    free(self.pixels);
}

void compare_small_reads(const run *state)
{
    static const settings rows[] = {{HEXR_COMPRESSION_ZIP},     {HEXR_COMPRESSION_ZIPS},
                                    {HEXR_COMPRESSION_PIZ},     {HEXR_COMPRESSION_DWAB},
                                    {HEXR_COMPRESSION_HTJ2K32}, {HEXR_COMPRESSION_ZIP, .tile = 64},
                                    {HEXR_COMPRESSION_RLE},     {HEXR_COMPRESSION_NONE}};
    if (strstr("small reads", state->only) == NULL) {
        return;
    }
    printf(
        "\nA row at a time over all at once, on one thread and on %u\n\n| | `hexr_reader_read` | "
        "`hexr_picture_read` | `hexr_tonemapper_read` | `hexr_compare`, other layer names "
        "|\n|---|--:|--:|--:|--:|\n",
        hexr_thread_count(NULL));
    for (size_t row = 0; row < sizeof rows / sizeof rows[0]; row++) {
        double seconds[2][CALLS][2] = {{{0}}};
        for (size_t i = 0; i < 2 * state->picture_count; i++) {
            settings how = rows[row];
            how.threads = i % 2 == 0 ? 1 : hexr_thread_count(NULL);
            if (state->pictures[i / 2].stored == HEXR_HALF) {
                measure(&state->pictures[i / 2], &how, state->rounds, seconds[i % 2]);
            }
        }
        printf("| %s%s |", hexr_compression_describe(rows[row].compression)->name,
               rows[row].tile > 0 ? ", tiles" : "");
        for (size_t i = 0; i < CALLS; i++) {
            printf(" %.2f, %.2f |", seconds[0][i][1] / seconds[0][i][0],
                   seconds[1][i][1] / seconds[1][i][0]);
        }
        printf("\n");
    }
}
