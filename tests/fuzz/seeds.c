/* Writes each target's starting inputs into a folder of its name. Usage: fuzz_seeds FOLDER */
#include "codec/filter.h"
#include "formats/support/textures.h"
#include "shapes.h"
#include "support/byte_kinds.h"
#include "support/files.h"
#include "support/gallery.h"
#include "support/jpeg2000.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static void add_seed(const char *target, const void *data, size_t size)
{
    static size_t count;
    char path[64];
    (void)mkdir(target, 0777);
    snprintf(path, sizeof path, "%s/%zu", target, count++);
    write_file(path, data, size);
}

/* Each kind of bytes, with each effort and hint. */
static void add_deflate_inputs(void)
{
    enum { SETTINGS = 6 };
    for (uint32_t i = 0; i < 32 * BYTE_KINDS; i++) {
        const size_t size = (size_t)40 << i % 9;
        uint8_t *input = bytes_of_kind((byte_kind)(i / 32), size, i);
        memcpy(input, (uint8_t[SETTINGS]){i % 32, (uint8_t)(i * 37), 16, BYTE_ROW / 4, i % 3, 200},
               SETTINGS);
        add_seed("deflate", input, size);
        free(input);
    }
}

static void add_files(void)
{
    model file;
    const char *name = NULL;
    for (size_t i = 0; (name = gallery_model(i, &file)) != NULL; i++) {
        const hexr_buffer written = model_bytes(&file);
        bytes longer = {0};
        put(&longer, written.data, written.size);
        add_seed("header", written.data, written.size);
        /* A file's size picks the job that it gets. */
        for (size_t extra = 0; extra < 8; extra++) {
            add_seed(strncmp(name, "deep", 4) == 0 ? "deep" : "flat", longer.data,
                     written.size + extra);
        }
        free(written.data);
        model_free(&file);
    }
}

static void add_attributes(void)
{
    static const uint8_t rgba[4] = {1, 2, 3, 4};
    const hexr_attribute attributes[] = {
        {"multiView",
         HEXR_ATTRIBUTE_STRING_VECTOR,
         {.string_vector = {(hexr_string[]){{"left", 0}, {"right", 0}}, 2}}},
        {"colorInteropID", HEXR_ATTRIBUTE_STRING, {.string = {"lin_ap1_scene", 0}}},
        {"chromaticities",
         HEXR_ATTRIBUTE_CHROMATICITIES,
         {.floats = {0.7F, 0.3F, 0.2F, 0.8F, 0.1F, 0, 0.3F, 0.3F}}},
        {"f", HEXR_ATTRIBUTE_FLOAT_VECTOR, {.float_vector = {(float[]){1, 2}, 2}}},
        {"b", HEXR_ATTRIBUTE_BYTES, {.bytes = {{"hint", 0}, rgba, 4}}},
        {"preview", HEXR_ATTRIBUTE_PREVIEW, {.preview = {1, 1, rgba}}},
        {"keyCode", HEXR_ATTRIBUTE_KEYCODE, {.keycode = {1, 2, 3, 4, 5, 6, 70}}},
        {"envmap", HEXR_ATTRIBUTE_ENVMAP, {.code = 0}},
        {"o", HEXR_ATTRIBUTE_OPAQUE, {.opaque = {"own", rgba, 4}}},
    };
    float pixels[2 * 2 * 3] = {1, 2, 3};
    const hexr_image image = {.width = 2, .height = 2, .channels = 3, .pixels = pixels};
    for (size_t first = 0; first < 3; first++) {
        const hexr_save_options options = {.attributes = attributes + first,
                                           .attribute_count =
                                               sizeof attributes / sizeof attributes[0] - first};
        hexr_buffer written = {0};
        assert_ok(hexr_save(hexr_to_memory(&written), &image, &options, &test_error));
        add_seed("header", written.data, written.size);
        add_seed("flat", written.data, written.size);
        free(written.data);
    }
}

static void add_chunks(hexr_compression compression)
{
    uint64_t seed = compression;
    for (uint8_t i = 0; i < 36; i++) {
        bytes input = {SHAPE_BYTES,
                       {(uint8_t)(i % 24), (uint8_t)(4 + i / 2), (uint8_t)(71 + i % 16)}};
        hx_block block = shape_of(input.data);
        /* So small a DWA chunk is seldom worth coding, but as a tile. */
        block.tiled = (i % 4 == 0) != (compression == HEXR_COMPRESSION_DWAA);
        uint16_t *words = padded(NULL, block.size);
        for (size_t w = 0; w < block.size / 2; w++) {
            words[w] = (uint16_t)(0x3800 + w / 9 % 5 * 64 +
                                  random_below(&seed, w / 40 % 2 ? 1 : 1U << i % 9));
        }
        if (hx_codec_find(compression)->filtered) {
            uint8_t *filtered = padded(NULL, block.size);
            hx_filter(filtered, (const uint8_t *)words, block.size);
            free(words);
            words = (void *)filtered;
        }
        size_t size = 0;
        uint8_t *payload = encode_chunk(compression, &block, words, &size);
        if (size > 0 && size < sizeof input.data - SHAPE_BYTES) {
            put(&input, payload, size);
            add_seed(hexr_compression_describe(compression)->name, input.data, input.size);
        }
        if (size > 0 && compression == HEXR_COMPRESSION_ZIP) {
            add_seed("inflate", payload, size);
        }
        free(payload);
        free(words);
    }
}

/* Chunks as hexr writes them, and in the other forms that it reads. */
static void add_jpeg2000(hexr_compression compression)
{
    uint64_t seed = compression;
    for (uint8_t i = 0; i < 120; i++) {
        bytes input = {SHAPE_BYTES, {i, (uint8_t)(i % 7 ? 15 + i % 32 : 139), i % 5 ? 23 : 70}};
        const hx_block block = jpeg2000_shape_of(input.data);
        uint16_t *words = padded(NULL, block.size);
        for (size_t w = 0; w < block.size / 2; w++) {
            words[w] = (uint16_t)(random_below(&seed, 40) > i / 24U ? 0x3C00
                                                                    : random_bits(&seed) >> i % 17);
        }
        j2k_variant variant = random_variant(&seed);
        variant.style.lossy = compression == HEXR_COMPRESSION_LJ2K;
        size_t size = 0;
        uint8_t *payload = i / 6 % 2 == 0 || block.channel_count == 4
                               ? encode_chunk(compression, &block, words, &size)
                               : encode_variant(&block, (const uint8_t *)words, &variant, &size);
        if (size > 0 && size < HX_MIN(block.size, sizeof input.data - SHAPE_BYTES)) {
            put(&input, payload, size);
            add_seed(hexr_compression_describe(compression)->name, input.data, input.size);
        }
        free(payload);
        free(words);
    }
}

/* A section of halves for the ZSTD target to wrap: four flat ones, then up to 15 deep ones. */
static void add_zstd_contents(void)
{
    for (uint8_t halves = 0; halves < 16; halves++) {
        const uint8_t count = halves == 0 ? 4 : halves;
        const uint8_t input[64] = {(halves == 0 ? 1 : 3) * SHAPE_CHANNEL_SETS, 1, 128, 2 * count};
        add_seed("zstd", input, SHAPE_BYTES + 8 + 2 * (size_t)count);
    }
}

static void add_settings(void)
{
    uint64_t seed = 1;
    for (size_t i = 0; i < 60; i++) {
        uint8_t input[200];
        for (size_t b = 0; b < sizeof input; b++) {
            input[b] = (uint8_t)(b < 8 || i % 2 ? random_bits(&seed) : 56 + random_below(&seed, 3));
        }
        add_seed("round_trip", input, 9 + 3 * i);
    }
}

static void add_bytes(const char *target, bytes file)
{
    add_seed(target, file.data, file.size);
}

#define ADD_TEXT(target, literal) add_seed(target, literal, sizeof(literal) - 1)

static void add_other_formats(void)
{
    ADD_TEXT(
        "radiance",
        "#?RADIANCE\nEXPOSURE=2\nPIXASPECT=2\n\n+X 2 -Y 8\n\2\2\0\x08\x88\1\x88\2\x88\3\x88\x80"
        "abcd\1\1\1\7");
    ADD_TEXT("radiance", "#?RGBE\r\nFORMAT=32-bit_rle_xyze\r\nPRIMARIES=.6 .3 .3 .6 .1 .1 .3 "
                         ".3\r\n\r\n-Y 1 +X 2\r\nabcdefgh");
    ADD_TEXT("radiance", " \nGAMMA=1\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 2\n\2\2\0\2\1\1\1\1");
    add_bytes("tiff", make_tiff(2, 2, 1));
    add_bytes("tiff", make_tiff(4, 1, 32773));
    ADD_TEXT("pfm", "Pf\r\n1 2\r\n-1\r\nabcdefgh");
    ADD_TEXT("pfm", "PF\n1 1\n1.0\nabcdefghijkl");

    static const uint16_t wide[48] = {1, 2, 3, 4, 5, 6, 7, 8, 9};
    static const uint8_t narrow[6] = {9, 200, 30, 40, 150, 60};
    const bytes curve = make_curve(0, (const double[]){2}, 1);
    const bytes profiles[] = {make_matrix_profile(p3_colorants, &curve),
                              make_table_profile(p3_colorants)};
    for (size_t i = 0; i < 2; i++) {
        bytes chunks = {0};
        put_profile_chunk(&chunks, &profiles[i]);
        add_bytes("image_metadata", profiles[i]);
        add_bytes("image_metadata", make_exif(6, i == 0));
        add_bytes("image_metadata",
                  make_png((png_spec){4, 3, 8, 6, i == 0, wide, i == 0 ? &chunks : NULL}));
        add_bytes("image_metadata", make_jpeg((jpeg_spec){2, 1, 3, i == 0, 1, narrow, NULL, 0}));
    }
    bytes file = start_tga(10, 2, 2, 24, 0);
    PUT(&file, "\x81xyz\1xyzxyz");
    add_bytes("image_metadata", file);
    file = start_bmp((bmp_spec){40, 2, 2, 8, 1, &(const bytes){.size = 8}});
    PUT(&file, "\2\1\0\0\2\0\0\1");
    add_bytes("image_metadata", file);
}

static void add_textures(void)
{
    static const bytes levels[] = {{.size = 96}, {.size = 24}};
    for (uint32_t scheme = 0; scheme < 4; scheme++) {
        add_bytes("texture", make_ktx2((ktx2_spec){83, 2, 2, 6, 2, scheme, 1, 1, 0, "KTXswizzle",
                                                   "rrrg", levels}));
        add_bytes("texture", make_ktx2((ktx2_spec){122, 8, 3, 1, 1, scheme, 1, 2, 0,
                                                   "KTXorientation", "ru", levels}));
    }
    const dds_spec specs[] = {{2, 2, 2, true, 10, 2},
                              {3, 5, 3, .four_cc = 114},
                              {4, 1, 1, .flags = 0x40, 24, {0xFF, 0xFF00, 0xFF0000}}};
    for (size_t i = 0; i < sizeof specs / sizeof *specs; i++) {
        bytes file = start_dds(specs[i]);
        put_zeros(&file, 240);
        add_bytes("texture", file);
    }
}

int main(int argc, char **argv)
{
    require(argc == 2);
    (void)mkdir(argv[1], 0777);
    require(chdir(argv[1]) == 0);
    static const hexr_compression codecs[] = {HEXR_COMPRESSION_RLE,  HEXR_COMPRESSION_ZIP,
                                              HEXR_COMPRESSION_PIZ,  HEXR_COMPRESSION_PXR24,
                                              HEXR_COMPRESSION_B44A, HEXR_COMPRESSION_DWAA};
    for (size_t i = 0; i < sizeof codecs / sizeof codecs[0]; i++) {
        add_chunks(codecs[i]);
    }
    if (HAVE_ZSTD) {
        add_chunks(HEXR_COMPRESSION_ZSTD);
        add_zstd_contents();
    }
    add_jpeg2000(HEXR_COMPRESSION_HTJ2K32);
    add_jpeg2000(HEXR_COMPRESSION_LJ2K);
    add_deflate_inputs();
    add_files();
    add_attributes();
    add_settings();
    add_other_formats();
    add_textures();
    return release_scratch(NULL);
}
