/* ZSTD and LJ2K, which no peer at hand has, beside others of hexr's own. */
#include "bench/bench.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ROWS = 4 };

/* Sizes are against the first row's. */
typedef struct entry {
    const char *name;
    settings how;
} entry;

static const entry zstd_rows[ROWS] = {
    {"zip", {HEXR_COMPRESSION_ZIP, HEXR_EFFORT_DEFAULT, 0, 1}},
    {"zstd, fast", {HEXR_COMPRESSION_ZSTD, HEXR_EFFORT_FAST, 0, 1}},
    {"zstd", {HEXR_COMPRESSION_ZSTD, HEXR_EFFORT_DEFAULT, 0, 1}},
    {"zstd, small", {HEXR_COMPRESSION_ZSTD, HEXR_EFFORT_SMALL, 0, 1}},
};

static const entry lj2k_rows[ROWS] = {
    {"zip", {HEXR_COMPRESSION_ZIP, HEXR_EFFORT_DEFAULT, 0, 1}},
    {"htj2k256", {HEXR_COMPRESSION_HTJ2K256, HEXR_EFFORT_DEFAULT, 0, 1}},
    {"dwab", {HEXR_COMPRESSION_DWAB, HEXR_EFFORT_DEFAULT, 0, 1}},
    {"lj2k", {HEXR_COMPRESSION_LJ2K, HEXR_EFFORT_DEFAULT, 0, 1}},
};

typedef struct totals {
    double raw_bytes, size[ROWS], write[ROWS], read[ROWS];
} totals;

static void add_picture(const entry *rows, const picture *image, uint32_t rounds, totals *sum)
{
    const size_t bytes = sample_count(image) * sizeof(float);
    memory_file file = {allocate(bytes + SPARE_BYTES), 0, bytes + SPARE_BYTES};
    float *pixels = allocate(bytes);
    double write[ROWS] = {0};
    double read[ROWS] = {0};
    for (uint32_t turn = 0; turn < rounds * ROWS; turn++) {
        const size_t row = turn % ROWS;
        TIME_BEST(write[row], write_with_hexr(image, &rows[row].how, &file));
        TIME_BEST(read[row], read_with_hexr(&file, image, &rows[row].how, pixels));
        if (!hexr_compression_describe(rows[row].how.compression)->lossy &&
            memcmp(pixels, image->pixels, bytes) != 0) {
            die("%s, %s: the pixels changed", image->name, rows[row].name);
        }
        sum->size[row] += turn < ROWS ? (double)file.size : 0;
    }
    for (size_t row = 0; row < ROWS; row++) {
        sum->write[row] += write[row];
        sum->read[row] += read[row];
    }
    sum->raw_bytes += (double)(sample_count(image) * hexr_type_size(image->stored));
    free(pixels);
    free(file.data);
}

/* The last row has the compression that the table is about. */
static void print_table(const run *state, const char *title, const entry *rows)
{
    const hexr_compression_info *info = hexr_compression_describe(rows[ROWS - 1].how.compression);
    if (strstr(info->name, state->only) == NULL || !info->supported) {
        return;
    }
    printf("\n%s scanlines, one thread\n\n| | write MB/s | read MB/s | size, against ZIP |\n"
           "|---|--:|--:|--:|\n",
           title);
    static const hexr_type types[] = {HEXR_HALF, HEXR_FLOAT};
    for (size_t t = 0; t < 2; t++) {
        totals sum = {0};
        for (size_t i = 0; i < state->picture_count; i++) {
            if (state->pictures[i].stored == types[t]) {
                add_picture(rows, &state->pictures[i], state->rounds, &sum);
            }
        }
        for (size_t row = 0; row < ROWS && sum.raw_bytes > 0; row++) {
            printf("| %s, %s | %.0f | %.0f | %.3f |\n", rows[row].name, hexr_type_name(types[t]),
                   sum.raw_bytes / 1e6 / sum.write[row], sum.raw_bytes / 1e6 / sum.read[row],
                   sum.size[row] / sum.size[0]);
        }
    }
}

void compare_peerless(const run *state)
{
    print_table(state, "ZSTD", zstd_rows);
    print_table(state, "LJ2K", lj2k_rows);
}
