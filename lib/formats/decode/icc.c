/* ICC profiles. Nearly all are three curves and a matrix, which must be read anyway to tell
 * sRGB from the rest, and then cost a look-up for each sample. Only those that hold
 * many-dimensional tables need Little CMS. */
#include "formats/decode/encoding.h"

#include "formats/decode/window.h"

#include <math.h>

enum { SPACE_OFFSET = 16, SIGNATURE_OFFSET = 36, TAGS_OFFSET = 128 };

/* The tag's bytes; none if it is absent or does not lie inside the profile. */
static hx_cursor find_tag(hx_cursor profile, const char *name)
{
    hx_cursor table = hx_cursor_after(profile, TAGS_OFFSET);
    for (uint32_t count = hx_take32_big(&table); count > 0 && !table.overrun; count--) {
        const uint8_t *signature = hx_take(&table, 4);
        const hx_cursor tag = hx_cursor_after(profile, hx_take32_big(&table));
        const uint32_t size = hx_take32_big(&table);
        if (signature != NULL && memcmp(signature, name, 4) == 0 && size <= tag.left) {
            return hx_cursor_over(tag.at, size);
        }
    }
    return hx_cursor_over(profile.at, 0);
}

static double take_fixed(hx_cursor *tag)
{
    return (int32_t)hx_take32_big(tag) / 65536.0;
}

static bool read_sampled_curve(hx_cursor tag, hx_response *response)
{
    const uint32_t count = hx_take32_big(&tag);
    if (count < 2) {
        *response = hx_response_gamma(count == 1 ? hx_take16_big(&tag) / 256.0 : 1);
        return !tag.overrun && response->g > 0;
    }
    *response = (hx_response){
        .kind = HX_RESPONSE_TABLE, .points = hx_take(&tag, hx_mul(count, 2)), .point_count = count};
    return !tag.overrun;
}

static bool read_parametric_curve(hx_cursor tag, hx_response *response)
{
    static const size_t parameter_counts[] = {1, 3, 4, 5, 7};
    const uint16_t form = hx_take16_big(&tag);
    (void)hx_take16(&tag);
    if (form >= HX_COUNT(parameter_counts)) {
        return false;
    }
    *response = hx_response_gamma(1);
    double *const parameters[] = {&response->g, &response->a, &response->b, &response->c,
                                  &response->d, &response->e, &response->f};
    for (size_t i = 0; i < HX_MIN(parameter_counts[form], HX_COUNT(parameters)); i++) {
        *parameters[i] = take_fixed(&tag);
    }
    if (form == 2) { /* its fourth parameter is an offset, not a slope */
        response->e = response->c;
        response->c = 0;
    }
    return !tag.overrun && response->g > 0 && response->a > 0 &&
           hx_response_at(response, 1) < HEXR_HALF_MAX;
}

static bool read_curve(hx_cursor tag, hx_response *response)
{
    if (HX_TAKE_LITERAL(&tag, "curv")) {
        return read_sampled_curve(hx_cursor_after(tag, 4), response);
    }
    return HX_TAKE_LITERAL(&tag, "para") &&
           read_parametric_curve(hx_cursor_after(tag, 4), response);
}

static bool to_chromaticity(const double xyz[3], float xy[2])
{
    const double sum = xyz[0] + xyz[1] + xyz[2];
    if (sum < 1e-4) {
        return false;
    }
    xy[0] = (float)(xyz[0] / sum);
    xy[1] = (float)(xyz[1] / sum);
    return true;
}

/* The colorants are adapted to D50, and add up to it. */
static bool read_matrix(hx_cursor profile, float matrix[9])
{
    static const char *const names[] = {"rXYZ", "gXYZ", "bXYZ"};
    hexr_chromaticities primaries;
    float *const corners[] = {primaries.red, primaries.green, primaries.blue};
    double white[3] = {0};
    for (size_t i = 0; i < 3; i++) {
        hx_cursor tag = hx_cursor_after(find_tag(profile, names[i]), 8);
        double xyz[3];
        for (size_t k = 0; k < 3; k++) {
            xyz[k] = take_fixed(&tag);
            white[k] += xyz[k];
        }
        if (tag.overrun || !to_chromaticity(xyz, corners[i])) {
            return false;
        }
    }
    return to_chromaticity(white, primaries.white) &&
           hexr_color_matrix(&primaries, NULL, matrix, NULL) == HEXR_OK;
}

/* The many sRGB profiles differ by their rounding, and stand for the exact values. */
static bool is_identity(const float matrix[9])
{
    for (size_t i = 0; i < 9; i++) {
        if (fabsf(matrix[i] - (i % 4 == 0 ? 1.0F : 0.0F)) > 0.003F) {
            return false;
        }
    }
    return true;
}

static bool is_alike(const hx_response *a, const hx_response *b)
{
    for (int i = 0; i <= 32; i++) {
        if (fabs(hx_response_at(a, i / 32.0) - hx_response_at(b, i / 32.0)) > 0.001) {
            return false;
        }
    }
    return true;
}

/* Unlike a table, the exact curves go on past 1, as floats do. */
static hx_response settle_curve(hx_response response)
{
    const hx_response srgb = hx_response_of(HEXR_TRANSFER_SRGB);
    const hx_response linear = hx_response_of(HEXR_TRANSFER_LINEAR);
    if (is_alike(&response, &linear)) {
        return linear;
    }
    return is_alike(&response, &srgb) ? srgb : response;
}

static bool set_grey(hx_encoding *encoding, hx_cursor profile)
{
    hx_response response;
    if (!read_curve(find_tag(profile, "kTRC"), &response)) {
        return false;
    }
    hx_encoding_set(encoding, settle_curve(response), NULL);
    return true;
}

static bool set_curves_and_matrix(hx_encoding *encoding, hx_cursor profile, uint32_t colors)
{
    hx_response curves[3];
    if (!read_curve(find_tag(profile, "rTRC"), &curves[0]) ||
        !read_curve(find_tag(profile, "gTRC"), &curves[1]) ||
        !read_curve(find_tag(profile, "bTRC"), &curves[2]) ||
        !read_matrix(profile, encoding->matrix)) {
        return false;
    }
    hx_encoding_set(encoding, settle_curve(curves[1]), NULL);
    if (colors == 3) {
        encoding->responses[0] = settle_curve(curves[0]);
        encoding->responses[2] = settle_curve(curves[2]);
        encoding->has_matrix = !is_identity(encoding->matrix);
    }
    return true;
}

hexr_status hx_encoding_set_icc(hx_encoding *encoding, uint32_t colors, const hexr_context *context,
                                hexr_error *error)
{
    const hx_cursor profile = hx_cursor_over(encoding->profile.data, encoding->profile.size);
    hx_cursor signature = hx_cursor_after(profile, SIGNATURE_OFFSET);
    hx_cursor spaces = hx_cursor_after(profile, SPACE_OFFSET);
    const bool valid = HX_TAKE_LITERAL(&signature, "acsp");
    const char *obstacle = "is damaged";
    if (valid && HX_TAKE_LITERAL(&spaces, "RGB ")) {
        if (colors == 3 && find_tag(profile, "A2B0").left > 0) {
            HX_TRY(hx_cms_open(profile, context, &encoding->cms, error));
            if (encoding->cms != NULL) {
                hx_encoding_set(encoding, hx_response_of(HEXR_TRANSFER_LINEAR), NULL);
                return HEXR_OK;
            }
            obstacle = HX_HAVE_LCMS ? obstacle : "needs Little CMS, which this build lacks";
        }
        if (set_curves_and_matrix(encoding, profile, colors)) {
            return HEXR_OK;
        }
    } else if (valid) {
        if (HX_TAKE_LITERAL(&spaces, "GRAYXYZ ") && set_grey(encoding, profile)) {
            return HEXR_OK;
        }
        obstacle = "is not a usable RGB or grey profile";
    }
    hx_warn(context, "the embedded ICC profile %s: it was not applied, so colours may be off",
            obstacle);
    return HEXR_OK;
}
