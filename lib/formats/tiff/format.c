/* TIFF's row in the table. The rest of this folder is built only where libtiff is found. */
#include "formats/table.h"

#if HX_HAVE_TIFF
#include "formats/tiff/tiff.h"
#else
static hexr_status hx_tiff_open(hx_decoder *decoder, hexr_error *error)
{
    (void)decoder;
    return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED,
                   "reading TIFF needs libtiff, which this build lacks");
}
#endif

const hx_format hx_tiff_format = {
    .about = {.name = "tiff", .title = "TIFF", .extensions = HX_EXTENSIONS("tif", "tiff")},
    .signatures = {HX_AT(0, "II*\0"), HX_AT(0, "MM\0*"), HX_AT(0, "II+\0"), HX_AT(0, "MM\0+")},
    .open = hx_tiff_open};
