/* What the parts of the benchmark share. Any failure, a wrong pixel included, ends the program. */
#ifndef BENCH_H
#define BENCH_H

#include "hexr/hexr.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { MOST_CHANNELS = 256, MOST_BARS = 128 };

/* Room in a file beyond its samples. */
enum { SPARE_BYTES = 1 << 20 };

/* Interleaved floats, to be stored as half or as float. */
typedef struct picture {
    const char *name;
    uint32_t width, height, channel_count;
    const char *channels[MOST_CHANNELS];
    hexr_type stored;
    float *pixels;
} picture;

static inline size_t sample_count(const picture *image)
{
    return (size_t)image->width * image->height * image->channel_count;
}

/* RGB(A) rounded to half; or, with `as_float`, every channel of the first part. */
picture load_picture(const char *path, bool as_float);

/* Writes a float RGBA file of any size, by mirroring the picture over and over. */
void write_enlarged(const picture *image, uint32_t width, uint32_t height,
                    hexr_compression compression, const char *path);

/* Each channel's samples, pixel after pixel, in the type that they are stored in. */
typedef struct deep_picture {
    uint32_t width, height;
    size_t channel_count, sample_count;
    hexr_channel channels[MOST_CHANNELS];
    uint32_t *counts;
    void *samples[MOST_CHANNELS];
} deep_picture;

/* A file in memory that is allocated and touched beforehand, for all contenders alike. */
typedef struct memory_file {
    uint8_t *data;
    size_t size, capacity;
} memory_file;

void store_bytes(memory_file *file, uint64_t offset, const void *bytes, size_t size);

/* Empties it. */
hexr_sink to_memory_file(memory_file *file);

typedef struct settings {
    hexr_compression compression;
    hexr_effort effort;
    uint32_t tile; /* 0 for scanlines */
    uint32_t threads;
} settings;

/* Both go all the way between interleaved floats and a file, opening and closing included. */
typedef void write_fn(const picture *image, const settings *how, memory_file *file);
typedef void read_fn(const memory_file *file, const picture *image, const settings *how,
                     float *pixels);

write_fn write_with_hexr, write_with_openexr, write_with_tinyexr;
read_fn read_with_hexr, read_with_tinyexr;
/* OpenEXR is timed both ways, and the faster counts. */
read_fn read_with_openexr, read_with_openexr_and_widen;

void write_deep_with_openexr(const deep_picture *image, void **pointers, memory_file *file);

const char *openexr_version(void);
bool openexr_has(hexr_compression compression);
void set_openexr_threads(uint32_t threads);

/* The time that libdeflate at level 4 takes over the picture's ZIP chunks, already
 * filtered, and the size of the result. */
double time_libdeflate(const picture *image, size_t *size);

/* hexr's speed over OpenEXR's in one row of the chart. */
typedef struct bar {
    char label[48];
    double ratios[2]; /* writing, reading */
} bar;

typedef struct run {
    picture *pictures;
    size_t picture_count;
    const char **deep_paths;
    size_t deep_count;
    uint32_t rounds;
    const char *only; /* rows whose name holds this */
    bool per_image;
    bar bars[MOST_BARS];
    size_t bar_count;
} run;

/* Each prints Markdown tables; the first also collects the bars. */
void compare_codecs(run *state);
void compare_scaling(const run *state, const hexr_compression *compressions, size_t count);
void compare_other_libraries(const run *state);
void compare_deep(const run *state);
void compare_peerless(const run *state);
void compare_conversion(const run *state);
void compare_small_reads(const run *state);

void draw_chart(const run *state, const char *path);

double now(void);
void *allocate(size_t size) __attribute__((returns_nonnull));
__attribute__((noreturn, format(printf, 1, 2))) void die(const char *format, ...);

/* For calls to hexr. */
/* hexr's conversion on the best instruction set present: HEXR_CPU must not slow a peer. */
void narrow_for_peer(hexr_half *out, const float *in, size_t count);
void widen_for_peer(float *out, const hexr_half *in, size_t count);

extern hexr_error bench_error;
static inline void must(hexr_status status)
{
    if (status != HEXR_OK) {
        die("%s", bench_error.message);
    }
}

/* Keeps the shortest time that a statement has taken; noise only ever adds. */
#define TIME_BEST(best, statement)                                                                 \
    do {                                                                                           \
        const double started = now();                                                              \
        statement;                                                                                 \
        const double taken = now() - started;                                                      \
        (best) = (best) == 0 || taken < (best) ? taken : (best);                                   \
    } while (0)

#ifdef __cplusplus
}
#endif
#endif
