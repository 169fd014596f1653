/* A PNG's chunks. They are read here because libpng's versions differ in which
 * colour chunks they know, and drop or rewrite some that they do. */
#include "formats/png/chunks.h"

#include "formats/decode/exif.h"

#include <inttypes.h>
#include <stdlib.h>

#define ZLIB_CONST
#include <zlib.h>

enum {
    SIGNATURE_SIZE = 8,
    COLOR_PALETTE = 3,
    HAS_COLOR = 2, /* bits of the colour type */
    HAS_ALPHA = 4,
    UNIT = 100000,       /* of gAMA and cHRM */
    SRGB_GAMMA = 45455,  /* what gAMA holds beside an sRGB chunk */
    DEFLATE_RATIO = 1032 /* the most bytes that one byte of a stream can stand for */
};

typedef struct chunks {
    hx_decoder *decoder;
    uint32_t width, height;
    uint8_t depth, color_type;
    bool interlaced, transparency;
    uint64_t pixel_bytes; /* in all IDAT chunks */

    bool has_cicp, has_profile, has_srgb, has_primaries;
    uint8_t cicp[4];
    uint32_t gamma;
    hexr_chromaticities primaries;
    double aspect; /* as stored */
} chunks;

static void read_header(chunks *file, hx_cursor data)
{
    file->width = hx_take32_big(&data);
    file->height = hx_take32_big(&data);
    file->depth = hx_take8(&data);
    file->color_type = hx_take8(&data);
    (void)hx_take16(&data);
    file->interlaced = hx_take8(&data) != 0;
}

static void read_transparency(chunks *file, hx_cursor data)
{
    file->transparency = data.left > 0;
}

static void read_cicp(chunks *file, hx_cursor data)
{
    file->has_cicp = true;
    for (size_t i = 0; i < sizeof file->cicp; i++) {
        file->cicp[i] = hx_take8(&data);
    }
}

static void read_srgb(chunks *file, hx_cursor data)
{
    file->has_srgb = data.left > 0;
}

static void read_gamma(chunks *file, hx_cursor data)
{
    file->gamma = hx_take32_big(&data);
}

static void read_primaries(chunks *file, hx_cursor data)
{
    hexr_chromaticities *primaries = &file->primaries;
    float *const corners[] = {primaries->white, primaries->red, primaries->green, primaries->blue};
    for (size_t i = 0; i < 8; i++) {
        corners[i / 2][i % 2] = (float)((int32_t)hx_take32_big(&data) / (double)UNIT);
    }
    file->has_primaries = true;
}

static void read_density(chunks *file, hx_cursor data)
{
    const uint32_t across = hx_take32_big(&data);
    const uint32_t down = hx_take32_big(&data);
    file->aspect = across > 0 && down > 0 ? (double)down / across : 1;
}

static void read_exif(chunks *file, hx_cursor data)
{
    (void)HX_TAKE_LITERAL(&data, "Exif\0\0"); /* some writers leave JPEG's prefix on */
    file->decoder->orientation = hx_exif_read(data).orientation;
}

static void read_animation(chunks *file, hx_cursor data)
{
    const uint32_t frames = hx_take32_big(&data);
    if (frames > 1) {
        hx_warn(&file->decoder->context,
                "the PNG is an animation of %" PRIu32 " frames; only its still image is read",
                frames);
    }
}

static void *allocate_for_zlib(void *decoder, unsigned count, unsigned size)
{
    return hx_alloc(&((hx_decoder *)decoder)->context, count, size, NULL);
}

static void release_for_zlib(void *decoder, void *memory)
{
    hx_free(&((hx_decoder *)decoder)->context, memory);
}

/* A name, a method and a zlib stream. A bad stream leaves an empty profile, which is warned of. */
static hexr_status inflate_profile(hx_decoder *decoder, hx_cursor data, hexr_error *error)
{
    hx_buffer *profile = &decoder->encoding.profile;
    (void)hx_take_text(&data);
    (void)hx_take8(&data);
    z_stream stream = {.next_in = data.at,
                       .avail_in = (uInt)data.left,
                       .zalloc = allocate_for_zlib,
                       .zfree = release_for_zlib,
                       .opaque = decoder};
    hexr_status status = HEXR_OK;
    int result = inflateInit(&stream);
    while (result == Z_OK && status == HEXR_OK) {
        uint8_t piece[4096];
        stream.next_out = piece;
        stream.avail_out = sizeof piece;
        result = inflate(&stream, Z_NO_FLUSH);
        status = HX_CHECK_LIMIT(&decoder->context, header_bytes, stream.total_out,
                                "the size of the ICC profile", error);
        if (status == HEXR_OK) {
            status = hx_buffer_append(profile, &decoder->context, piece,
                                      sizeof piece - stream.avail_out, error);
        }
    }
    (void)inflateEnd(&stream);
    profile->size = result == Z_STREAM_END ? profile->size : 0;
    if (result == Z_MEM_ERROR) {
        return HX_FAIL(error, HEXR_ERROR_MEMORY, "out of memory for an ICC profile");
    }
    return status;
}

hexr_status hx_png_view_chunk(hx_decoder *decoder, uint64_t offset, uint32_t size, hx_cursor *data,
                              hexr_error *error)
{
    hx_cursor chunk;
    HX_TRY(hx_window_exact(&decoder->window, offset, hx_add(size, 8), &chunk, error));
    const uint8_t *covered = hx_take(&chunk, hx_add(size, 4));
    if (covered == NULL || crc32(0, covered, size + 4) != hx_take32_big(&chunk)) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the PNG chunk at byte %" PRIu64 " is damaged",
                       offset - 4);
    }
    *data = hx_cursor_over(covered + 4, size);
    return HEXR_OK;
}

/* The same for a chunk that only describes the image. */
static hexr_status view_chunk(hx_decoder *decoder, uint64_t offset, uint32_t size, hx_cursor *data,
                              hexr_error *error)
{
    HX_TRY(HX_CHECK_LIMIT(&decoder->context, header_bytes, size, "the size of a chunk", error));
    return hx_png_view_chunk(decoder, offset, size, data, error);
}

static hexr_status read_chunk(chunks *file, const char *type, uint64_t offset, uint32_t size,
                              hexr_error *error)
{
    static const struct {
        const char *type;
        void (*read)(chunks *file, hx_cursor data);
    } readers[] = {
        {"IHDR", read_header},  {"tRNS", read_transparency}, {"cICP", read_cicp},
        {"sRGB", read_srgb},    {"gAMA", read_gamma},        {"cHRM", read_primaries},
        {"pHYs", read_density}, {"eXIf", read_exif},         {"acTL", read_animation},
    };
    hx_cursor data;
    for (size_t i = 0; i < HX_COUNT(readers); i++) {
        if (strcmp(type, readers[i].type) == 0) {
            HX_TRY(view_chunk(file->decoder, offset, size, &data, error));
            readers[i].read(file, data);
        }
    }
    if (strcmp(type, "iCCP") == 0 && !file->has_profile && !file->decoder->overridden) {
        file->has_profile = true;
        HX_TRY(view_chunk(file->decoder, offset, size, &data, error));
        return inflate_profile(file->decoder, data, error);
    }
    return HEXR_OK;
}

/* Chunks that describe the pixels count only before them. */
static hexr_status walk(chunks *file, hexr_error *error)
{
    hx_window *window = &file->decoder->window;
    hx_cursor bytes;
    HX_TRY(hx_window_exact(window, 0, SIGNATURE_SIZE, &bytes, error));
    if (!HX_TAKE_LITERAL(&bytes, "\x89PNG\r\n\x1a\n")) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT,
                       "the PNG signature is damaged, as by a transfer in text mode");
    }
    char type[5] = "";
    for (uint64_t offset = SIGNATURE_SIZE; strcmp(type, "IEND") != 0;) {
        HX_TRY(hx_window_exact(window, offset, 12, &bytes, error));
        const uint32_t size = hx_take32_big(&bytes);
        hx_store32(type, hx_take32(&bytes));
        if (size > INT32_MAX || (offset == SIGNATURE_SIZE) != (strcmp(type, "IHDR") == 0)) {
            return HX_FAIL(error, HEXR_ERROR_CORRUPT,
                           "the PNG has an unexpected chunk \"%s\" at byte %" PRIu64, type, offset);
        }
        if (strcmp(type, "IDAT") == 0) {
            file->pixel_bytes += size;
        } else if (file->pixel_bytes == 0) {
            HX_TRY(read_chunk(file, type, offset + 4, size, error));
        }
        offset += (uint64_t)size + 12;
    }
    return HEXR_OK;
}

/* gAMA and cHRM, of which either may be absent. */
static void set_gamma_and_primaries(chunks *file)
{
    hx_encoding *encoding = &file->decoder->encoding;
    if (file->has_primaries && !hx_settle_primaries(&file->primaries)) {
        hx_warn(&file->decoder->context, "the cHRM chunk makes no sense, and was ignored");
        file->has_primaries = false;
    }
    /* The standard has sRGB files carry this very pair for decoders that know no sRGB
     * chunk, and ImageMagick writes nothing else. */
    const hexr_color_space stated = {.chromaticities = file->primaries};
    const char *id = file->has_primaries ? hexr_color_space_id(&stated) : NULL;
    const bool stands_for_srgb = id != NULL && strcmp(id, "lin_rec709_scene") == 0 &&
                                 llabs((long long)file->gamma - SRGB_GAMMA) <= 1;
    hx_encoding_set(encoding,
                    file->gamma == 0 || stands_for_srgb
                        ? hx_response_of(HEXR_TRANSFER_SRGB)
                        : hx_response_gamma((double)UNIT / file->gamma),
                    file->has_primaries ? &file->primaries : NULL);
}

/* In the standard's order: cICP, iCCP, sRGB, then gAMA with cHRM. One that
 * cannot be used gives way to the next. */
static hexr_status set_encoding(chunks *file, hexr_error *error)
{
    hx_decoder *decoder = file->decoder;
    hx_encoding *encoding = &decoder->encoding;
    const uint8_t *cicp = file->cicp;
    if (file->has_cicp &&
        (cicp[2] != 0 || !hx_encoding_set_cicp(encoding, cicp[0], cicp[1], cicp[3] != 0))) {
        hx_warn(&decoder->context,
                "the cICP chunk holds %u, %u, %u, which is unknown and was ignored", cicp[0],
                cicp[1], cicp[2]);
    }
    if (!encoding->known && file->has_profile) {
        HX_TRY(hx_encoding_set_icc(encoding, hx_decoder_colors(decoder), &decoder->context, error));
    }
    if (!encoding->known && file->has_srgb) {
        hx_encoding_set_srgb(encoding);
    }
    if (!encoding->known) {
        set_gamma_and_primaries(file);
    }
    return HEXR_OK;
}

hexr_status hx_png_read_chunks(hx_decoder *decoder, bool *interlaced, hexr_error *error)
{
    chunks file = {.decoder = decoder, .aspect = 1};
    HX_TRY(walk(&file, error));
    HX_TRY(hx_decoder_set_size(decoder, file.width, file.height, error));

    const uint32_t colors = file.color_type & HAS_COLOR ? 3 : 1;
    const bool alpha = file.color_type & HAS_ALPHA;
    const uint32_t samples = file.color_type == COLOR_PALETTE ? 1 : colors + alpha;
    const uint64_t row_size = 1 + (uint64_t)file.width * samples * file.depth / 8;
    if (hx_mul(row_size, file.height) > hx_mul(file.pixel_bytes, DEFLATE_RATIO)) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT,
                       "the PNG has far too little data for %" PRIu32 " x %" PRIu32 " pixels",
                       file.width, file.height);
    }
    decoder->channels = colors + (alpha || file.transparency);
    decoder->sample = file.depth == 16 ? HX_SAMPLE_16 : HX_SAMPLE_8;
    decoder->pixel_aspect = (float)(decoder->orientation.columns ? 1 / file.aspect : file.aspect);
    *interlaced = file.interlaced;
    return decoder->overridden ? HEXR_OK : set_encoding(&file, error);
}
