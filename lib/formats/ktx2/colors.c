/* The numbers that a KTX2 file's descriptor has for primaries and transfers. */
#include "formats/ktx2/ktx2.h"

/* By the linear space that has them. Linear values without primaries are data, as in glTF. */
static const char *const primaries[] = {[0] = "data",
                                        [1] = "lin_rec709_scene",
                                        [4] = "lin_rec2020_scene",
                                        [5] = "lin_ciexyzd65_scene",
                                        [6] = "lin_ap0_scene",
                                        [7] = "lin_ap1_scene",
                                        [10] = "lin_p3d65_scene",
                                        [11] = "lin_adobergb_scene"};

static const struct {
    uint8_t number;
    hexr_transfer transfer;
} transfers[] = {{HX_KTX2_LINEAR, HEXR_TRANSFER_LINEAR},
                 {0, HEXR_TRANSFER_LINEAR},
                 {2, HEXR_TRANSFER_SRGB},
                 {7, HEXR_TRANSFER_GAMMA_24},
                 {10, HEXR_TRANSFER_PQ},
                 {12, HEXR_TRANSFER_GAMMA_26},
                 {16, HEXR_TRANSFER_ACESCC},
                 {17, HEXR_TRANSFER_ACESCCT},
                 {18, HEXR_TRANSFER_ADOBE_RGB}};

bool hx_ktx2_find_space(hx_ktx2_colors colors, hexr_color_space *space)
{
    size_t row = 0;
    while (row < HX_COUNT(transfers) && transfers[row].number != colors.transfer) {
        row++;
    }
    const hexr_transfer transfer = transfers[row % HX_COUNT(transfers)].transfer;
    const char *id = colors.primaries < HX_COUNT(primaries) ? primaries[colors.primaries] : NULL;
    const bool usual = id == NULL || (colors.primaries == 0 && transfer != HEXR_TRANSFER_LINEAR);
    (void)hexr_color_space_find(usual ? primaries[1] : id, space, NULL);
    space->transfer = transfer;
    return id != NULL && row < HX_COUNT(transfers);
}

bool hx_ktx2_number_space(const hexr_color_space *space, hx_ktx2_colors *colors)
{
    const hexr_color_space linear = {.chromaticities = space->chromaticities, .data = space->data};
    const char *id = hexr_color_space_id(&linear);
    *colors = (hx_ktx2_colors){0};
    bool named = false;
    for (size_t i = 0; id != NULL && i < HX_COUNT(primaries); i++) {
        if (primaries[i] != NULL && strcmp(primaries[i], id) == 0) {
            colors->primaries = (uint8_t)i;
            named = true;
        }
    }
    for (size_t i = 0; i < HX_COUNT(transfers); i++) {
        if (transfers[i].transfer == space->transfer) {
            colors->transfer = transfers[i].number;
            return named;
        }
    }
    return false;
}
