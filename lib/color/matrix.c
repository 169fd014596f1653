/* Matrices between sets of primaries, worked out in double precision. */
#include "color/matrix.h"

#include "base/error.h"

#include <math.h>

const hexr_chromaticities hx_rec709 = {
    {0.64F, 0.33F}, {0.30F, 0.60F}, {0.15F, 0.06F}, {0.3127F, 0.3290F}};
const hexr_chromaticities hx_rec2020 = {
    {0.708F, 0.292F}, {0.170F, 0.797F}, {0.131F, 0.046F}, {0.3127F, 0.3290F}};
const hexr_chromaticities hx_xyz = {{1, 0}, {0, 1}, {0, 0}, {1.0F / 3, 1.0F / 3}};

typedef struct matrix3 {
    double m[3][3];
} matrix3;

typedef struct vector3 {
    double v[3];
} vector3;

static const matrix3 identity = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

/* From XYZ to the cone responses in which white is adapted. */
static const matrix3 bradford = {
    {{0.8951, 0.2664, -0.1614}, {-0.7502, 1.7135, 0.0367}, {0.0389, -0.0685, 1.0296}}};

static vector3 apply(matrix3 a, vector3 x)
{
    vector3 result;
    for (int i = 0; i < 3; i++) {
        result.v[i] = a.m[i][0] * x.v[0] + a.m[i][1] * x.v[1] + a.m[i][2] * x.v[2];
    }
    return result;
}

static matrix3 multiply(matrix3 a, matrix3 b)
{
    matrix3 result;
    for (int j = 0; j < 3; j++) {
        const vector3 column = apply(a, (vector3){{b.m[0][j], b.m[1][j], b.m[2][j]}});
        for (int i = 0; i < 3; i++) {
            result.m[i][j] = column.v[i];
        }
    }
    return result;
}

static matrix3 diagonal(vector3 x)
{
    return (matrix3){{{x.v[0], 0, 0}, {0, x.v[1], 0}, {0, 0, x.v[2]}}};
}

static double cofactor(const matrix3 *a, int i, int j)
{
    return a->m[(i + 1) % 3][(j + 1) % 3] * a->m[(i + 2) % 3][(j + 2) % 3] -
           a->m[(i + 1) % 3][(j + 2) % 3] * a->m[(i + 2) % 3][(j + 1) % 3];
}

/* A singular matrix gives NaNs, which reach the one check of the final result. */
static matrix3 invert(matrix3 a)
{
    const double determinant = a.m[0][0] * cofactor(&a, 0, 0) + a.m[0][1] * cofactor(&a, 0, 1) +
                               a.m[0][2] * cofactor(&a, 0, 2);
    matrix3 result;
    for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 3; j++) {
            result.m[j][i] = fabs(determinant) > 1e-7 ? cofactor(&a, i, j) / determinant : NAN;
        }
    }
    return result;
}

bool hx_same_point(const float a[2], const float b[2])
{
    return fabsf(a[0] - b[0]) < 2e-4F && fabsf(a[1] - b[1]) < 2e-4F;
}

static bool same_triangle(const hexr_chromaticities *a, const hexr_chromaticities *b)
{
    return hx_same_point(a->red, b->red) && hx_same_point(a->green, b->green) &&
           hx_same_point(a->blue, b->blue);
}

static bool is_xyz(const hexr_chromaticities *primaries)
{
    return same_triangle(primaries, &hx_xyz);
}

bool hx_same_primaries(const hexr_chromaticities *a, const hexr_chromaticities *b)
{
    return same_triangle(a, b) && (is_xyz(a) || hx_same_point(a->white, b->white));
}

static vector3 white_of(const hexr_chromaticities *primaries)
{
    const double x = primaries->white[0];
    const double y = primaries->white[1] > 0 ? primaries->white[1] : NAN;
    return (vector3){{x / y, 1, (1 - x - y) / y}};
}

static matrix3 to_xyz(const hexr_chromaticities *primaries)
{
    if (is_xyz(primaries)) {
        return identity;
    }
    const float *points[3] = {primaries->red, primaries->green, primaries->blue};
    matrix3 unscaled;
    for (int j = 0; j < 3; j++) {
        unscaled.m[0][j] = points[j][0];
        unscaled.m[1][j] = points[j][1];
        unscaled.m[2][j] = 1.0 - points[j][0] - points[j][1];
    }
    return multiply(unscaled, diagonal(apply(invert(unscaled), white_of(primaries))));
}

static matrix3 adaptation(const hexr_chromaticities *from, const hexr_chromaticities *to)
{
    if (is_xyz(from) || is_xyz(to)) {
        return identity;
    }
    const vector3 before = apply(bradford, white_of(from));
    vector3 gain = apply(bradford, white_of(to));
    for (int i = 0; i < 3; i++) {
        gain.v[i] /= before.v[i];
    }
    return multiply(invert(bradford), multiply(diagonal(gain), bradford));
}

hexr_status hexr_color_matrix(const hexr_chromaticities *from, const hexr_chromaticities *to,
                              float matrix[9], hexr_error *error)
{
    from = from != NULL ? from : &hx_rec709;
    to = to != NULL ? to : &hx_rec709;
    const matrix3 result =
        multiply(invert(to_xyz(to)), multiply(adaptation(from, to), to_xyz(from)));
    const bool same = hx_same_primaries(from, to);
    for (int i = 0; i < 9; i++) {
        if (!(fabs(result.m[i / 3][i % 3]) < 1e4)) {
            return HX_FAIL(error, HEXR_ERROR_ARGUMENT,
                           "the chromaticities do not span a colour space");
        }
        matrix[i] = (float)(same ? &identity : &result)->m[i / 3][i % 3];
    }
    return HEXR_OK;
}

hexr_status hx_luminance_weights(const hexr_chromaticities *primaries, float weights[3],
                                 hexr_error *error)
{
    float matrix[9];
    HX_TRY(hexr_color_matrix(primaries, &hx_xyz, matrix, error));
    for (int i = 0; i < 3; i++) {
        weights[i] = matrix[3 + i];
    }
    return HEXR_OK;
}
