/* Telling formats apart by their first bytes, also those that hexr does not read. */
#include "formats/decoder.h"

#include "formats/text.h"

typedef struct signature {
    size_t offset;
    const char *bytes;
    size_t size;
} signature;

/* clang-format off */
#define AT(offset, literal) {(offset), (literal), sizeof(literal) - 1}
/* clang-format on */

static const struct {
    signature signature;
    hx_format format;
} readable[] = {
    {AT(0, "\x76\x2f\x31\x01"), {"exr", NULL}},
    {AT(0, "#?"), {"radiance", hx_radiance_open}},
    {AT(0, "\xef\xbb\xbf#?"), {"radiance", hx_radiance_open}},
    {AT(0, "FORMAT=32-bit_rle_"), {"radiance", hx_radiance_open}},
    {AT(0, "\x89PNG"), {"png", hx_png_open}},
    {AT(0, "\xff\xd8\xff"), {"jpeg", hx_jpeg_open}},
    {AT(0, "BM"), {"bmp", hx_bmp_open}},
};

/* The first match wins, so the particular comes before the general. */
static const struct {
    signature signature;
    const char *name;
} foreign[] = {
    {AT(0, "II*\0"), "a TIFF image"},
    {AT(0, "MM\0*"), "a TIFF image"},
    {AT(0, "II+\0"), "a BigTIFF image"},
    {AT(0, "MM\0+"), "a BigTIFF image"},
    {AT(0, "II\xbc"), "a JPEG XR image"},
    {AT(8, "WEBP"), "a WebP image"},
    {AT(0, "GIF8"), "a GIF image"},
    {AT(4, "ftypavi"), "an AVIF image"},
    {AT(4, "ftyphe"), "a HEIF (HEIC) image"},
    {AT(4, "ftypmif"), "a HEIF or AVIF image"},
    {AT(4, "ftypmsf"), "a HEIF or AVIF image"},
    {AT(4, "ftypcrx"), "a Canon raw photograph"},
    {AT(4, "ftyp"), "an MP4 or QuickTime video"},
    {AT(0, "\xff\x0a"), "a JPEG XL image"},
    {AT(4, "JXL \r\n"), "a JPEG XL image"},
    {AT(4, "jP  \r\n"), "a JPEG 2000 image"},
    {AT(0, "\xff\x4f\xff\x51"), "a JPEG 2000 image"},
    {AT(0, "DDS "), "a DDS texture"},
    {AT(0, "\xabKTX "), "a KTX texture"},
    {AT(0, "8BPS"), "a Photoshop (PSD) image"},
    {AT(0, "SDPX"), "a DPX image"},
    {AT(0, "XPDS"), "a DPX image"},
    {AT(0, "\x80\x2a\x5f\xd7"), "a Cineon image"},
    {AT(0, "\xd7\x5f\x2a\x80"), "a Cineon image"},
    {AT(0, "\x53\x80\xf6\x34"), "a Softimage PIC image"},
    {AT(0, "FOR4"), "a Maya IFF image"},
    {AT(0, "\x01\xda"), "an SGI image"},
    {AT(0, "qoif"), "a QOI image"},
    {AT(0, "gimp xcf"), "a GIMP (XCF) image"},
    {AT(0, "SIMPLE  ="), "a FITS image"},
    {AT(128, "DICM"), "a DICOM image"},
    {AT(0, "ENVI"), "an ENVI header"},
    {AT(0, "FUJIFILM"), "a Fujifilm raw photograph"},
    {AT(0, "BLENDER"), "a Blender scene"},
    {AT(0, "%PDF"), "a PDF document"},
    {AT(0, "<svg"), "an SVG drawing"},
    {AT(0, "<?xml"), "an XML document, such as SVG"},
    {AT(0, "<!DOCTYPE"), "an HTML page"},
    {AT(0, "<!doctype"), "an HTML page"},
    {AT(0, "<html"), "an HTML page"},
    {AT(0, "PK\3\4"), "a ZIP archive"},
    {AT(0, "\x1f\x8b"), "compressed with gzip"},
    {AT(0, "version https://git-lfs"), "a Git LFS pointer (run `git lfs pull`)"},
};

static bool matches(hx_cursor start, const signature *wanted)
{
    hx_cursor place = hx_cursor_after(start, wanted->offset);
    return hx_take_if(&place, wanted->bytes, wanted->size);
}

/* Whether the file starts as the Netpbm family does: 'P', one of `kinds`, white space. */
static bool is_portable_map(hx_cursor start, const char *kinds)
{
    const uint8_t kind = HX_TAKE_LITERAL(&start, "P") ? hx_take8(&start) : 0;
    if (kind == 'F') {
        (void)HX_TAKE_LITERAL(&start, "4");
    }
    return kind != 0 && strchr(kinds, kind) != NULL && hx_is_space(hx_take8(&start));
}

static const char *foreign_name(hx_cursor start)
{
    for (size_t i = 0; i < HX_COUNT(foreign); i++) {
        if (matches(start, &foreign[i].signature)) {
            return foreign[i].name;
        }
    }
    if (is_portable_map(start, "1234567Hh")) {
        return "a Netpbm (PBM, PGM, PPM, PAM or PHM) image";
    }
    return HX_TAKE_LITERAL(&start, "\0\0\1\0") ? "a Windows icon (ICO)" : NULL;
}

hexr_status hx_sniff(hx_cursor start, hx_format *format, hexr_error *error)
{
    static const char known[] = "OpenEXR, Radiance, PFM, PNG, JPEG, TGA and BMP";
    for (size_t i = 0; i < HX_COUNT(readable); i++) {
        if (matches(start, &readable[i].signature)) {
            *format = readable[i].format;
            return HEXR_OK;
        }
    }
    if (is_portable_map(start, "Ff")) {
        *format = (hx_format){"pfm", hx_pfm_open};
        return HEXR_OK;
    }
    const char *name = foreign_name(start);
    if (name != NULL) {
        return HX_FAIL(error, HEXR_ERROR_FORMAT, "the file is %s; hexr reads %s", name, known);
    }
    if (hx_tga_is_plausible(start)) {
        *format = (hx_format){"tga", hx_tga_open};
        return HEXR_OK;
    }
    if (start.left == 0) {
        return HX_FAIL(error, HEXR_ERROR_FORMAT, "the file is empty");
    }
    return HX_FAIL(error, HEXR_ERROR_FORMAT,
                   "the file is not in a known image format; hexr reads %s", known);
}
