/* Transfer functions and primaries, as image files name them. */
#include "formats/decode/encoding.h"

#include "formats/decode/window.h"

#include <math.h>

/* clang-format off */
#define D65 {0.3127F, 0.3290F}
#define ILLUMINANT_C {0.310F, 0.316F}

/* The colour primaries of ITU-T H.273, by their code. */
static const struct {
    uint8_t code;
    hexr_chromaticities primaries;
} cicp_primaries[] = {
    {1,  {{0.640F, 0.330F}, {0.300F, 0.600F}, {0.150F, 0.060F}, D65}},
    {4,  {{0.670F, 0.330F}, {0.210F, 0.710F}, {0.140F, 0.080F}, ILLUMINANT_C}},
    {5,  {{0.640F, 0.330F}, {0.290F, 0.600F}, {0.150F, 0.060F}, D65}},
    {6,  {{0.630F, 0.340F}, {0.310F, 0.595F}, {0.155F, 0.070F}, D65}},
    {7,  {{0.630F, 0.340F}, {0.310F, 0.595F}, {0.155F, 0.070F}, D65}},
    {8,  {{0.681F, 0.319F}, {0.243F, 0.692F}, {0.145F, 0.049F}, ILLUMINANT_C}},
    {9,  {{0.708F, 0.292F}, {0.170F, 0.797F}, {0.131F, 0.046F}, D65}},
    {10, {{1.000F, 0.000F}, {0.000F, 1.000F}, {0.000F, 0.000F}, {1.0F / 3, 1.0F / 3}}},
    {11, {{0.680F, 0.320F}, {0.265F, 0.690F}, {0.150F, 0.060F}, {0.314F, 0.351F}}},
    {12, {{0.680F, 0.320F}, {0.265F, 0.690F}, {0.150F, 0.060F}, D65}},
    {22, {{0.630F, 0.340F}, {0.295F, 0.605F}, {0.155F, 0.077F}, D65}},
};
/* clang-format on */

hx_response hx_response_gamma(double gamma)
{
    return (hx_response){.kind = HX_RESPONSE_POWER, .g = gamma, .a = 1};
}

/* A power curve with a straight start, in the terms that video standards give it in. */
static hx_response with_toe(double gamma, double offset, double slope, double knee)
{
    hx_response response = hx_response_gamma(gamma);
    response.a = 1 / (1 + offset);
    response.b = offset / (1 + offset);
    response.c = 1 / slope;
    response.d = knee;
    return response;
}

hx_response hx_response_of(hexr_transfer transfer)
{
    switch (transfer) {
    case HEXR_TRANSFER_SRGB:
        return with_toe(2.4, 0.055, 12.92, 0.04045);
    case HEXR_TRANSFER_LINEAR:
        return (hx_response){.kind = HX_RESPONSE_LINEAR};
    case HEXR_TRANSFER_HLG:
        return (hx_response){.kind = HX_RESPONSE_HLG};
    default:
        return (hx_response){.kind = HX_RESPONSE_NAMED, .transfer = transfer};
    }
}

static double table_at(const hx_response *response, double sample)
{
    const double place = sample * (response->point_count - 1);
    const uint32_t below = HX_MIN((uint32_t)place, response->point_count - 2);
    hx_cursor points = hx_cursor_over(response->points + (size_t)below * 2, 4);
    const double low = hx_take16_big(&points);
    const double high = hx_take16_big(&points);
    return (low + (high - low) * (place - below)) / 65535;
}

static double named_at(hexr_transfer transfer, double sample)
{
    float value = (float)sample;
    hexr_transfer_decode(transfer, &value, 1);
    return value;
}

/* The scene light of ITU-R BT.2100, from 0 to 1. */
static double hlg_at(double sample)
{
    return sample <= 0.5 ? sample * sample / 3
                         : (exp((sample - 0.55991073) / 0.17883277) + 0.28466892) / 12;
}

double hx_response_at(const hx_response *response, double sample)
{
    const double size = fabs(sample);
    const double sign = sample < 0 ? -1 : 1;
    switch (response->kind) {
    case HX_RESPONSE_POWER:
        if (size < response->d) {
            return sign * (response->c * size + response->f);
        }
        return sign * (pow(fmax(response->a * size + response->b, 0), response->g) + response->e);
    case HX_RESPONSE_TABLE:
        return table_at(response, fmin(size, 1));
    case HX_RESPONSE_NAMED:
        return named_at(response->transfer,
                        response->transfer == HEXR_TRANSFER_PQ ? fmin(fmax(sample, 0), 1) : sample);
    case HX_RESPONSE_HLG:
        return hlg_at(fmax(sample, 0));
    default:
        return sample;
    }
}

void hx_encoding_free(hx_encoding *encoding, const hexr_context *context)
{
    hx_cms_close(encoding->cms);
    hx_buffer_free(&encoding->profile, context);
}

void hx_encoding_set(hx_encoding *encoding, hx_response response,
                     const hexr_chromaticities *primaries)
{
    for (size_t i = 0; i < HX_COUNT(encoding->responses); i++) {
        encoding->responses[i] = response;
    }
    encoding->known = true;
    encoding->space.chromaticities = primaries != NULL ? *primaries : cicp_primaries[0].primaries;
}

void hx_encoding_set_space(hx_encoding *encoding, const hexr_color_space *space)
{
    hx_encoding_set(encoding, hx_response_of(space->transfer), &space->chromaticities);
    encoding->space.data = space->data;
    encoding->space.state = space->state;
}

void hx_encoding_set_srgb(hx_encoding *encoding)
{
    hx_encoding_set(encoding, hx_response_of(HEXR_TRANSFER_SRGB), NULL);
}

hexr_status hx_encoding_set_xyz(hx_encoding *encoding, hexr_error *error)
{
    /* hexr_color_matrix() adapts no white to or from XYZ, so the way leads through an RGB space
     * with the same white. */
    static const hexr_chromaticities xyz = {{1, 0}, {0, 1}, {0, 0}, {1.0F / 3, 1.0F / 3}};
    hexr_chromaticities rgb = cicp_primaries[0].primaries;
    memcpy(rgb.white, xyz.white, sizeof rgb.white);
    float first[9];
    float second[9];
    HX_TRY(hexr_color_matrix(&xyz, &rgb, first, error));
    HX_TRY(hexr_color_matrix(&rgb, NULL, second, error));
    for (size_t i = 0; i < 9; i++) {
        const float *row = second + i / 3 * 3;
        encoding->matrix[i] =
            row[0] * first[i % 3] + row[1] * first[3 + i % 3] + row[2] * first[6 + i % 3];
    }
    encoding->has_matrix = true;
    hx_encoding_set(encoding, hx_response_of(HEXR_TRANSFER_LINEAR), NULL);
    return HEXR_OK;
}

static bool cicp_response(uint8_t code, hx_response *response)
{
    const hx_response video = with_toe(1 / 0.45, 0.099, 4.5, 0.081);
    const struct {
        uint8_t code;
        hx_response response;
    } known[] = {
        {1, video},
        {4, hx_response_gamma(2.2)},
        {5, hx_response_gamma(2.8)},
        {6, video},
        {7, with_toe(1 / 0.45, 0.1115, 4, 0.0912)},
        {8, {.kind = HX_RESPONSE_LINEAR}},
        {11, video},
        {13, hx_response_of(HEXR_TRANSFER_SRGB)},
        {14, video},
        {15, video},
        {16, hx_response_of(HEXR_TRANSFER_PQ)},
        {17, {.kind = HX_RESPONSE_POWER, .g = 2.6, .a = pow(52.37 / 48, 1 / 2.6)}},
        {18, {.kind = HX_RESPONSE_HLG}},
    };
    for (size_t i = 0; i < HX_COUNT(known); i++) {
        if (known[i].code == code) {
            *response = known[i].response;
            return true;
        }
    }
    return false;
}

bool hx_encoding_set_cicp(hx_encoding *encoding, uint8_t primaries, uint8_t transfer,
                          bool full_range)
{
    hx_response response;
    for (size_t i = 0; i < HX_COUNT(cicp_primaries); i++) {
        if (cicp_primaries[i].code == primaries && cicp_response(transfer, &response)) {
            hx_encoding_set(encoding, response, &cicp_primaries[i].primaries);
            encoding->narrow_range = !full_range;
            return true;
        }
    }
    return false;
}

static bool is_near(const float a[2], const float b[2])
{
    return fabsf(a[0] - b[0]) < 0.0006F && fabsf(a[1] - b[1]) < 0.0006F;
}

bool hx_settle_primaries(hexr_chromaticities *primaries)
{
    for (size_t i = 0; hexr_color_space_known(i) != NULL; i++) {
        hexr_color_space space;
        const hexr_chromaticities *named = &space.chromaticities;
        if (hexr_color_space_find(hexr_color_space_known(i), &space, NULL) == HEXR_OK &&
            !space.data && is_near(primaries->red, named->red) &&
            is_near(primaries->green, named->green) && is_near(primaries->blue, named->blue) &&
            is_near(primaries->white, named->white)) {
            *primaries = *named;
            return true;
        }
    }
    float matrix[9];
    return hexr_color_matrix(primaries, NULL, matrix, NULL) == HEXR_OK;
}
