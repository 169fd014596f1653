/* The vocabulary of renderers and compositors.
 *
 * Names are taken apart into words, and only whole words count, so "video" and
 * "hybrid" hold no ID. As in English, the last word says what a thing is:
 * "Denoising Depth" is a depth, and "depth_of_field" is not. */
#include "layers/label.h"

#include "base/compiler.h"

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

hexr_layer_kind hx_kind_of_label(hx_name label, bool any_word)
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

bool hx_is_cryptomatte_label(hx_name label)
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
