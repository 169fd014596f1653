/* What a TIFF's tags say of its samples: their kind, which are colour and alpha, and their light.
 */
#include "formats/decode/exif.h"
#include "formats/tiff/tiff.h"

enum { PHOTOMETRIC_LINEAR_RAW = 34892 };

static hexr_status unsupported(const char *what, hexr_error *error)
{
    return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED, "the TIFF holds %s, which hexr does not read",
                   what);
}

/* Cameras keep their raw data in TIFF files, with a small preview where the image would be. */
static hexr_status refuse_raw(const hx_tiff *file, hexr_error *error)
{
    TIFF *tiff = file->handles[0].tiff;
    hx_cursor mark;
    HX_TRY(hx_window_view(&file->decoder->window, 8, 3, 0, &mark, error));
    const uint8_t *version = NULL;
    uint32_t kind = 0;
    uint16_t child_count = 0;
    const uint64_t *children = NULL;
    (void)file->lib.TIFFGetField(tiff, TIFFTAG_SUBFILETYPE, &kind);
    (void)file->lib.TIFFGetField(tiff, TIFFTAG_SUBIFD, &child_count, &children);
    if (HX_TAKE_LITERAL(&mark, "CR\2") ||
        file->lib.TIFFGetField(tiff, TIFFTAG_DNGVERSION, &version) ||
        (kind == FILETYPE_REDUCEDIMAGE && child_count > 0) ||
        file->photometric == PHOTOMETRIC_CFA || file->photometric == PHOTOMETRIC_LINEAR_RAW) {
        return unsupported("a raw photograph (such as DNG, CR2 or NEF)", error);
    }
    return HEXR_OK;
}

static hexr_status count_colors(hx_tiff *file, hexr_error *error)
{
    switch (file->photometric) {
    case PHOTOMETRIC_MINISWHITE:
    case PHOTOMETRIC_MINISBLACK:
    case PHOTOMETRIC_PALETTE:
    case PHOTOMETRIC_MASK:
    case PHOTOMETRIC_LOGL:
        file->colors = 1;
        break;
    case PHOTOMETRIC_RGB:
    case PHOTOMETRIC_YCBCR:
    case PHOTOMETRIC_LOGLUV:
        file->colors = 3;
        break;
    case PHOTOMETRIC_SEPARATED:
        file->colors = 4;
        if (hx_tiff_short(file->handles, TIFFTAG_INKSET, INKSET_CMYK) != INKSET_CMYK) {
            return unsupported("inks other than CMYK", error);
        }
        break;
    case PHOTOMETRIC_CIELAB:
    case PHOTOMETRIC_ICCLAB:
    case PHOTOMETRIC_ITULAB:
        return unsupported("L*a*b* colours", error);
    default:
        return unsupported("an unknown kind of colour", error);
    }
    return file->samples_per_pixel >= file->colors
               ? HEXR_OK
               : HX_FAIL(error, HEXR_ERROR_CORRUPT, "the TIFF has too few samples for its colours");
}

/* Alpha is the first extra sample that says so. Failing that it is the first of all, as in most
 * programs: image editors do not mark an alpha channel that was painted by hand. */
static void choose_samples(hx_tiff *file)
{
    hx_decoder *decoder = file->decoder;
    const uint16_t total = file->samples_per_pixel;
    uint16_t extra_count = 0;
    const uint16_t *extras = NULL;
    (void)file->lib.TIFFGetField(file->handles[0].tiff, TIFFTAG_EXTRASAMPLES, &extra_count,
                                 &extras);
    uint16_t alpha = total;
    decoder->alpha = HX_ALPHA_APART;
    for (uint16_t i = extra_count; i-- > 0 && extra_count <= total - file->colors;) {
        if (extras[i] == EXTRASAMPLE_ASSOCALPHA || extras[i] == EXTRASAMPLE_UNASSALPHA) {
            alpha = (uint16_t)(total - extra_count + i);
            decoder->alpha =
                extras[i] == EXTRASAMPLE_ASSOCALPHA ? HX_ALPHA_MULTIPLIED : HX_ALPHA_STRAIGHT;
        }
    }
    /* Programs for arrays and maps store RGB as a grey with two unnamed extras. */
    if (file->photometric == PHOTOMETRIC_MINISBLACK && alpha >= 3) {
        file->colors = 3;
    }
    for (uint16_t i = 0; i < file->colors; i++) {
        file->used[file->used_count++] = i;
    }
    if (total > file->colors) {
        file->used[file->used_count++] = alpha < total ? alpha : file->colors;
    }
    if (total > file->used_count) {
        hx_warn(&decoder->context, "only %u of the TIFF's %u samples to a pixel were read",
                file->used_count, total);
    }
    const bool grey = file->colors == 1 && file->photometric != PHOTOMETRIC_PALETTE;
    decoder->channels = (grey ? 1U : 3U) + (total > file->colors);
}

static hexr_status read_palette(hx_tiff *file, hexr_error *error)
{
    if (file->format != SAMPLEFORMAT_UINT || file->bits > 16 ||
        !file->lib.TIFFGetField(file->handles[0].tiff, TIFFTAG_COLORMAP, &file->palette[0],
                                &file->palette[1], &file->palette[2])) {
        return HX_FAIL(error, HEXR_ERROR_CORRUPT, "the TIFF has no usable palette");
    }
    unsigned all_bits = 0;
    for (size_t i = 0; i < (size_t)3 << file->bits; i++) {
        all_bits |= file->palette[i % 3][i / 3];
    }
    file->palette_scale = all_bits <= UINT8_MAX ? 257 : 1;
    return HEXR_OK;
}

/* The narrowest of the decoder's kinds of sample that holds the file's. */
static hexr_status choose_sample(hx_tiff *file, hexr_error *error)
{
    const uint16_t bits = file->bits;
    const bool computed = file->photometric == PHOTOMETRIC_PALETTE || file->colors == 4;
    hx_sample *sample = &file->decoder->sample;
    *sample = HX_SAMPLE_FLOAT;
    if (file->format == SAMPLEFORMAT_IEEEFP) {
        const bool plain = !computed && file->photometric != PHOTOMETRIC_MINISWHITE;
        *sample = bits == 16 && plain ? HX_SAMPLE_HALF : HX_SAMPLE_FLOAT;
        return bits == 16 || bits == 24 || bits == 32 || bits == 64
                   ? HEXR_OK
                   : unsupported("floats of an unknown size", error);
    }
    if (file->format != SAMPLEFORMAT_UINT && file->format != SAMPLEFORMAT_INT) {
        return unsupported("complex numbers", error);
    }
    if (file->format == SAMPLEFORMAT_UINT && bits <= 16) {
        *sample = bits == 8 && !computed ? HX_SAMPLE_8 : HX_SAMPLE_16;
    }
    return bits > (file->format == SAMPLEFORMAT_INT) && bits <= 32
               ? HEXR_OK
               : unsupported("integers of an unusual size", error);
}

static void read_primaries(const hx_tiff *file, hx_response response)
{
    TIFF *tiff = file->handles[0].tiff;
    const float *corners = NULL;
    const float *white = NULL;
    if (file->lib.TIFFGetField(tiff, TIFFTAG_PRIMARYCHROMATICITIES, &corners) &&
        file->lib.TIFFGetField(tiff, TIFFTAG_WHITEPOINT, &white)) {
        hexr_chromaticities primaries = {{corners[0], corners[1]},
                                         {corners[2], corners[3]},
                                         {corners[4], corners[5]},
                                         {white[0], white[1]}};
        if (hx_settle_primaries(&primaries)) {
            hx_encoding_set(&file->decoder->encoding, response, &primaries);
        }
    }
}

static hexr_status set_encoding(const hx_tiff *file, hexr_error *error)
{
    hx_decoder *decoder = file->decoder;
    hx_encoding *encoding = &decoder->encoding;
    if (file->photometric == PHOTOMETRIC_LOGLUV) {
        return hx_encoding_set_xyz(encoding, error);
    }
    if (file->format == SAMPLEFORMAT_UINT) {
        hx_encoding_set_srgb(encoding);
    }
    if (file->colors == 4) {
        hx_warn(&decoder->context, "the TIFF is CMYK and became RGB without an ICC profile, so "
                                   "colours may be off");
        return HEXR_OK;
    }
    uint32_t size = 0;
    const void *profile = NULL;
    if (file->lib.TIFFGetField(file->handles[0].tiff, TIFFTAG_ICCPROFILE, &size, &profile)) {
        HX_TRY(hx_buffer_append(&encoding->profile, &decoder->context, profile, size, error));
        return hx_encoding_set_icc(encoding, hx_decoder_colors(decoder), &decoder->context, error);
    }
    read_primaries(file, encoding->responses[0]);
    return HEXR_OK;
}

static hexr_status read_geometry(hx_tiff *file, hexr_error *error)
{
    hx_decoder *decoder = file->decoder;
    TIFF *tiff = file->handles[0].tiff;
    file->orientation = hx_tiff_short(file->handles, TIFFTAG_ORIENTATION, ORIENTATION_TOPLEFT);
    decoder->orientation = hx_orientation_of(file->orientation);
    float along = 0; /* pixels to the unit of length */
    float across = 0;
    if (file->lib.TIFFGetField(tiff, TIFFTAG_XRESOLUTION, &along) &&
        file->lib.TIFFGetField(tiff, TIFFTAG_YRESOLUTION, &across) && along > 0 && across > 0) {
        decoder->pixel_aspect = decoder->orientation.columns ? along / across : across / along;
    }
    uint32_t length = 0;
    uint32_t lines = 0;
    (void)file->lib.TIFFGetField(tiff, TIFFTAG_IMAGEWIDTH, &length);
    (void)file->lib.TIFFGetField(tiff, TIFFTAG_IMAGELENGTH, &lines);
    return hx_decoder_set_size(decoder, length, lines, error);
}

hexr_status hx_tiff_read_tags(hx_tiff *file, hexr_error *error)
{
    const hx_tiff_handle *handle = file->handles;
    file->compression = hx_tiff_short(handle, TIFFTAG_COMPRESSION, COMPRESSION_NONE);
    file->samples_per_pixel = hx_tiff_short(handle, TIFFTAG_SAMPLESPERPIXEL, 1);
    file->photometric =
        hx_tiff_short(handle, TIFFTAG_PHOTOMETRIC,
                      file->samples_per_pixel < 3 ? PHOTOMETRIC_MINISBLACK : PHOTOMETRIC_RGB);
    file->bits = hx_tiff_short(handle, TIFFTAG_BITSPERSAMPLE, 1);
    file->format = hx_tiff_short(handle, TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT);
    file->format = file->format == SAMPLEFORMAT_VOID ? SAMPLEFORMAT_UINT : file->format;
    HX_TRY(refuse_raw(file, error));
    if (!file->lib.TIFFIsCODECConfigured(file->compression)) {
        return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED,
                       "the TIFF has compression %u, which this libtiff lacks", file->compression);
    }
    HX_TRY(read_geometry(file, error));
    HX_TRY(count_colors(file, error));
    HX_TRY(choose_sample(file, error));
    HX_TRY(file->photometric == PHOTOMETRIC_PALETTE ? read_palette(file, error) : HEXR_OK);
    choose_samples(file);
    if (!file->lib.TIFFLastDirectory(handle->tiff)) {
        hx_warn(&file->decoder->context,
                "the TIFF has further pages or levels: only the first was read");
    }
    return file->decoder->overridden ? HEXR_OK : set_encoding(file, error);
}
