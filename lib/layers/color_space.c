/* Colour spaces by name, and the attributes that tag a file with one. */
#include "base/error.h"
#include "base/names.h"
#include "color/matrix.h"
#include "exr/read/reader.h"

static const hexr_chromaticities p3 = {
    {0.68F, 0.32F}, {0.265F, 0.69F}, {0.15F, 0.06F}, {0.3127F, 0.3290F}};
static const hexr_chromaticities adobe_rgb = {
    {0.64F, 0.33F}, {0.21F, 0.71F}, {0.15F, 0.06F}, {0.3127F, 0.3290F}};
static const hexr_chromaticities ap1 = {
    {0.713F, 0.293F}, {0.165F, 0.830F}, {0.128F, 0.044F}, {0.32168F, 0.33767F}};
static const hexr_chromaticities ap0 = {
    {0.7347F, 0.2653F}, {0, 1}, {0.0001F, -0.077F}, {0.32168F, 0.33767F}};

enum { TRANSFERS = HEXR_TRANSFER_GAMMA_24 + 1 };

/* In the order of hexr_transfer. */
#define IDS(gamut)                                                                                 \
    {                                                                                              \
        "lin_" gamut "_scene", "srgb_" gamut "_scene", "g18_" gamut "_scene",                      \
            "g22_" gamut "_scene", "g24_" gamut "_scene"                                           \
    }

static const struct gamut {
    const hexr_chromaticities *primaries;
    const char *ids[TRANSFERS];
    const char *aliases[2]; /* of the linear and the sRGB-encoded space */
} gamuts[] = {
    {&hx_rec709, IDS("rec709"), {"linear lin_srgb", "srgb"}},
    {&p3, IDS("p3d65"), {"", ""}},
    {&hx_rec2020, IDS("rec2020"), {"", ""}},
    {&adobe_rgb, IDS("adobergb"), {"", ""}},
    {&ap1, IDS("ap1"), {"acescg", ""}},
    {&ap0, IDS("ap0"), {"aces aces2065-1", ""}},
    {&hx_xyz, IDS("ciexyzd65"), {"xyz", ""}},
};

static const char data_id[] = "data";
static const char id_attribute[] = "colorInteropID";
static const char aces_attribute[] = "acesImageContainerFlag";
static const char short_aces_attribute[] = "acesImageContainer";

const char *hexr_color_space_known(size_t index)
{
    if (index < HX_COUNT(gamuts) * TRANSFERS) {
        return gamuts[index % HX_COUNT(gamuts)].ids[index / HX_COUNT(gamuts)];
    }
    return index == HX_COUNT(gamuts) * TRANSFERS ? data_id : NULL;
}

static bool names_space(hx_name name, const struct gamut *gamut, size_t transfer)
{
    const hx_name id = hx_name_of(gamut->ids[transfer]);
    return hx_name_equal(name, id) ||
           hx_name_equal(name, hx_name_head(id, id.length - strlen("_scene"))) ||
           (transfer < HX_COUNT(gamut->aliases) && hx_name_among(name, gamut->aliases[transfer]));
}

hexr_status hexr_color_space_find(const char *id, hexr_color_space *space, hexr_error *error)
{
    const hx_name name = hx_name_of(id);
    if (hx_name_among(name, data_id)) {
        *space = (hexr_color_space){.chromaticities = hx_rec709, .data = true};
        return HEXR_OK;
    }
    for (size_t i = 0; i < HX_COUNT(gamuts); i++) {
        for (size_t transfer = 0; transfer < TRANSFERS; transfer++) {
            if (names_space(name, &gamuts[i], transfer)) {
                *space = (hexr_color_space){.chromaticities = *gamuts[i].primaries,
                                            .transfer = (hexr_transfer)transfer};
                return HEXR_OK;
            }
        }
    }
    hx_error_set(error, HEXR_ERROR_ARGUMENT, "unknown colour space \"%.100s\"; there are %s",
                 name.text, data_id);
    for (size_t i = 0; i < HX_COUNT(gamuts); i++) {
        hx_error_append(error, ", %s", gamuts[i].ids[HEXR_TRANSFER_LINEAR]);
    }
    hx_error_append(error, ", and those with srgb_, g18_, g22_ or g24_ in place of lin_");
    return HEXR_ERROR_ARGUMENT;
}

const char *hexr_color_space_id(const hexr_color_space *space)
{
    if (space->data) {
        return data_id;
    }
    for (size_t i = 0; i < HX_COUNT(gamuts) && (unsigned)space->transfer < TRANSFERS; i++) {
        if (hx_same_primaries(&space->chromaticities, gamuts[i].primaries)) {
            return gamuts[i].ids[space->transfer];
        }
    }
    return NULL;
}

/* SMPTE ST 2065-4 ends the name in "Flag"; some writers leave that off. */
static bool is_aces_container(const hexr_header *header)
{
    const hexr_attribute *flag = hexr_header_find(header, aces_attribute);
    flag = flag != NULL ? flag : hexr_header_find(header, short_aces_attribute);
    return flag != NULL && (flag->type != HEXR_ATTRIBUTE_INT || flag->value.ints[0] != 0);
}

static bool is_data(const hexr_header *header)
{
    return hx_name_among(hx_name_of(hexr_header_string(header, id_attribute)), data_id);
}

hexr_color_space hexr_reader_color_space(const hexr_reader *reader, uint32_t part)
{
    const hexr_context *context = hexr_reader_context(reader);
    const hexr_header *own = hexr_reader_header(reader, part);
    const hexr_header *first = hexr_reader_header(reader, 0);
    hexr_color_space space = {.chromaticities = hx_rec709, .data = own != NULL && is_data(own)};
    if (own == NULL || space.data) {
        return space;
    }
    if (is_aces_container(first)) {
        return (hexr_color_space){.chromaticities = ap0};
    }
    /* A first part that holds data says nothing about the colours of another. */
    const char *id = is_data(first) ? NULL : hexr_header_string(first, id_attribute);
    id = id != NULL ? id : hexr_header_string(own, id_attribute);
    if (id != NULL && id[0] != '\0' && !hx_name_among(hx_name_of(id), "unknown")) {
        if (hexr_color_space_find(id, &space, NULL) == HEXR_OK) {
            return space;
        }
        hx_warn(context, "the colorInteropID \"%.100s\" is not recognised, and is ignored", id);
    }
    const hexr_attribute *tag = hexr_header_find(first, "chromaticities");
    if (tag != NULL && tag->type == HEXR_ATTRIBUTE_CHROMATICITIES) {
        float matrix[9];
        if (hexr_color_matrix(&tag->value.chromaticities, NULL, matrix, NULL) == HEXR_OK) {
            space.chromaticities = tag->value.chromaticities;
        } else {
            hx_warn(context, "the chromaticities do not span a colour space, and are ignored");
        }
    }
    return space;
}

hexr_status hexr_header_set_color_space(hexr_header *header, const hexr_color_space *space,
                                        hexr_error *error)
{
    const char *id = space != NULL ? hexr_color_space_id(space) : NULL;
    const bool color = space != NULL && !space->data;
    if (color && id == NULL && space->transfer != HEXR_TRANSFER_LINEAR) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT,
                       "no tag expresses a transfer function with these primaries");
    }
    if (id != NULL) {
        HX_TRY(hexr_header_set_string(header, id_attribute, id, error));
    } else {
        hexr_header_remove(header, id_attribute);
    }
    if (color && !hx_same_primaries(&space->chromaticities, &hx_rec709)) {
        const hexr_attribute tag = {.name = "chromaticities",
                                    .type = HEXR_ATTRIBUTE_CHROMATICITIES,
                                    .value.chromaticities = space->chromaticities};
        HX_TRY(hexr_header_set(header, &tag, error));
    } else {
        hexr_header_remove(header, "chromaticities");
    }
    if (!color || space->transfer != HEXR_TRANSFER_LINEAR ||
        !hx_same_primaries(&space->chromaticities, &ap0)) {
        hexr_header_remove(header, aces_attribute);
        hexr_header_remove(header, short_aces_attribute);
    }
    const hexr_attribute *neutral = hexr_header_find(header, "adoptedNeutral");
    if (neutral != NULL &&
        (!color || !hx_same_point(neutral->value.floats, space->chromaticities.white))) {
        hexr_header_remove(header, "adoptedNeutral");
    }
    return HEXR_OK;
}

hexr_status hexr_reader_set_color_space(hexr_reader *reader, const char *id, hexr_error *error)
{
    hexr_color_space space;
    HX_TRY(hexr_color_space_find(id, &space, error));
    bool has_color = false;
    for (uint32_t part = 0; part < hexr_reader_part_count(reader); part++) {
        has_color |= !is_data(hexr_reader_header(reader, part));
    }
    for (uint32_t part = 0; part < hexr_reader_part_count(reader); part++) {
        hexr_header *header = hx_reader_own_header(reader, part);
        const bool stays_data = has_color && is_data(header);
        /* A part of data gets the chromaticities too, since all parts must agree on them. */
        HX_TRY(hexr_header_set_color_space(header, &space, error));
        HX_TRY(stays_data ? hexr_header_set_string(header, id_attribute, data_id, error) : HEXR_OK);
    }
    return HEXR_OK;
}
