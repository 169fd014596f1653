/* Little CMS, for the ICC profiles that hold many-dimensional tables. */
#include "formats/decode/encoding.h"

#if HX_HAVE_LCMS

#include <lcms2.h>
#include <lcms2_plugin.h>
#include <stdlib.h>

enum { SMALL_BLOCK = 1 << 20 };

struct hx_cms {
    const hexr_context *context;
    bool out_of_memory;
    cmsContext library;
    cmsHTRANSFORM transforms[2]; /* without and with alpha */
};

/* Little CMS reallocates without saying from what size, so each block starts with its own. */
typedef union block_start {
    struct {
        size_t size;
        bool from_heap;
    };
    max_align_t alignment;
} block_start;

/* Little CMS crashes if certain small allocations fail. So when the context's allocator
 * refuses one, the heap lends it until the failure can be reported. */
static void *allocate(cmsContext library, cmsUInt32Number size)
{
    hx_cms *cms = cmsGetContextUserData(library);
    block_start *start = hx_alloc(cms->context, hx_add(size, sizeof *start), 1, NULL);
    const bool refused = start == NULL;
    cms->out_of_memory |= refused;
    if (refused && size <= SMALL_BLOCK) {
        start = malloc(size + sizeof *start);
    }
    if (start == NULL) {
        return NULL;
    }
    *start = (block_start){.size = size, .from_heap = refused};
    return start + 1;
}

static void release(cmsContext library, void *memory)
{
    const hx_cms *cms = cmsGetContextUserData(library);
    block_start *start = memory != NULL ? (block_start *)memory - 1 : NULL;
    if (start != NULL && start->from_heap) {
        free(start);
    } else {
        hx_free(cms->context, start);
    }
}

static void *reallocate(cmsContext library, void *memory, cmsUInt32Number size)
{
    void *moved = allocate(library, size);
    if (moved != NULL && memory != NULL) {
        memcpy(moved, memory, HX_MIN(size, ((block_start *)memory - 1)->size));
        release(library, memory);
    }
    return moved;
}

static cmsHPROFILE linear_rec709(cmsContext library)
{
    static const cmsCIExyY white = {0.3127, 0.3290, 1};
    static const cmsCIExyYTRIPLE primaries = {{0.64, 0.33, 1}, {0.30, 0.60, 1}, {0.15, 0.06, 1}};
    cmsToneCurve *line = cmsBuildGamma(library, 1);
    if (line == NULL) {
        return NULL;
    }
    cmsToneCurve *const curves[] = {line, line, line};
    cmsHPROFILE profile = cmsCreateRGBProfileTHR(library, &white, &primaries, curves);
    cmsFreeToneCurve(line);
    return profile;
}

static void create_transforms(hx_cms *cms, hx_cursor profile)
{
    static const cmsUInt32Number layouts[] = {TYPE_RGB_FLT, TYPE_RGBA_FLT};
    cmsHPROFILE from =
        cmsOpenProfileFromMemTHR(cms->library, profile.at, (cmsUInt32Number)profile.left);
    cmsHPROFILE to = linear_rec709(cms->library);
    for (size_t i = 0; from != NULL && to != NULL && i < HX_COUNT(layouts); i++) {
        cms->transforms[i] = cmsCreateTransformTHR(cms->library, from, layouts[i], to, layouts[i],
                                                   INTENT_RELATIVE_COLORIMETRIC, 0);
    }
    if (from != NULL) {
        (void)cmsCloseProfile(from);
    }
    if (to != NULL) {
        (void)cmsCloseProfile(to);
    }
}

hexr_status hx_cms_open(hx_cursor profile, const hexr_context *context, hx_cms **cms,
                        hexr_error *error)
{
    hx_cms *opened = hx_alloc_zero(context, 1, sizeof *opened, error);
    if (opened == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    opened->context = context;
    cmsPluginMemHandler memory = {
        .base = {cmsPluginMagicNumber, 2060, cmsPluginMemHandlerSig, NULL},
        .MallocPtr = allocate,
        .FreePtr = release,
        .ReallocPtr = reallocate};
    opened->library = cmsCreateContext(&memory, opened);
    if (opened->library != NULL) {
        create_transforms(opened, profile);
    }
    const bool out_of_memory = opened->out_of_memory;
    if (out_of_memory || opened->transforms[0] == NULL || opened->transforms[1] == NULL) {
        hx_cms_close(opened);
        return out_of_memory ? HX_FAIL(error, HEXR_ERROR_MEMORY, "out of memory for an ICC profile")
                             : HEXR_OK;
    }
    *cms = opened;
    return HEXR_OK;
}

void hx_cms_close(hx_cms *cms)
{
    if (cms == NULL) {
        return;
    }
    for (size_t i = 0; i < HX_COUNT(cms->transforms); i++) {
        if (cms->transforms[i] != NULL) {
            cmsDeleteTransform(cms->transforms[i]);
        }
    }
    if (cms->library != NULL) {
        cmsDeleteContext(cms->library);
    }
    hx_free(cms->context, cms);
}

void hx_cms_apply(const hx_cms *cms, float *pixels, uint32_t count, uint32_t channels)
{
    cmsDoTransform(cms->transforms[channels == 4], pixels, pixels, count);
}

#else

hexr_status hx_cms_open(hx_cursor profile, const hexr_context *context, hx_cms **cms,
                        hexr_error *error)
{
    (void)profile, (void)context, (void)cms, (void)error;
    return HEXR_OK;
}

void hx_cms_close(hx_cms *cms)
{
    (void)cms;
}

void hx_cms_apply(const hx_cms *cms, float *pixels, uint32_t count, uint32_t channels)
{
    (void)cms, (void)pixels, (void)count, (void)channels;
}

#endif
