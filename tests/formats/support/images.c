/* Image files put together by hand. */
#include "images.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

void put(bytes *file, const void *data, size_t size)
{
    require(size <= sizeof file->data - file->size);
    memcpy(file->data + file->size, data, size);
    file->size += size;
}

void put_text(bytes *file, const char *text)
{
    put(file, text, strlen(text));
}

void put_little(bytes *file, uint32_t value, size_t size)
{
    put(file, &value, size);
}

void put_big(bytes *file, uint32_t value, size_t size)
{
    put_little(file, __builtin_bswap32(value) >> (32 - 8 * size), size);
}

void put_zeros(bytes *file, size_t count)
{
    for (; count > 0; count--) {
        put_little(file, 0, 1);
    }
}

static void put_optional(bytes *file, const bytes *more)
{
    if (more != NULL) {
        put(file, more->data, more->size);
    }
}

/* Bits from the top of each byte down. JPEG follows each 0xFF with a zero. */
typedef struct bit_writer {
    bytes *file;
    bool stuffed;
    uint32_t held, count;
} bit_writer;

static void put_bits(bit_writer *writer, uint32_t value, uint32_t count)
{
    while (count-- > 0) {
        writer->held = (writer->held << 1 | (value >> count & 1)) & 0xFF;
        if (++writer->count % 8 == 0) {
            put_little(writer->file, writer->held, writer->stuffed && writer->held == 0xFF ? 2 : 1);
        }
    }
}

static void finish_byte(bit_writer *writer)
{
    put_bits(writer, 0xFF, -writer->count % 8);
}

void put_chunk(bytes *file, const char *type, const void *data, size_t size)
{
    put_big(file, (uint32_t)size, 4);
    const uint8_t *covered = file->data + file->size;
    put_text(file, type);
    put(file, data, size);
    put_big(file, (uint32_t)crc32(0, covered, (uInt)size + 4), 4);
}

static void put_deflated(bytes *file, const bytes *plain)
{
    uLongf size = sizeof file->data - file->size;
    require(compress(file->data + file->size, &size, plain->data, plain->size) == Z_OK);
    file->size += size;
}

void put_profile_chunk(bytes *file, const bytes *profile)
{
    bytes data = {0};
    PUT(&data, "name\0\0");
    put_deflated(&data, profile);
    put_chunk(file, "iCCP", data.data, data.size);
}

bytes make_png(png_spec spec)
{
    static const uint32_t channel_counts[] = {1, 0, 3, 1, 2, 0, 4};
    /* The first x and y and their steps: of the whole image, then of Adam7's passes. */
    static const uint32_t passes[][4] = {{0, 0, 1, 1}, {0, 0, 8, 8}, {4, 0, 8, 8}, {0, 4, 4, 8},
                                         {2, 0, 4, 4}, {0, 2, 2, 4}, {1, 0, 2, 2}, {0, 1, 1, 2}};
    const uint32_t channels = channel_counts[spec.color_type];
    bytes rows = {0};
    bit_writer writer = {.file = &rows};
    for (size_t i = spec.interlaced; spec.samples != NULL && i < (spec.interlaced ? 8 : 1); i++) {
        const uint32_t *pass = passes[i];
        for (uint32_t y = pass[1]; y < spec.height && pass[0] < spec.width; y += pass[3]) {
            put_zeros(&rows, 1);
            for (uint32_t x = pass[0]; x < spec.width; x += pass[2]) {
                for (uint32_t c = 0; c < channels; c++) {
                    put_bits(&writer, spec.samples[(y * spec.width + x) * channels + c],
                             spec.depth);
                }
            }
            finish_byte(&writer);
        }
    }
    bytes data = {0};
    put_big(&data, spec.width, 4);
    put_big(&data, spec.height, 4);
    put(&data, (const uint8_t[]){spec.depth, spec.color_type, 0, 0, spec.interlaced}, 5);
    bytes file = {0};
    PUT(&file, "\x89PNG\r\n\x1a\n");
    put_chunk(&file, "IHDR", data.data, data.size);
    put_optional(&file, spec.chunks);
    data.size = 0;
    put_deflated(&data, &rows);
    put_chunk(&file, "IDAT", data.data, data.size / 2);
    put_chunk(&file, "IDAT", data.data + data.size / 2, data.size - data.size / 2);
    put_chunk(&file, "IEND", "", 0);
    return file;
}

void put_segment(bytes *file, uint8_t marker, const bytes *data)
{
    put_big(file, 0xFF00U | marker, 2);
    put_big(file, (uint32_t)data->size + 2, 2);
    put_optional(file, data);
}

/* Coefficients count whole sample values. A DC code is its category in four
 * bits; the one AC code, "end of block", is a zero bit. */
static void put_jpeg_tables(bytes *file)
{
    PUT(file, "\xff\xdb\0\x43\0");
    for (size_t i = 0; i < 64; i++) {
        put_big(file, 8, 1);
    }
    PUT(file, "\xff\xc4\0\x1f\0\0\0\0\x0c\0\0\0\0\0\0\0\0\0\0\0\0\0\1\2\3\4\5\6\7\x08\x09\x0a\x0b");
    PUT(file, "\xff\xc4\0\x14\x10\1\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0");
}

static void put_jpeg_blocks(bytes *file, const jpeg_spec *spec)
{
    bit_writer writer = {.file = file, .stuffed = true};
    int previous[3] = {0};
    const int count = spec->blocks_across * spec->blocks_down - spec->missing_blocks;
    for (int block = 0; block < count; block++) {
        if (spec->restart_interval > 0 && block > 0 && block % spec->restart_interval == 0) {
            finish_byte(&writer);
            put_big(file, 0xFFD0 + (uint32_t)(block / spec->restart_interval - 1) % 8, 2);
            memset(previous, 0, sizeof previous);
        }
        for (int c = 0; c < spec->components; c++) {
            const int step = spec->samples[block * spec->components + c] - 128 - previous[c];
            const uint32_t category =
                step != 0 ? 32 - (uint32_t)__builtin_clz((unsigned)abs(step)) : 0;
            previous[c] += step;
            put_bits(&writer, category, 4);
            put_bits(&writer, (uint32_t)(step < 0 ? step - 1 : step), category);
            put_bits(&writer, 0, !spec->progressive);
        }
    }
    finish_byte(&writer);
}

bytes make_jpeg(jpeg_spec spec)
{
    bytes frame = {0};
    bytes scan = {0};
    put_big(&frame, 8, 1);
    put_big(&frame, spec.blocks_down * 8U, 2);
    put_big(&frame, spec.blocks_across * 8U, 2);
    put_big(&frame, spec.components, 1);
    put_big(&scan, spec.components, 1);
    for (size_t c = 0; c < spec.components; c++) {
        put(&frame, (const char[]){"RGB"[c], 0x11, 0}, 3);
        put(&scan, (const char[]){"RGB"[c], 0}, 2);
    }
    put(&scan, (const uint8_t[]){0, spec.progressive ? 0 : 63, 0}, 3);

    bytes file = {0};
    PUT(&file, "\xff\xd8");
    put_optional(&file, spec.segments);
    put_jpeg_tables(&file);
    put_segment(&file, spec.progressive ? 0xC2 : 0xC0, &frame);
    PUT(&file, "\xff\xdd\0\4");
    put_big(&file, spec.restart_interval, 2);
    put_segment(&file, 0xDA, &scan);
    put_jpeg_blocks(&file, &spec);
    PUT(&file, "\xff\xd9");
    return file;
}

bytes make_exif(uint16_t orientation, bool big_endian)
{
    /* A value and its size: 42, the directory's place, its two entries, and no next one. */
    const uint32_t fields[][2] = {{42, 2},          {8, 4},  {2, 2},     {0x100, 2}, {4, 2},
                                  {1, 4},           {99, 4}, {0x112, 2}, {3, 2},     {1, 4},
                                  {orientation, 2}, {0, 2},  {0, 4}};
    bytes block = {0};
    put_text(&block, big_endian ? "MM" : "II");
    for (size_t i = 0; i < sizeof fields / sizeof *fields; i++) {
        (big_endian ? put_big : put_little)(&block, fields[i][0], fields[i][1]);
    }
    return block;
}

/* As the profiles of HP and Apple state them. */
const double srgb_colorants[9] = {0.43607, 0.22249, 0.01392, 0.38515, 0.71687,
                                  0.09708, 0.14307, 0.06061, 0.71410};
const double p3_colorants[9] = {0.51512, 0.24120, -0.00105, 0.29198, 0.69225,
                                0.04189, 0.15710, 0.06657,  0.78407};

static void put_fixed(bytes *file, const double *values, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        put_big(file, (uint32_t)lround(values[i] * 65536), 4);
    }
}

bytes make_curve(uint16_t form, const double *parameters, size_t count)
{
    bytes tag = {0};
    PUT(&tag, "para\0\0\0\0");
    put_big(&tag, (uint32_t)form << 16, 4);
    put_fixed(&tag, parameters, count);
    return tag;
}

/* `names` holds four letters for each tag. */
static bytes make_profile(const char *space, const char *names, const bytes *const *tags)
{
    const size_t count = strlen(names) / 4;
    bytes table = {0};
    size_t end = 132 + 12 * count;
    for (size_t i = 0; i < count; end += tags[i++]->size) {
        put(&table, names + 4 * i, 4);
        put_big(&table, (uint32_t)end, 4);
        put_big(&table, (uint32_t)tags[i]->size, 4);
    }
    bytes profile = {0};
    put_big(&profile, (uint32_t)end, 4);
    PUT(&profile, "\0\0\0\0\4\0\0\0mntr");
    put_text(&profile, space);
    PUT(&profile, "XYZ \0\0\0\0\0\0\0\0\0\0\0\0acsp");
    put_zeros(&profile, 128 - profile.size);
    put_big(&profile, (uint32_t)count, 4);
    put_optional(&profile, &table);
    for (size_t i = 0; i < count; i++) {
        put_optional(&profile, tags[i]);
    }
    return profile;
}

bytes make_matrix_profile(const double colorants[9], const bytes *curve)
{
    bytes corners[3] = {{0}};
    for (size_t i = 0; i < 3; i++) {
        PUT(&corners[i], "XYZ \0\0\0\0");
        put_fixed(&corners[i], colorants + 3 * i, 3);
    }
    return make_profile(
        "RGB ", "rXYZgXYZbXYZrTRCgTRCbTRC",
        (const bytes *[]){&corners[0], &corners[1], &corners[2], curve, curve, curve});
}

bytes make_table_profile(const double colorants[9])
{
    static const char lines[] = "\0\0\xff\xff\0\0\xff\xff\0\0\xff\xff";
    bytes tag = {0};
    PUT(&tag, "mft2\0\0\0\0\3\3\2\0");
    put_fixed(&tag, (const double[]){1, 0, 0, 0, 1, 0, 0, 0, 1}, 9);
    PUT(&tag, "\0\2\0\2");
    put(&tag, lines, 12);
    for (uint32_t corner = 0; corner < 8; corner++) {
        for (size_t k = 0; k < 3; k++) {
            const double sum = (corner >> 2) * colorants[k] + (corner >> 1 & 1) * colorants[3 + k] +
                               (corner & 1) * colorants[6 + k];
            put_big(&tag, (uint32_t)lround(fmax(sum, 0) * 32768), 2);
        }
    }
    put(&tag, lines, 12);
    return make_profile("RGB ", "A2B0", (const bytes *[]){&tag});
}

bytes make_grey_profile(const bytes *curve)
{
    return make_profile("GRAY", "kTRC", &curve);
}

bytes start_bmp(bmp_spec spec)
{
    const bool core = spec.header_size == 12;
    bytes file = {0};
    PUT(&file, "BM\0\0\0\0\0\0\0\0");
    put_little(&file, (core ? 26U : 54U) + (uint32_t)(spec.extra != NULL ? spec.extra->size : 0),
               4);
    put_little(&file, spec.header_size, 4);
    put_little(&file, (uint32_t)spec.width, core ? 2 : 4);
    put_little(&file, (uint32_t)spec.height, core ? 2 : 4);
    put_little(&file, 1U | (uint32_t)spec.bits << 16, 4);
    if (!core) {
        put_little(&file, spec.compression, 4);
        put_zeros(&file, 20);
    }
    put_optional(&file, spec.extra);
    return file;
}

bytes start_tga(uint8_t kind, uint16_t width, uint16_t height, uint8_t bits, uint8_t descriptor)
{
    bytes file = {.size = 12, .data = {0, 0, kind}};
    put_little(&file, width | (uint32_t)height << 16, 4);
    put(&file, (const uint8_t[]){bits, descriptor}, 2);
    return file;
}

bytes make_tiff(uint32_t width, uint32_t height, uint16_t compression)
{
    enum { TAGS = 8, PIXELS = 8 + 2 + TAGS * 12 + 4 };
    const uint32_t tags[TAGS][2] = {{256, width}, {257, height}, {258, 8}, {259, compression},
                                    {262, 2},     {273, PIXELS}, {277, 3}, {279, 12}};
    bytes file = {0};
    PUT(&file, "II*\0\x08\0\0\0");
    put_little(&file, TAGS, 2);
    for (size_t i = 0; i < TAGS; i++) {
        put_little(&file, tags[i][0], 2);
        PUT(&file, "\4\0\1\0\0\0"); /* one number of 32 bits */
        put_little(&file, tags[i][1], 4);
    }
    PUT(&file, "\0\0\0\0abcdefghijkl");
    return file;
}
