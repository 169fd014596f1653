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
    [HEXR_LAYER_DEPTH] = {"depth", "depth depths zdepth distance zback zfront znear zfar",
                          "z pz zb dist"},
    [HEXR_LAYER_POSITION] = {"position",
                             "position positions pos pref wpref wpp wpos ndc uv uvs uvw stmap "
                             "coord coords coordinate coordinates texcoord texcoords",
                             "p po pw px py st point points rest"},
    [HEXR_LAYER_MOTION] = {"motion",
                           "motion vector vectors velocity vel motionvector motionvectors "
                           "motionvec smartvector mv mvs mvec flow opticalflow disparity dpdtime "
                           "dpdt dpcameradtime",
                           "forward backward speed motionfore motionback"},
    [HEXR_LAYER_NORMAL] = {"normal", "normal normals nrm nref wnref tangent bitangent",
                           "n nn ng ngn ns nw nx ny nz norm tn vn"},
    [HEXR_LAYER_ID] = {"id", "id ids index objectid segmentation",
                       "instance cpuid label labels class semantic"},
    [HEXR_LAYER_CRYPTOMATTE] = {"cryptomatte", "", ""},
    [HEXR_LAYER_DATA] = {"data",
                         "mist samplecount samplerate raycount cputime variance displacement "
                         "heightmap heightfield elevation sampler samplerinfo curvature sdf "
                         "noiselevel defocusamount invdensity",
                         "data count height disp xyz mse vlen"},
};

/* Words that leave the meaning of their neighbour alone. These may also be
 * written together with it, as in "objectid" and "Pworld". */
static const char joining_qualifiers[] =
    "world camera cam object obj material mat mtl instance prim render particle screen bump "
    "shading pass space map maps buffer scene linear raw filtered hit vray pixel custom geometry "
    "absolute view eye local";
static const char qualifiers[] = "left right l r x y ob ma ws aov unfiltered extra channel fore "
                                 "back forward backward d rs v ray sample sampler info w aa ref "
                                 "rest near far fwd bwd units volume";

/* Units and remarks, which say no more when they follow a name, joined to it or not. */
static const char afterthoughts[] =
    "mm cm km meter meters metre metres millimeter millimeters centimeter centimeters inch inches "
    "in ft feet px pixels unit metric bit bits float fp full normalized normalised inverse "
    "inverted inv log gt pred copy old new hires";

/* Any of these marks a piece of a label, between underscores, as the name of a camera. */
static const char camera_words[] = "cam camera cinecamera rendercam shotcam persp";
/* These may stand in pieces of their own before that. */
static const char camera_roles[] = "main shot hero cine";

/* Words that make a file's name that of a picture, whatever else is in it. */
static const char effects[] = "blur blurred field fog dof beauty haze graphics";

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
    return hx_name_among(word, joining_qualifiers) || hx_name_among(word, qualifiers);
}

/* Whether the word before this one may still be the one that counts. */
static bool adds_nothing(hx_name word)
{
    return word.length == 1 || is_qualifier(word) || hx_name_among(word, afterthoughts);
}

static bool has_word(hx_name name, const char *words)
{
    while (name.length > 0) {
        if (hx_name_among(take_last_word(&name), words)) {
            return true;
        }
    }
    return false;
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

/* Takes qualifiers off either end of words that are run together, as in "worldspacepositionmap". */
static hexr_layer_kind kind_of_word(hx_name word, bool letters)
{
    enum { LONGEST_QUALIFIER = 11 };
    hexr_layer_kind kind = kind_of_plain_word(word, letters);
    for (size_t length = LONGEST_QUALIFIER; length > 1 && kind == HEXR_LAYER_COLOR; length--) {
        if (word.length <= length) {
            continue;
        }
        const hx_name head = hx_name_head(word, length);
        const hx_name tail = hx_name_from(word, word.length - length);
        if (hx_name_among(head, joining_qualifiers)) {
            /* "worldp" and "hitp" are positions, but "camp" and "mapp" are not. */
            letters = letters && (length > 3 || hx_name_among(head, "hit"));
            word = hx_name_from(word, length);
        } else if (hx_name_among(tail, joining_qualifiers) || hx_name_among(tail, afterthoughts)) {
            /* Nor is "pin" one. */
            letters = letters && hx_name_among(tail, joining_qualifiers);
            word.length -= length;
        } else {
            continue;
        }
        kind = kind_of_plain_word(word, letters);
        length = LONGEST_QUALIFIER + 1;
    }
    return kind;
}

static size_t piece_length(hx_name name)
{
    const char *end = memchr(name.text, '_', name.length);
    return end != NULL ? (size_t)(end - name.text) : name.length;
}

/* Renderers that write several cameras add the name of each after an underscore. */
static hx_name without_camera(hx_name label)
{
    size_t kept = piece_length(label);
    for (size_t end = kept; end < label.length;) {
        const hx_name before = hx_name_head(label, end);
        hx_name piece = hx_name_from(label, end + 1);
        piece.length = piece_length(piece);
        end += 1 + piece.length;
        /* Unreal's passes are "...MovieRenderQueue_PASS_CAMERA", whatever the camera is called. */
        hx_name queue = before;
        if (hx_name_among(take_last_word(&queue), "queue movierenderqueue")) {
            return piece;
        }
        if (has_word(piece, camera_words)) {
            return hx_name_head(label, kept);
        }
        kept = hx_name_among(piece, camera_roles) ? kept : end;
    }
    return label;
}

/* Some names are one word to one renderer and two to another: "samplerate" and "SampleRate". */
static hexr_layer_kind kind_of_pair(hx_name before, hx_name word)
{
    char joined[32];
    const hx_name first = take_last_word(&before);
    if (first.length < 2 || first.length + word.length > sizeof joined) {
        return HEXR_LAYER_COLOR;
    }
    memcpy(joined, first.text, first.length);
    memcpy(joined + first.length, word.text, word.length);
    return kind_of_plain_word((hx_name){joined, first.length + word.length}, false);
}

static hexr_layer_kind kind_of_words(hx_name label, bool any_word)
{
    hexr_layer_kind kind = kind_of_word(label, true);
    bool last = true;
    while (kind == HEXR_LAYER_COLOR && label.length > 0 && (last || any_word)) {
        const hx_name word = take_last_word(&label);
        kind = kind_of_word(word, last && only_qualifiers(label));
        kind = kind != HEXR_LAYER_COLOR ? kind : kind_of_pair(label, word);
        last = last && adds_nothing(word);
    }
    return kind;
}

hexr_layer_kind hx_kind_of_label(hx_name label, bool any_word)
{
    const hexr_layer_kind kind = kind_of_words(label, any_word);
    if (kind != HEXR_LAYER_COLOR) {
        return kind;
    }
    const hx_name pass = without_camera(label);
    return pass.length < label.length ? kind_of_words(pass, any_word) : kind;
}

bool hx_file_name_suggests_data(hx_name name)
{
    if (has_word(name, effects)) {
        return false;
    }
    /* A file's name starts with that of an asset, so these need no qualifier before them. */
    bool data = has_word(name, "z height heights disp dem dtm dsm");
    while (!data && name.length > 0) {
        const hx_name word = take_last_word(&name);
        hexr_layer_kind kind = kind_of_pair(name, word);
        if (kind == HEXR_LAYER_COLOR && !hx_name_among(word, "id index vector motion")) {
            kind = kind_of_word(word, false);
        }
        data = kind != HEXR_LAYER_COLOR && kind != HEXR_LAYER_ALPHA && kind != HEXR_LAYER_NORMAL;
    }
    return data;
}

bool hx_is_beauty_label(hx_name label)
{
    label = without_camera(label);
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
    /* Unreal's is "ActorHitProxyMask". */
    if (has_word(label, "proxy") && has_word(label, "hit")) {
        return true;
    }
    while (label.length > 0) {
        const hx_name word = take_last_word(&label);
        const hx_name rest = hx_name_from(word, hx_name_head(word, strlen("crypto")).length);
        if (hx_name_among(hx_name_head(word, strlen("crypto")), "crypto") &&
            (rest.length == 0 || hx_name_among(rest, "matte asset node") || is_qualifier(rest))) {
            return true;
        }
    }
    return false;
}
