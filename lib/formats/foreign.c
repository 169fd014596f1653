/* Naming the formats that hexr does not read, so that a refusal can say what a file is. */
#include "formats/decode/text.h"
#include "formats/table.h"

/* The first match wins, so the particular comes before the general. */
static const struct {
    hx_signature signature;
    const char *name;
} foreign[] = {
    {HX_AT(0, "II\xbc"), "a JPEG XR image"},
    {HX_AT(8, "WEBP"), "a WebP image"},
    {HX_AT(0, "GIF8"), "a GIF image"},
    {HX_AT(4, "ftypavi"), "an AVIF image"},
    {HX_AT(4, "ftyphe"), "a HEIF (HEIC) image"},
    {HX_AT(4, "ftypmif"), "a HEIF or AVIF image"},
    {HX_AT(4, "ftypmsf"), "a HEIF or AVIF image"},
    {HX_AT(4, "ftypcrx"), "a Canon raw photograph"},
    {HX_AT(4, "ftyp"), "an MP4 or QuickTime video"},
    {HX_AT(0, "\xff\x0a"), "a JPEG XL image"},
    {HX_AT(4, "JXL \r\n"), "a JPEG XL image"},
    {HX_AT(4, "jP  \r\n"), "a JPEG 2000 image"},
    {HX_AT(0, "\xff\x4f\xff\x51"), "a JPEG 2000 image"},
    {HX_AT(0, "\xabKTX 11"), "a KTX texture of version 1"},
    {HX_AT(0, "8BPS"), "a Photoshop (PSD) image"},
    {HX_AT(0, "SDPX"), "a DPX image"},
    {HX_AT(0, "XPDS"), "a DPX image"},
    {HX_AT(0, "\x80\x2a\x5f\xd7"), "a Cineon image"},
    {HX_AT(0, "\xd7\x5f\x2a\x80"), "a Cineon image"},
    {HX_AT(0, "\x53\x80\xf6\x34"), "a Softimage PIC image"},
    {HX_AT(0, "FOR4"), "a Maya IFF image"},
    {HX_AT(0, "\x01\xda"), "an SGI image"},
    {HX_AT(0, "qoif"), "a QOI image"},
    {HX_AT(0, "gimp xcf"), "a GIMP (XCF) image"},
    {HX_AT(0, "SIMPLE  ="), "a FITS image"},
    {HX_AT(128, "DICM"), "a DICOM image"},
    {HX_AT(0, "ENVI"), "an ENVI header"},
    {HX_AT(0, "FUJIFILM"), "a Fujifilm raw photograph"},
    {HX_AT(0, "BLENDER"), "a Blender scene"},
    {HX_AT(0, "\0\0\1\0"), "a Windows icon (ICO)"},
    {HX_AT(0, "%PDF"), "a PDF document"},
    {HX_AT(0, "<svg"), "an SVG drawing"},
    {HX_AT(0, "<?xml"), "an XML document, such as SVG"},
    {HX_AT(0, "<!DOCTYPE"), "an HTML page"},
    {HX_AT(0, "<!doctype"), "an HTML page"},
    {HX_AT(0, "<html"), "an HTML page"},
    {HX_AT(0, "PK\3\4"), "a ZIP archive"},
    {HX_AT(0, "\x1f\x8b"), "compressed with gzip"},
    {HX_AT(0, "version https://git-lfs"), "a Git LFS pointer (run `git lfs pull`)"},
};

const char *hx_foreign_name(hx_cursor start)
{
    for (size_t i = 0; i < HX_COUNT(foreign); i++) {
        if (hx_has_signature(start, &foreign[i].signature)) {
            return foreign[i].name;
        }
    }
    const uint8_t kind = HX_TAKE_LITERAL(&start, "P") ? hx_take8(&start) : 0;
    return kind != 0 && strchr("1234567Hh", kind) != NULL && hx_is_space(hx_take8(&start))
               ? "a Netpbm (PBM, PGM, PPM, PAM or PHM) image"
               : NULL;
}
