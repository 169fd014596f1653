/* The attributes that say what colour space a file is in: reading them, and keeping them true. */
#include "base/error.h"
#include "color/matrix.h"
#include "exr/read/reader.h"
#include "layers/channel_name.h"
#include "layers/color_space.h"

static const char id_attribute[] = "colorInteropID";
static const char primaries_attribute[] = "chromaticities";

/* SMPTE ST 2065-4 ends the name in "Flag"; some writers leave that off. */
static const char *const aces_attributes[] = {"acesImageContainerFlag", "acesImageContainer"};

/* Where programs note the name that their OpenColorIO config has for the pixels as written.
 * Those of converters come first, since they pass a renderer's on unchanged. */
static const char *const own_tags[] = {
    "oiio:ColorSpace",     "ocio:ColorSpace",
    "ocio:colorSpace",     "ocio:colorspace",
    "OCIO:ColorSpace",     "OCIO/colorspace",
    "OCIOColorSpace",      "nuke/colorspace",
    "arnold/color_space",  "unreal/colorSpace/destination",
    "vrayInfo/colorSpace", "redshift/colorSpace",
    "rs/colorSpace",       "corona/colorSpace",
    "colorSpace",          "ColorSpace",
    "colorspace",
};

const hexr_header *hx_first_part(const hexr_header *header)
{
    return header->first_part != NULL ? header->first_part : header;
}

static bool is_aces_container(const hexr_header *header)
{
    for (size_t i = 0; i < HX_COUNT(aces_attributes); i++) {
        const hexr_attribute *flag = hexr_header_find(header, aces_attributes[i]);
        if (flag != NULL) {
            return flag->type != HEXR_ATTRIBUTE_INT || flag->value.ints[0] != 0;
        }
    }
    return false;
}

static void remove_aces_claim(hexr_header *header)
{
    for (size_t i = 0; i < HX_COUNT(aces_attributes); i++) {
        hexr_header_remove(header, aces_attributes[i]);
    }
}

static hx_naming naming_of(const hexr_header *header, const char *attribute)
{
    return hx_naming_of(hexr_header_string(header, attribute));
}

static const hexr_chromaticities *primaries_of(const hexr_header *header)
{
    const hexr_attribute *tag = hexr_header_find(header, primaries_attribute);
    return tag != NULL && tag->type == HEXR_ATTRIBUTE_CHROMATICITIES ? &tag->value.chromaticities
                                                                     : NULL;
}

/* The first of a program's own tags that says something, or NULL. */
static const char *own_tag_of(const hexr_header *header)
{
    for (size_t i = 0; i < HX_COUNT(own_tags); i++) {
        if (naming_of(header, own_tags[i]) != HX_NAMES_NOTHING) {
            return own_tags[i];
        }
    }
    return NULL;
}

static bool is_data(const hexr_header *own, const hexr_header *first)
{
    const hexr_header *speaker = hexr_header_string(own, id_attribute) != NULL ? own : first;
    const hx_naming id = naming_of(speaker, id_attribute);
    if (id != HX_NAMES_NOTHING || is_aces_container(first) || primaries_of(first) != NULL) {
        return id == HX_NAMES_DATA;
    }
    const char *tag = own_tag_of(own);
    return tag != NULL && naming_of(own, tag) == HX_NAMES_DATA;
}

bool hx_is_tagged_data(const hexr_header *header)
{
    return is_data(header, hx_first_part(header));
}

/* Whether a string attribute names a space of colours, which it then stores. */
static bool read_name(const hexr_context *context, const hexr_header *header, const char *attribute,
                      hexr_color_space *space)
{
    if (attribute == NULL || naming_of(header, attribute) != HX_NAMES_COLOR) {
        return false;
    }
    const char *name = hexr_header_string(header, attribute);
    if (hexr_color_space_find(name, space, NULL) == HEXR_OK) {
        return true;
    }
    hx_warn(context, "the %s \"%.100s\" is not recognised, and is ignored", attribute, name);
    return false;
}

static bool read_primaries(const hexr_context *context, const hexr_header *header,
                           hexr_color_space *space)
{
    const hexr_chromaticities *primaries = primaries_of(header);
    float matrix[9];
    if (primaries == NULL) {
        return false;
    }
    if (hexr_color_matrix(primaries, NULL, matrix, NULL) != HEXR_OK) {
        hx_warn(context, "the chromaticities do not span a colour space, and are ignored");
        return false;
    }
    space->chromaticities = *primaries;
    return true;
}

/* A first part that holds data says nothing about the colours of another. */
static const hexr_header *holder_of_id(const hexr_header *own, const hexr_header *first)
{
    return naming_of(first, id_attribute) == HX_NAMES_COLOR ? first : own;
}

static const hexr_header *holder_of_own_tag(const hexr_header *own, const hexr_header *first)
{
    return own_tag_of(own) != NULL ? own : first;
}

hexr_color_space hexr_reader_color_space(const hexr_reader *reader, uint32_t part)
{
    const hexr_context *context = hexr_reader_context(reader);
    const hexr_header *own = hexr_reader_header(reader, part);
    const hexr_header *first = hexr_reader_header(reader, 0);
    hexr_color_space space = {.chromaticities = hx_rec709,
                              .data = own != NULL && is_data(own, first)};
    if (own == NULL || space.data) {
        return space;
    }
    if (is_aces_container(first)) {
        return (hexr_color_space){.chromaticities = hx_ap0};
    }
    if (!read_name(context, holder_of_id(own, first), id_attribute, &space) &&
        !read_primaries(context, first, &space)) {
        const hexr_header *with_tag = holder_of_own_tag(own, first);
        (void)read_name(context, with_tag, own_tag_of(with_tag), &space);
    }
    return space;
}

bool hx_color_space_is_stated(const hexr_reader *reader, uint32_t part, const char **unknown_name)
{
    const hexr_header *own = hexr_reader_header(reader, part);
    const hexr_header *first = hexr_reader_header(reader, 0);
    const hexr_header *holders[] = {holder_of_own_tag(own, first), holder_of_id(own, first)};
    const char *const tags[] = {own_tag_of(holders[0]), id_attribute};
    bool stated = is_aces_container(first) || primaries_of(first) != NULL;
    *unknown_name = NULL;
    for (size_t i = 0; i < HX_COUNT(tags); i++) {
        hexr_color_space space;
        if (tags[i] != NULL && naming_of(holders[i], tags[i]) == HX_NAMES_COLOR) {
            *unknown_name = hexr_header_string(holders[i], tags[i]);
            stated |= hexr_color_space_find(*unknown_name, &space, NULL) == HEXR_OK;
        }
    }
    *unknown_name = stated ? NULL : *unknown_name;
    return stated;
}

void hx_chroma_weights(const hexr_reader *reader, uint32_t part, float weights[3])
{
    const hexr_chromaticities *primaries = primaries_of(hexr_reader_header(reader, part));
    primaries = primaries != NULL ? primaries : primaries_of(hexr_reader_header(reader, 0));
    if (hx_luminance_weights(primaries, weights, NULL) != HEXR_OK) {
        (void)hx_luminance_weights(&hx_rec709, weights, NULL);
    }
}

/* Sets all tags but the chromaticities. `id` is that of `space`; either may be NULL. */
static hexr_status set_names(hexr_header *header, const hexr_color_space *space, const char *id,
                             hexr_error *error)
{
    for (size_t i = 0; i < HX_COUNT(own_tags); i++) {
        const char *name = hexr_header_string(header, own_tags[i]);
        hexr_color_space named;
        if (name != NULL && (hexr_color_space_find(name, &named, NULL) != HEXR_OK ||
                             hexr_color_space_id(&named) != id)) {
            hexr_header_remove(header, own_tags[i]);
        }
    }
    if (id != hexr_color_space_id(&(hexr_color_space){.chromaticities = hx_ap0})) {
        remove_aces_claim(header);
    }
    const hexr_attribute *neutral = hexr_header_find(header, "adoptedNeutral");
    if (neutral != NULL && (space == NULL || space->data ||
                            !hx_same_point(neutral->value.floats, space->chromaticities.white))) {
        hexr_header_remove(header, "adoptedNeutral");
    }
    if (id != NULL) {
        return hexr_header_set_string(header, id_attribute, id, error);
    }
    hexr_header_remove(header, id_attribute);
    return HEXR_OK;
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
    HX_TRY(set_names(header, space, id, error));
    if (!color || hx_same_primaries(&space->chromaticities, &hx_rec709)) {
        hexr_header_remove(header, primaries_attribute);
        return HEXR_OK;
    }
    const hexr_attribute tag = {.name = primaries_attribute,
                                .type = HEXR_ATTRIBUTE_CHROMATICITIES,
                                .value.chromaticities = space->chromaticities};
    return hexr_header_set(header, &tag, error);
}

static bool has_chroma(const hexr_header *header)
{
    const hexr_channel_list channels = hexr_header_channels(header);
    for (size_t i = 0; i < channels.count; i++) {
        const hx_component component = hx_parse_channel(header, channels.items[i].name).component;
        if (component == HX_RY || component == HX_BY) {
            return true;
        }
    }
    return false;
}

hexr_status hexr_reader_set_color_space(hexr_reader *reader, const char *id, hexr_error *error)
{
    hexr_color_space space;
    HX_TRY(hexr_color_space_find(id, &space, error));
    bool color = false;
    bool chroma = false;
    for (uint32_t part = 0; part < hexr_reader_part_count(reader); part++) {
        color |= naming_of(hexr_reader_header(reader, part), id_attribute) != HX_NAMES_DATA;
        chroma |= has_chroma(hexr_reader_header(reader, part));
    }
    for (uint32_t part = 0; part < hexr_reader_part_count(reader); part++) {
        hexr_header *header = hx_reader_own_header(reader, part);
        const bool stays_data = color && naming_of(header, id_attribute) == HX_NAMES_DATA;
        /* All parts must agree on the chromaticities, so those of data are treated like the rest.
         * Chroma cannot be decoded without the old ones, and the ID outranks them. */
        HX_TRY(chroma ? set_names(header, &space, hexr_color_space_id(&space), error)
                      : hexr_header_set_color_space(header, &space, error));
        HX_TRY(stays_data ? hexr_header_set_string(header, id_attribute, "data", error) : HEXR_OK);
    }
    return HEXR_OK;
}

static hexr_status inherit(const hexr_header *first, hexr_header *header, const char *name,
                           hexr_error *error)
{
    const hexr_attribute *attribute = name != NULL ? hexr_header_find(first, name) : NULL;
    return attribute != NULL ? hexr_header_set(header, attribute, error) : HEXR_OK;
}

hexr_status hx_inherit_color_tags(const hexr_header *first, hexr_header *header, hexr_error *error)
{
    const bool data = is_data(header, first);
    HX_TRY(inherit(first, header, primaries_attribute, error));
    if (data) {
        return hexr_header_set_string(header, id_attribute, "data", error);
    }
    if (naming_of(first, id_attribute) == HX_NAMES_COLOR) {
        HX_TRY(inherit(first, header, id_attribute, error));
    }
    for (size_t i = 0; i < HX_COUNT(aces_attributes); i++) {
        HX_TRY(inherit(first, header, aces_attributes[i], error));
    }
    const char *tag = own_tag_of(header) == NULL ? own_tag_of(first) : NULL;
    const bool color = tag != NULL && naming_of(first, tag) == HX_NAMES_COLOR;
    return color ? inherit(first, header, tag, error) : HEXR_OK;
}

/* ST 2065-4 allows uncompressed scanlines of half RGB or RGBA, in one view or two. */
static bool conforms_to_aces(const hexr_header *header)
{
    const hexr_layout *layout = hexr_header_layout(header);
    const hexr_channel_list channels = hexr_header_channels(header);
    bool conforms = layout->compression == HEXR_COMPRESSION_NONE && !layout->deep &&
                    !hx_is_tiled(layout) && hexr_header_find_channel(header, "R") != NULL &&
                    hexr_header_find_channel(header, "G") != NULL &&
                    hexr_header_find_channel(header, "B") != NULL;
    for (size_t i = 0; i < channels.count && conforms; i++) {
        const hexr_channel *channel = &channels.items[i];
        conforms = channel->type == HEXR_HALF && channel->x_sampling == 1 &&
                   channel->y_sampling == 1 &&
                   hx_name_among(hx_name_of(channel->name), "R G B A left.R left.G left.B left.A");
    }
    return conforms;
}

hexr_status hx_mend_aces_container(hexr_header *header, uint32_t part_count, hexr_error *error)
{
    if (!is_aces_container(header) || (part_count == 1 && conforms_to_aces(header))) {
        return HEXR_OK;
    }
    remove_aces_claim(header);
    return naming_of(header, id_attribute) == HX_NAMES_DATA
               ? HEXR_OK
               : hexr_header_set_string(header, id_attribute, "lin_ap0_scene", error);
}
