/* Image files put together by hand from their standards, and what hexr reads from them. */
#ifndef TEST_IMAGES_H
#define TEST_IMAGES_H

#include "hexr/formats.h"
#include "support/test.h"

/* Passed and returned by value, so there is nothing to free. */
typedef struct bytes {
    size_t size;
    uint8_t data[1 << 14];
} bytes;

void put(bytes *file, const void *data, size_t size);
void put_text(bytes *file, const char *text);
void put_little(bytes *file, uint32_t value, size_t size);
void put_big(bytes *file, uint32_t value, size_t size);
void put_zeros(bytes *file, size_t count);
#define PUT(file, literal) put((file), "" literal, sizeof(literal) - 1)

typedef struct png_spec {
    uint32_t width, height;
    uint8_t depth, color_type;
    bool interlaced;
    const uint16_t *samples; /* row by row, as many to a pixel as the colour type has */
    const bytes *chunks;     /* to go before the pixels; may be NULL */
} png_spec;

void put_chunk(bytes *file, const char *type, const void *data, size_t size);
void put_profile_chunk(bytes *file, const bytes *profile);
bytes make_png(png_spec spec);

/* An image of flat blocks of 8 x 8 pixels, which JPEG holds exactly. */
typedef struct jpeg_spec {
    uint16_t blocks_across, blocks_down;
    uint8_t components; /* 1 grey, 3 RGB */
    bool progressive;
    uint16_t restart_interval;
    const uint8_t *samples;  /* for each block */
    const bytes *segments;   /* to go first; may be NULL */
    uint16_t missing_blocks; /* left off the end of the scan */
} jpeg_spec;

void put_segment(bytes *file, uint8_t marker, const bytes *data);
bytes make_jpeg(jpeg_spec spec);

/* A TIFF header and a directory with an orientation. */
bytes make_exif(uint16_t orientation, bool big_endian);

/* An RGB TIFF of 8 bits whose one strip comes last, and holds 12 plain bytes. */
bytes make_tiff(uint32_t width, uint32_t height, uint16_t compression);

/* ICC profiles, from the XYZ of red, green and blue under D50: one with a curve, given as
 * a whole tag, and a matrix; one that holds the same matrix as a table, and is linear. */
extern const double srgb_colorants[9], p3_colorants[9];
bytes make_curve(uint16_t form, const double *parameters, size_t count);
bytes make_matrix_profile(const double colorants[9], const bytes *curve);
bytes make_table_profile(const double colorants[9]);
bytes make_grey_profile(const bytes *curve);

typedef struct bmp_spec {
    uint32_t header_size;
    int32_t width, height;
    uint16_t bits;
    uint32_t compression;
    const bytes *extra; /* masks and palette: all from byte 40 of the header to the pixels */
} bmp_spec;

/* Both stop where the pixels, or a TGA's palette, begin. */
bytes start_bmp(bmp_spec spec);
bytes start_tga(uint8_t kind, uint16_t width, uint16_t height, uint8_t bits, uint8_t descriptor);

/* What the last read_image() gave. It lasts until the next, or until forget_image(). */
typedef struct seen_image {
    hexr_reader *reader;
    const hexr_header *header;
    uint32_t width, height, channels;
    float *pixels; /* Y or R, G, B, then any A */
    warning_log warnings;
} seen_image;

extern seen_image seen;

hexr_status read_source(hexr_source source, const char *color_space);
hexr_status read_image(const bytes *file);
int forget_image(void **state);

/* Reads rows of an open image as seen_image holds them. */
hexr_status read_rows(hexr_reader *reader, uint32_t y, uint32_t rows, float *pixels);

/* Compares the first samples of the image, within 0.01% or `slack`, whichever is more. */
void check_samples(const double *wanted, size_t count, double slack, const char *file, int line);
#define assert_samples_within(slack, ...)                                                          \
    check_samples((const double[]){__VA_ARGS__},                                                   \
                  sizeof((const double[]){__VA_ARGS__}) / sizeof(double), (slack), __FILE__,       \
                  __LINE__)
#define assert_samples(...) assert_samples_within(1e-9, __VA_ARGS__)

void assert_near(double got, double wanted);
void assert_warned(const char *words);
void assert_space(const char *id);

/* A sink's callback that counts among a ledger's calls, and so may be the one that fails. */
bool write_to_ledger(void *book, uint64_t offset, const void *data, size_t size);

/* IEC 61966-2-1, for a code from 0 to 255. */
double srgb(double code);

#endif
