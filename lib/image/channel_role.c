/* Telling colour from data by name.
 *
 * Names are taken apart into words, and only whole words count, so "video" and
 * "hybrid" hold no ID. As in English, the last word says what a thing is:
 * "Denoising Depth" is a depth, and "depth_of_field" is not. */
#include "image/channel_role.h"

#include "base/compiler.h"

#include <stdio.h>

enum { MOST_VIEWS = 64, MOST_CRYPTOMATTE_ATTRIBUTES = 256, LONGEST_NAME = 255 };

static const struct kind {
    const char *name;
    const char *words;   /* count after any other words */
    const char *letters; /* count only among qualifiers */
} kinds[] = {
    [HEXR_LAYER_COLOR] = {"color", "", ""},
    [HEXR_LAYER_ALPHA] = {"alpha", "alpha mask matte opacity coverage", "ar ag ab"},
    [HEXR_LAYER_DEPTH] = {"depth", "depth zdepth distance zback zfront znear zfar", "z pz zb"},
    [HEXR_LAYER_POSITION] = {"position", "position positions pos pref wpp wpos ndc uv uvw stmap",
                             "p po pw px py st point points rest"},
    [HEXR_LAYER_MOTION] = {"motion",
                           "motion vector vectors velocity vel motionvector motionvectors "
                           "motionvec smartvector mv mvs mvec flow flowmap disparity dpdtime dpdt",
                           "forward backward speed motionfore motionback"},
    [HEXR_LAYER_NORMAL] = {"normal", "normal normals nrm nref tangent bitangent",
                           "n nn ng ngn ns nw nx ny nz norm"},
    [HEXR_LAYER_ID] = {"id", "id ids index objectindex materialindex segmentation",
                       "instance cpuid label labels class semantic"},
    [HEXR_LAYER_CRYPTOMATTE] = {"cryptomatte", "", ""},
    [HEXR_LAYER_DATA] =
        {"data",
         "mist samplecount samplerate raycount cputime variance displacement heightmap elevation",
         "data count height disp xyz"},
};

/* Words that leave the meaning of their neighbour alone. These may also be
 * written together with it, as in "objectid" and "Pworld". */
static const char *const joining_qualifiers[] = {
    "world", "camera", "cam",      "object", "obj",  "material", "mat",  "instance",
    "prim",  "render", "particle", "screen", "bump", "shading",  "pass", "space"};
static const char qualifiers[] = "left right l r x y ob ma ws aov raw filtered unfiltered extra "
                                 "map buffer channel fore back forward backward d rs vray sample "
                                 "w aa ref rest near far fwd bwd units volume";

/* Words in the names of passes that hold only a share of the light, or none. */
static const char ingredients[] =
    "albedo ambient ao background base basecolor caustics coat diff diffuse direct emission emit "
    "env environment gi gloss glossy indirect light lighting mask matte metallic multimatte "
    "occlusion reflect reflection reflections refract refraction refractions roughness shadow "
    "shadows sheen spec specular sss subsurface trans transmission volume";

const char *hexr_layer_kind_name(hexr_layer_kind kind)
{
    return (size_t)kind < HX_COUNT(kinds) ? kinds[kind].name : NULL;
}

hx_component hx_component_of(const char *channel_name)
{
    static const char *const spellings[HX_NO_COMPONENT] = {
        "r red", "g green", "b blue", "a alpha", "x",  "y luminance",
        "z",     "w",       "u s",    "v t",     "ry", "by"};
    const hx_name base = hx_name_base(hx_name_of(channel_name));
    size_t i = 0;
    while (i < HX_NO_COMPONENT && !hx_name_among(base, spellings[i])) {
        i++;
    }
    return (hx_component)i;
}

static bool is_upper(char c)
{
    return c >= 'A' && c <= 'Z';
}

static bool is_lower(char c)
{
    return (c >= 'a' && c <= 'z') || (unsigned char)c >= 0x80;
}

/* Removes the last word from `name` and returns it. Words end at anything but a
 * letter and where the case changes: "VRayZDepth2" is V, Ray, Z and Depth. */
static hx_name take_last_word(hx_name *name)
{
    const char *text = name->text;
    size_t end = name->length;
    while (end > 0 && !is_upper(text[end - 1]) && !is_lower(text[end - 1])) {
        end--;
    }
    size_t start = end;
    while (start > 0 && is_lower(text[start - 1])) {
        start--;
    }
    /* One capital starts a word; several are a word, with an "s" if it is plural. */
    const bool acronym = start == end || (end - start == 1 && text[start] == 's');
    while (start > 0 && is_upper(text[start - 1])) {
        start--;
        if (!acronym) {
            break;
        }
    }
    name->length = start;
    return (hx_name){text + start, end - start};
}

static bool is_qualifier(hx_name word)
{
    for (size_t i = 0; i < HX_COUNT(joining_qualifiers); i++) {
        if (hx_name_equal(word, hx_name_of(joining_qualifiers[i]))) {
            return true;
        }
    }
    return hx_name_among(word, qualifiers);
}

static bool only_qualifiers(hx_name name)
{
    hx_name word = take_last_word(&name);
    while (word.length > 0 && is_qualifier(word)) {
        word = take_last_word(&name);
    }
    return word.length == 0;
}

static hexr_layer_kind kind_of_plain_word(hx_name word, bool letters)
{
    for (size_t kind = 0; kind < HX_COUNT(kinds); kind++) {
        if (hx_name_among(word, kinds[kind].words) ||
            (letters && hx_name_among(word, kinds[kind].letters))) {
            return (hexr_layer_kind)kind;
        }
    }
    return HEXR_LAYER_COLOR;
}

static hexr_layer_kind kind_of_word(hx_name word, bool letters)
{
    hexr_layer_kind kind = kind_of_plain_word(word, letters);
    for (size_t i = 0; i < HX_COUNT(joining_qualifiers) && kind == HEXR_LAYER_COLOR; i++) {
        const hx_name qualifier = hx_name_of(joining_qualifiers[i]);
        if (word.length <= qualifier.length) {
            continue;
        }
        const size_t rest = word.length - qualifier.length;
        if (hx_name_equal(hx_name_head(word, qualifier.length), qualifier)) {
            /* "worldp" is a position, but "camp" is not. */
            kind = kind_of_plain_word(hx_name_from(word, qualifier.length),
                                      letters && qualifier.length > 3);
        } else if (hx_name_equal(hx_name_from(word, rest), qualifier)) {
            kind = kind_of_plain_word(hx_name_head(word, rest), letters);
        }
    }
    return kind;
}

/* With `any_word`, for channels that do not look like colour in the first
 * place, a word counts wherever it stands: "id_car". */
static hexr_layer_kind kind_of_label(hx_name label, bool any_word)
{
    hexr_layer_kind kind = kind_of_word(label, true);
    bool last = true;
    while (kind == HEXR_LAYER_COLOR && label.length > 0 && (last || any_word)) {
        const hx_name word = take_last_word(&label);
        kind = kind_of_word(word, last && only_qualifiers(label));
        last = last && is_qualifier(word);
    }
    return kind;
}

bool hx_is_beauty_label(hx_name label)
{
    hx_name word = take_last_word(&label);
    while (word.length > 0 && is_qualifier(word)) {
        word = take_last_word(&label);
    }
    return hx_name_among(word,
                         "combined beauty rgba rgb color colour c ci main final composite image") &&
           (only_qualifiers(label) || hx_name_among(take_last_word(&label), "rgb final"));
}

hx_pass_hint hx_pass_hint_of(hx_name label)
{
    hx_pass_hint hint = HX_PASS_UNKNOWN;
    while (label.length > 0) {
        const hx_name word = take_last_word(&label);
        if (hx_name_among(word, ingredients)) {
            return HX_PASS_INGREDIENT;
        }
        if (hx_name_among(word, "beauty combined rgba final composite denoised noisy")) {
            hint = HX_PASS_WHOLE;
        }
    }
    return hint;
}

static bool is_view(const hexr_header *header, hx_name name)
{
    const hexr_attribute *views = hexr_header_find(header, "multiView");
    if (views != NULL && views->type == HEXR_ATTRIBUTE_STRING_VECTOR) {
        const hexr_string_vector list = views->value.string_vector;
        for (size_t i = 0; i < HX_MIN(list.count, MOST_VIEWS); i++) {
            if (hx_name_equal(name, (hx_name){list.items[i].text, list.items[i].length})) {
                return true;
            }
        }
    }
    return name.length > 0 && hx_name_equal(name, hx_short_string(header, "view"));
}

hx_name hx_label_of(const hexr_header *header, hx_name name)
{
    const hx_name last = hx_name_base(name);
    return is_view(header, last) ? hx_name_base(hx_name_layer(name)) : last;
}

static size_t first_attribute_from(const hexr_header *header, const char *name)
{
    size_t low = 0;
    size_t high = hexr_header_attribute_count(header);
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (strcmp(hexr_header_attribute(header, middle)->name, name) < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

/* An attribute "cryptomatte/KEY/name" announces layers of that name plus two digits. */
static bool is_announced_cryptomatte(const hexr_header *header, hx_name layer)
{
    static const char folder[] = "cryptomatte/";
    const size_t first = first_attribute_from(header, folder);
    for (size_t i = first; layer.length > 2 && i < first + MOST_CRYPTOMATTE_ATTRIBUTES; i++) {
        const hexr_attribute *attribute = hexr_header_attribute(header, i);
        if (attribute == NULL || strncmp(attribute->name, folder, sizeof folder - 1) != 0) {
            break;
        }
        if (attribute->type == HEXR_ATTRIBUTE_STRING &&
            strcmp(strrchr(attribute->name, '/'), "/name") == 0 &&
            hx_name_equal(
                hx_name_head(layer, layer.length - 2),
                (hx_name){attribute->value.string.text, attribute->value.string.length})) {
            return true;
        }
    }
    return false;
}

static bool is_named_cryptomatte(hx_name label)
{
    while (label.length > 0) {
        const hx_name word = take_last_word(&label);
        const hx_name rest = hx_name_from(word, hx_name_head(word, strlen("crypto")).length);
        if (hx_name_among(hx_name_head(word, strlen("crypto")), "crypto") &&
            (rest.length == 0 || hx_name_among(rest, "matte asset") || is_qualifier(rest))) {
            return true;
        }
    }
    return false;
}

static bool has_neighbour(const hexr_header *header, hx_name name, const char *base)
{
    char other[LONGEST_NAME + 8];
    const int kept = (int)(name.length - hx_name_base(name).length);
    snprintf(other, sizeof other, "%.*s%s", kept, name.text, base);
    return hexr_header_find_channel(header, other) != NULL;
}

/* What a component is when the name of its layer says nothing. */
static hexr_layer_kind kind_of_component(const hexr_header *header, hx_name name,
                                         hx_component component)
{
    if (component < HX_X || component > HX_V) {
        return HEXR_LAYER_COLOR;
    }
    if (component == HX_U || component == HX_V) {
        /* Beside Y they are chroma; otherwise texture coordinates or the like. */
        return has_neighbour(header, name, "Y") ? HEXR_LAYER_COLOR : HEXR_LAYER_DATA;
    }
    if (!has_neighbour(header, name, "X") && !has_neighbour(header, name, "x")) {
        return component == HX_Z   ? HEXR_LAYER_DEPTH
               : component == HX_Y ? HEXR_LAYER_COLOR
                                   : HEXR_LAYER_DATA;
    }
    const bool cie_xyz = name.length == 1 && is_upper(name.text[0]) &&
                         has_neighbour(header, name, "Y") && has_neighbour(header, name, "Z") &&
                         !has_neighbour(header, name, "R");
    return cie_xyz ? HEXR_LAYER_COLOR : HEXR_LAYER_DATA;
}

hx_name hx_short_string(const hexr_header *header, const char *attribute)
{
    const char *text = hexr_header_string(header, attribute);
    return (hx_name){text != NULL ? text : "", text != NULL ? strnlen(text, LONGEST_NAME) : 0};
}

hx_name hx_layer_or_part(const hexr_header *header, const char *channel_name)
{
    const hx_name layer = hx_name_layer(hx_name_of(channel_name));
    return hx_label_of(header, layer).length > 0 ? layer : hx_short_string(header, "name");
}

static hexr_layer_kind kind_by_names(const hexr_header *header, hx_name name,
                                     hx_component component)
{
    if (component == HX_NO_COMPONENT) {
        const hexr_layer_kind own = kind_of_label(hx_name_base(name), true);
        if (own != HEXR_LAYER_COLOR) {
            return own;
        }
    }
    const hx_name layer = hx_layer_or_part(header, name.text);
    const bool by_part = layer.text != name.text;
    const hx_name label = hx_label_of(header, layer);
    if (is_named_cryptomatte(label) || is_announced_cryptomatte(header, layer)) {
        return HEXR_LAYER_CRYPTOMATTE;
    }
    const bool like_color = component <= HX_ALPHA || by_part;
    const hexr_layer_kind kind = kind_of_label(label, !like_color);
    /* A matte in three channels is three mattes, which are best seen as colours. */
    if (kind == HEXR_LAYER_COLOR || (kind == HEXR_LAYER_ALPHA && component <= HX_BLUE)) {
        return component == HX_ALPHA ? HEXR_LAYER_ALPHA
                                     : kind_of_component(header, name, component);
    }
    return kind;
}

hexr_layer_kind hx_channel_role(const hexr_header *header, const hexr_channel *channel)
{
    if (channel->type == HEXR_UINT) {
        return HEXR_LAYER_ID;
    }
    const hexr_layer_kind kind =
        kind_by_names(header, hx_name_of(channel->name), hx_component_of(channel->name));
    const bool data = hx_name_among(hx_short_string(header, "colorInteropID"), "data");
    return data && kind == HEXR_LAYER_COLOR ? HEXR_LAYER_DATA : kind;
}
