/* hexr against its peers, alternately, in one process and in memory. */
#include "bench/bench.h"

#include <libdeflate.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static const char usage[] =
    "usage: hexr_bench [--rounds N] [--only ROW] [--per-image] [--chart OUT.svg]\n"
    "                  IMAGE... [--float IMAGE]... [--deep IMAGE]...\n"
    "       hexr_bench --enlarge IMAGE WIDTH HEIGHT none|zip OUT.exr\n"
    "A ROW is any part of the names of rows, or = and the whole name of one.\n"
    "An IMAGE gives its RGB(A) as half; after --float, all its channels as float.";

hexr_error bench_error;

void die(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputc('\n', stderr);
    exit(2);
}

void *allocate(size_t size)
{
    void *memory = malloc(size + 1);
    if (memory == NULL) {
        die("out of memory");
    }
    /* Not zero, which the compiler would turn into untouched pages. */
    return memset(memory, 1, size);
}

double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

void store_bytes(memory_file *file, uint64_t offset, const void *bytes, size_t size)
{
    if (offset + size > file->capacity) {
        die("a file is much larger than its pixels");
    }
    memcpy(file->data + offset, bytes, size);
    file->size = offset + size > file->size ? offset + size : file->size;
}

static uint32_t number(const char *text)
{
    char *end = NULL;
    const unsigned long value = strtoul(text, &end, 10);
    if (value == 0 || value > UINT32_MAX || *end != '\0') {
        die("%s", usage);
    }
    return (uint32_t)value;
}

int main(int argc, char **argv)
{
    if (argc == 7 && strcmp(argv[1], "--enlarge") == 0) {
        const picture image = load_picture(argv[2], false);
        write_enlarged(&image, number(argv[3]), number(argv[4]),
                       strcmp(argv[5], "none") == 0 ? HEXR_COMPRESSION_NONE : HEXR_COMPRESSION_ZIP,
                       argv[6]);
        return 0;
    }
    static run state = {.rounds = 5, .only = ""};
    state.pictures = allocate((size_t)argc * sizeof(picture));
    state.deep_paths = allocate((size_t)argc * sizeof(char *));
    const char *chart = NULL;
    for (int i = 1; i < argc; i++) {
        const bool has_value = i + 1 < argc;
        if (strcmp(argv[i], "--rounds") == 0 && has_value) {
            state.rounds = number(argv[++i]);
        } else if (strcmp(argv[i], "--only") == 0 && has_value) {
            state.only = argv[++i];
        } else if (strcmp(argv[i], "--chart") == 0 && has_value) {
            chart = argv[++i];
        } else if (strcmp(argv[i], "--float") == 0 && has_value) {
            state.pictures[state.picture_count++] = load_picture(argv[++i], true);
        } else if (strcmp(argv[i], "--deep") == 0 && has_value) {
            state.deep_paths[state.deep_count++] = argv[++i];
        } else if (strcmp(argv[i], "--per-image") == 0) {
            state.per_image = true;
        } else if (argv[i][0] != '-') {
            state.pictures[state.picture_count++] = load_picture(argv[i], false);
        } else {
            die("%s", usage);
        }
    }
    if (state.picture_count + state.deep_count == 0) {
        die("%s", usage);
    }
    setvbuf(stdout, NULL, _IOLBF, 0);
    printf("hexr %s (%s, %u threads), OpenEXR %s, libdeflate %s; best of %u rounds\n",
           hexr_version(), hexr_cpu_name(), hexr_thread_count(NULL), openexr_version(),
           LIBDEFLATE_VERSION_STRING, state.rounds);
    compare_codecs(&state);
    compare_deep(&state);
    compare_peerless(&state);
    compare_other_libraries(&state);
    compare_conversion(&state);
    compare_small_reads(&state);
    if (chart != NULL) {
        draw_chart(&state, chart);
    }
    return 0;
}
