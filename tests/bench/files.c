/* Writing and reading whole files: every codec against OpenEXR, and ZIP against the others. */
#include "bench/bench.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { OURS, THEIRS };

/* Seconds and bytes, for one picture or summed over several. */
typedef struct result {
    double raw_bytes;
    double size[2], write[2];
    double read[2][2];   /* by whose file it is, then by who reads it */
    double largest_size; /* of a picture's file, relative to the peer's */
} result;

typedef struct peer {
    write_fn *write;
    read_fn *read, *read_halves;
} peer;

static const peer openexr = {write_with_openexr, read_with_openexr, read_with_openexr_and_widen};
static const peer tinyexr = {write_with_tinyexr, read_with_tinyexr, NULL};

/* DWA decoders may differ by 1%; see docs/formats.md. */
static void check_pixels(const picture *image, const settings *how, const float *got,
                         const float *wanted)
{
    const bool dwa =
        how->compression == HEXR_COMPRESSION_DWAA || how->compression == HEXR_COMPRESSION_DWAB;
    for (size_t i = 0; i < sample_count(image); i++) {
        const float a = fmaxf(fminf(got[i], 65536), -65536);
        const float b = fmaxf(fminf(wanted[i], 65536), -65536);
        if (got[i] != wanted[i] && !(isnan(got[i]) && isnan(wanted[i])) &&
            !(dwa && fabsf(a - b) <= 0.01F * fmaxf(fabsf(a), fabsf(b)) + 0x1p-22F)) {
            die("%s, %s: sample %zu is %g, not %g", image->name,
                hexr_compression_describe(how->compression)->name, i, got[i], wanted[i]);
        }
    }
}

static result measure(const picture *image, const settings *how, const peer *rival, uint32_t rounds)
{
    const size_t bytes = sample_count(image) * sizeof(float);
    const size_t capacity = 2 * bytes + SPARE_BYTES;
    memory_file files[2] = {{allocate(capacity), 0, capacity}, {allocate(capacity), 0, capacity}};
    float *pixels[2] = {allocate(bytes), allocate(bytes)};
    result best = {.raw_bytes = (double)(sample_count(image) * hexr_type_size(image->stored))};
    for (uint32_t round = 0; round < rounds; round++) {
        TIME_BEST(best.write[OURS], write_with_hexr(image, how, &files[OURS]));
        TIME_BEST(best.write[THEIRS], rival->write(image, how, &files[THEIRS]));
        for (size_t whose = OURS; whose <= THEIRS; whose++) {
            const memory_file *file = &files[whose];
            TIME_BEST(best.read[whose][OURS], read_with_hexr(file, image, how, pixels[OURS]));
            TIME_BEST(best.read[whose][THEIRS], rival->read(file, image, how, pixels[THEIRS]));
            if (rival->read_halves != NULL && image->stored == HEXR_HALF) {
                TIME_BEST(best.read[whose][THEIRS],
                          rival->read_halves(file, image, how, pixels[THEIRS]));
            }
            if (round == 0) {
                check_pixels(image, how, pixels[OURS], pixels[THEIRS]);
            }
            if (round == 0 && !hexr_compression_describe(how->compression)->lossy) {
                check_pixels(image, how, pixels[OURS], image->pixels);
            }
        }
    }
    for (size_t i = OURS; i <= THEIRS; i++) {
        best.size[i] = (double)files[i].size;
        free(files[i].data);
        free(pixels[i]);
    }
    best.largest_size = best.size[OURS] / best.size[THEIRS];
    return best;
}

static void print_heading(const char *title, const char *rival)
{
    printf("\n%s\n\n| | write MB/s | %s | ratio | read MB/s | %s | ratio | on hexr's files | size "
           "| worst image |\n"
           "|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|\n",
           title, rival, rival);
}

static void print_row(const char *name, const result *row)
{
    const double megabytes = row->raw_bytes / 1e6;
    printf("| %s | %.0f | %.0f | **%.2f** | %.0f | %.0f | **%.2f** | **%.2f** | %.3f | %.3f |\n",
           name, megabytes / row->write[OURS], megabytes / row->write[THEIRS],
           row->write[THEIRS] / row->write[OURS], megabytes / row->read[THEIRS][OURS],
           megabytes / row->read[THEIRS][THEIRS],
           row->read[THEIRS][THEIRS] / row->read[THEIRS][OURS],
           row->read[OURS][THEIRS] / row->read[OURS][OURS], row->size[OURS] / row->size[THEIRS],
           row->largest_size);
}

static void add_result(result *total, const result *one)
{
    total->raw_bytes += one->raw_bytes;
    total->largest_size = fmax(total->largest_size, one->largest_size);
    for (size_t i = OURS; i <= THEIRS; i++) {
        total->size[i] += one->size[i];
        total->write[i] += one->write[i];
        total->read[i][OURS] += one->read[i][OURS];
        total->read[i][THEIRS] += one->read[i][THEIRS];
    }
}

static bool is_wanted(const run *state, const char *name)
{
    return state->only[0] == '=' ? strcmp(name, state->only + 1) == 0
                                 : strstr(name, state->only) != NULL;
}

/* Sums over the pictures of one type, and prints the row if there are any. */
static result run_row(const run *state, const char *name, hexr_type stored, const settings *how,
                      const peer *rival)
{
    result total = {0};
    set_openexr_threads(how->threads);
    for (size_t i = 0; i < state->picture_count && is_wanted(state, name); i++) {
        const picture *image = &state->pictures[i];
        if (image->stored == stored) {
            const result one = measure(image, how, rival, state->rounds);
            add_result(&total, &one);
            if (state->per_image) {
                print_row(image->name, &one);
            }
        }
    }
    if (total.raw_bytes > 0) {
        print_row(name, &total);
    }
    return total;
}

static void run_charted_row(run *state, const char *suffix, hexr_type stored, settings how)
{
    bar *row = &state->bars[state->bar_count];
    snprintf(row->label, sizeof row->label, "%s%s",
             hexr_compression_describe(how.compression)->name, suffix);
    const result total = run_row(state, row->label, stored, &how, &openexr);
    if (total.raw_bytes > 0) {
        row->ratios[0] = total.write[THEIRS] / total.write[OURS];
        row->ratios[1] = total.read[THEIRS][THEIRS] / total.read[THEIRS][OURS];
        state->bar_count++;
    }
}

static void compare_threads(const run *state, const hexr_compression *compressions, size_t count)
{
    const uint32_t threads = hexr_thread_count(NULL);
    char name[48];
    print_heading("All threads", "OpenEXR");
    for (size_t c = 0; c < count; c++) {
        snprintf(name, sizeof name, "%s, %u threads",
                 hexr_compression_describe(compressions[c])->name, threads);
        run_row(state, name, HEXR_HALF,
                &(settings){.compression = compressions[c], .threads = threads}, &openexr);
    }
    compare_scaling(state, compressions, count);
}

void compare_codecs(run *state)
{
    static const hexr_compression all[] = {
        HEXR_COMPRESSION_ZIP,  HEXR_COMPRESSION_ZIPS,    HEXR_COMPRESSION_PIZ,
        HEXR_COMPRESSION_DWAA, HEXR_COMPRESSION_DWAB,    HEXR_COMPRESSION_PXR24,
        HEXR_COMPRESSION_B44,  HEXR_COMPRESSION_B44A,    HEXR_COMPRESSION_RLE,
        HEXR_COMPRESSION_NONE, HEXR_COMPRESSION_HTJ2K32, HEXR_COMPRESSION_HTJ2K256};
    static const struct {
        const char *title, *suffix;
        hexr_type stored;
        uint32_t tile;
    } tables[] = {{"Half scanlines, one thread", "", HEXR_HALF, 0},
                  {"Half tiles of 16 x 16, one thread", ", tiles", HEXR_HALF, 16},
                  {"Float scanlines, one thread", ", float", HEXR_FLOAT, 0}};
    for (size_t t = 0; t < sizeof tables / sizeof tables[0]; t++) {
        print_heading(tables[t].title, "OpenEXR");
        for (size_t i = 0; i < sizeof all / sizeof all[0] && openexr_has(all[i]); i++) {
            run_charted_row(state, tables[t].suffix, tables[t].stored,
                            (settings){all[i], HEXR_EFFORT_DEFAULT, tables[t].tile, 1});
        }
    }

    print_heading("Other efforts, against OpenEXR's default", "OpenEXR");
    run_charted_row(state, ", fast", HEXR_HALF,
                    (settings){HEXR_COMPRESSION_ZIP, HEXR_EFFORT_FAST, 0, 1});
    run_charted_row(state, ", small", HEXR_HALF,
                    (settings){HEXR_COMPRESSION_ZIP, HEXR_EFFORT_SMALL, 0, 1});

    if (hexr_thread_count(NULL) > 1 && strstr("threads", state->only) != NULL) {
        compare_threads(state, all, 4);
    }
}

static void compare_libdeflate(const run *state, const settings *zip)
{
    result total = {0};
    for (size_t i = 0; i < state->picture_count; i++) {
        const picture *image = &state->pictures[i];
        const size_t capacity = 4 * sample_count(image) + SPARE_BYTES;
        memory_file file = {allocate(capacity), 0, capacity};
        result one = {0};
        for (uint32_t round = 0; round < state->rounds && image->stored == HEXR_HALF; round++) {
            size_t size = 0;
            const double seconds = time_libdeflate(image, &size);
            TIME_BEST(one.write[OURS], write_with_hexr(image, zip, &file));
            one.write[THEIRS] = round == 0 ? seconds : fmin(seconds, one.write[THEIRS]);
            one.raw_bytes = 2 * (double)sample_count(image);
            one.size[OURS] = (double)file.size;
            one.size[THEIRS] = (double)size;
        }
        add_result(&total, &one);
        free(file.data);
    }
    if (total.raw_bytes > 0) {
        printf(
            "\nlibdeflate level 4 alone: %.0f MB/s. hexr's whole ZIP write is %.1f times as fast, "
            "and %.3f times the size.\n",
            total.raw_bytes / 1e6 / total.write[THEIRS], total.write[THEIRS] / total.write[OURS],
            total.size[OURS] / total.size[THEIRS]);
    }
}

void compare_other_libraries(const run *state)
{
    const settings zip = {.compression = HEXR_COMPRESSION_ZIP, .threads = 1};
    if (strstr("tinyexr", state->only) != NULL) {
        print_heading("ZIP, hexr on one thread", "tinyexr");
        run_row(state, "tinyexr", HEXR_HALF, &zip, &tinyexr);
    }
    if (strstr("libdeflate", state->only) != NULL) {
        compare_libdeflate(state, &zip);
    }
}
