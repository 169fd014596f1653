/* Colour spaces by name: the Color Interop Forum's IDs, and what OpenColorIO configs call them. */
#include "base/error.h"
#include "base/names.h"
#include "color/matrix.h"
#include "layers/color_space.h"

static const hexr_chromaticities p3 = {
    {0.68F, 0.32F}, {0.265F, 0.69F}, {0.15F, 0.06F}, {0.3127F, 0.3290F}};
static const hexr_chromaticities adobe_rgb = {
    {0.64F, 0.33F}, {0.21F, 0.71F}, {0.15F, 0.06F}, {0.3127F, 0.3290F}};
static const hexr_chromaticities ap1 = {
    {0.713F, 0.293F}, {0.165F, 0.830F}, {0.128F, 0.044F}, {0.32168F, 0.33767F}};
const hexr_chromaticities hx_ap0 = {
    {0.7347F, 0.2653F}, {0, 1}, {0.0001F, -0.077F}, {0.32168F, 0.33767F}};

/* clang-format off */
#define SCENE(id, primaries, transfer) \
    {id "_scene", primaries, HEXR_TRANSFER_##transfer, HEXR_SCENE_REFERRED}
#define DISPLAY(id, primaries, transfer) \
    {id "_display", primaries, HEXR_TRANSFER_##transfer, HEXR_DISPLAY_REFERRED}
#define EVERY_GAMUT(prefix, transfer) \
    SCENE(prefix "_rec709", &hx_rec709, transfer), \
    SCENE(prefix "_p3d65", &p3, transfer), \
    SCENE(prefix "_rec2020", &hx_rec2020, transfer), \
    SCENE(prefix "_adobergb", &adobe_rgb, transfer), \
    SCENE(prefix "_ap1", &ap1, transfer), \
    SCENE(prefix "_ap0", &hx_ap0, transfer), \
    SCENE(prefix "_ciexyzd65", &hx_xyz, transfer)
/* clang-format on */

static const struct space {
    const char *id;
    const hexr_chromaticities *primaries; /* NULL for data */
    hexr_transfer transfer;
    hexr_image_state state;
} spaces[] = {
    EVERY_GAMUT("lin", LINEAR),
    EVERY_GAMUT("srgb", SRGB),
    EVERY_GAMUT("g18", GAMMA_18),
    EVERY_GAMUT("g22", GAMMA_22),
    EVERY_GAMUT("g24", GAMMA_24),
    {.id = "data"},
    SCENE("ocio:acescct_ap1", &ap1, ACESCCT),
    SCENE("ocio:acescc_ap1", &ap1, ACESCC),
    DISPLAY("srgb_rec709", &hx_rec709, SRGB),
    DISPLAY("g24_rec709", &hx_rec709, GAMMA_24),
    DISPLAY("g22_rec709", &hx_rec709, GAMMA_22),
    DISPLAY("srgb_p3d65", &p3, SRGB),
    DISPLAY("srgbe_p3d65", &p3, SRGB_EXTENDED),
    DISPLAY("g26_p3d65", &p3, GAMMA_26),
    DISPLAY("pq_p3d65", &p3, PQ),
    DISPLAY("pq_rec2020", &hx_rec2020, PQ),
    DISPLAY("hlg_rec2020", &hx_rec2020, HLG),
    DISPLAY("g22_adobergb", &adobe_rgb, ADOBE_RGB),
    DISPLAY("g26_xyzd65", &hx_xyz, DCDM),
    DISPLAY("pq_xyzd65", &hx_xyz, PQ),
    DISPLAY("lin_rec709", &hx_rec709, LINEAR),
    DISPLAY("lin_p3d65", &p3, LINEAR),
    DISPLAY("lin_rec2020", &hx_rec2020, LINEAR),
    DISPLAY("ocio:lin_ciexyzd65", &hx_xyz, LINEAR),
};

/* From the ACES configs old and new, and those of Maya, Houdini, Blender, Nuke, RenderMan and
 * Unreal. Only letters and digits are compared, so "ACES - ACEScg" is "acesacescg". */
static const struct alias {
    const char *id, *names;
} aliases[] = {
    {"lin_rec709_scene",
     "linear linsrgb linearsrgb srgblinear linearrec709 linearrec709srgb linrec709srgb linearbt709 "
     "linearbt709id65 utilitylinearsrgb utilitylinearrec709 scenelinearrec709srgb srgbrec709 lnf "
     "lnh"},
    {"lin_p3d65_scene",
     "linearp3d65 utilitylinearp3d65 lindisplayp3 lineardisplayp3 lineardcip3d65 "
     "lineardcip3id65 scenelineardcip3d65"},
    {"lin_rec2020_scene",
     "linearrec2020 utilitylinearrec2020 scenelinearrec2020 linearbt2020 linearbt2020id65"},
    {"lin_adobergb_scene", "linearadobergb utilitylinearadobergb"},
    {"lin_ap1_scene", "acescg acesacescg linearacescg linacescg acesap1 acesap1acescg ap1"},
    {"lin_ap0_scene", "aces aces20651 acesaces20651 linearaces acesap0 ap0 acesinterchange"},
    {"lin_ciexyzd65_scene", "xyz ciexyzd65 ciexyzd65scenereferred linearciexyzd65"},
    {"srgb_rec709_scene", "srgb srgbtexture srgbtx utilitysrgbtexture inputgenericsrgbtexture "
                          "srgbencodedrec709 srgbencodedrec709srgb"},
    {"srgb_p3d65_scene", "srgbdisplayp3 srgbencodedp3d65 srgbencodedp3d65texture srgbp3d65tx"},
    {"srgb_ap1_scene", "srgbencodedap1 srgbencodedap1texture srgbap1tx"},
    {"g18_rec709_scene", "gamma18 gamma18rec709 gamma18encodedrec709 gamma18rec709texture "
                         "utilitygamma18rec709texture g18rec709tx"},
    {"g22_rec709_scene", "gamma22 gamma22rec709 gamma22encodedrec709 gamma22rec709texture "
                         "utilitygamma22rec709texture g22rec709tx gammacorrected22"},
    {"g24_rec709_scene", "gamma24 gamma24rec709 gamma24encodedrec709 gamma24rec709texture "
                         "g24rec709tx"},
    {"g22_ap1_scene", "gamma22encodedap1 gamma22ap1texture g22ap1tx"},
    {"g22_adobergb_scene", "adobergb gamma22encodedadobergb gamma22adobergbtexture"},
    {"ocio:acescct_ap1_scene", "acescct acesacescct"},
    {"ocio:acescc_ap1_scene", "acescc acesacescc"},
    {"srgb_rec709_display", "srgbdisplay outputsrgb outsrgb"},
    {"g24_rec709_display", "rec1886 rec1886rec709display outputrec709 outrec709"},
    {"g22_rec709_display", "gamma22rec709display"},
    {"srgb_p3d65_display", "displayp3 displayp3display"},
    {"srgbe_p3d65_display", "displayp3hdrdisplay"},
    {"g26_p3d65_display", "p3d65display gamma26p3d65display outputp3d65"},
    {"pq_p3d65_display", "st2084p3d65display"},
    {"pq_rec2020_display", "rec2100pq rec2100pqdisplay"},
    {"hlg_rec2020_display", "rec2100hlg rec2100hlgdisplay"},
    {"g22_adobergb_display", "adobergbdisplay"},
    {"g26_xyzd65_display", "dcdmg26xyzd65display"},
    {"pq_xyzd65_display", "dcdmst2084xyzd65display"},
    {"lin_rec709_display", "linearrec709displayreferred"},
    {"lin_p3d65_display", "linearp3d65displayreferred"},
    {"lin_rec2020_display", "linearrec2020displayreferred"},
    {"ocio:lin_ciexyzd65_display", "ciexyzd65displayreferred"},
};

static const char data_names[] = "data raw utilityraw noncolor noncolordata noncolourdata "
                                 "genericdata";
/* Roles, which stand for whatever the writer's config made of them, and ways to say nothing. */
static const char empty_names[] = "unknown none auto default scenelinear rendering reference "
                                  "workingcolorspace compositinglinear rolescenelinear";

enum { LONGEST_KEY = 63 };

/* What is compared of a name. */
typedef struct key {
    char text[LONGEST_KEY + 1];
} key;

/* Drops one namespace, and all punctuation but the colon of a second one. */
static key key_of(const char *name)
{
    const size_t before = strcspn(name, ":");
    name += name[before] == ':' ? before + 1 : 0;
    key result = {{0}};
    for (size_t length = 0; *name != '\0' && length < LONGEST_KEY; name++) {
        if (strchr(" _-./()", *name) == NULL) {
            result.text[length++] = (char)hx_lower(*name);
        }
    }
    return result;
}

hx_naming hx_naming_of(const char *text)
{
    if (text == NULL) {
        return HX_NAMES_NOTHING;
    }
    const key name = key_of(text);
    if (name.text[0] == '\0' || hx_name_among(hx_name_of(name.text), empty_names)) {
        return HX_NAMES_NOTHING;
    }
    return hx_name_among(hx_name_of(name.text), data_names) ? HX_NAMES_DATA : HX_NAMES_COLOR;
}

const char *hexr_color_space_known(size_t index)
{
    return index < HX_COUNT(spaces) ? spaces[index].id : NULL;
}

static key resolve(const char *text)
{
    if (hx_naming_of(text) == HX_NAMES_DATA) {
        return key_of("data");
    }
    const key name = key_of(text);
    for (size_t i = 0; i < HX_COUNT(aliases); i++) {
        if (hx_name_among(hx_name_of(name.text), aliases[i].names)) {
            return key_of(aliases[i].id);
        }
    }
    /* Of two namespaces only the first may be dropped, but an ID of ours may have the second. */
    return strncmp(name.text, "ocio:", strlen("ocio:")) == 0 ? key_of(name.text) : name;
}

hexr_status hexr_color_space_find(const char *id, hexr_color_space *space, hexr_error *error)
{
    id = id != NULL ? id : "";
    const key name = resolve(id);
    const size_t length = strlen(name.text);
    for (size_t i = 0; i < HX_COUNT(spaces) && length > 0; i++) {
        const struct space *known = &spaces[i];
        const key whole = key_of(known->id);
        if (strncmp(whole.text, name.text, length) == 0 &&
            (whole.text[length] == '\0' || strcmp(whole.text + length, "scene") == 0)) {
            *space = (hexr_color_space){
                .chromaticities = known->primaries != NULL ? *known->primaries : hx_rec709,
                .transfer = known->transfer,
                .data = known->primaries == NULL,
                .state = known->state};
            return HEXR_OK;
        }
    }
    hx_error_set(error, HEXR_ERROR_ARGUMENT, "unknown colour space \"%.100s\"; there are data", id);
    for (size_t i = 0; spaces[i].transfer == HEXR_TRANSFER_LINEAR; i++) {
        hx_error_append(error, ", %s", spaces[i].id);
    }
    hx_error_append(error, ", those with srgb_, g18_, g22_ or g24_ in place of lin_, acescct, and "
                           "displays such as srgb_rec709_display or pq_rec2020_display");
    return HEXR_ERROR_ARGUMENT;
}

const char *hexr_color_space_id(const hexr_color_space *space)
{
    for (size_t i = 0; i < HX_COUNT(spaces); i++) {
        const struct space *known = &spaces[i];
        if (known->primaries == NULL
                ? space->data
                : !space->data && space->transfer == known->transfer &&
                      space->state == known->state &&
                      hx_same_primaries(&space->chromaticities, known->primaries)) {
            return known->id;
        }
    }
    return NULL;
}
