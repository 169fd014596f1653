/* Tiny files of every layout and compression. */
#include "support/gallery.h"

#define MIXED "A:h B:h G:h R:h Z:f id:u"
#define DEEP "A:h R:h Z:f ZBack:f"
#define WINDOW .data_window = {-2, -4, 18, 20}, .display_window = {0, 0, 16, 16}

static const struct {
    const char *name;
    hexr_layout layout;
    const char *channels;
} entries[] = {
    {"none", {WINDOW, .compression = HEXR_COMPRESSION_NONE}, "Y:h"},
    {"rle", {WINDOW, .compression = HEXR_COMPRESSION_RLE}, "Y:h Z:f"},
    {"zips", {WINDOW, .compression = HEXR_COMPRESSION_ZIPS}, "B:h G:h R:h"},
    {"zip", {WINDOW, .compression = HEXR_COMPRESSION_ZIP}, MIXED},
    {"piz", {WINDOW, .compression = HEXR_COMPRESSION_PIZ}, MIXED},
    {"pxr24", {WINDOW, .compression = HEXR_COMPRESSION_PXR24}, "Y:h Z:f id:u"},
    {"b44", {WINDOW, .compression = HEXR_COMPRESSION_B44}, "A:hl Y:h"},
    {"b44a", {WINDOW, .compression = HEXR_COMPRESSION_B44A}, "A:hl Y:h"},
    {"dwaa", {WINDOW, .compression = HEXR_COMPRESSION_DWAA}, MIXED},
    {"dwab", {WINDOW, .compression = HEXR_COMPRESSION_DWAB}, "B:f G:f R:f Y:hl"},
    {"decreasing", {WINDOW, .line_order = HEXR_LINES_DECREASING}, "Y:h"},
    {"chroma", {WINDOW}, "BY:h2x2l RY:h2x2l Y:h"},
    {"tiles",
     {WINDOW, .tiling = {8, 8, HEXR_LEVELS_ONE, false}, .line_order = HEXR_LINES_RANDOM},
     "Y:h"},
    {"mipmap", {WINDOW, .tiling = {16, 12, HEXR_LEVELS_MIPMAP, false}}, "A:h Y:h"},
    {"ripmap", {WINDOW, .tiling = {32, 32, HEXR_LEVELS_RIPMAP, true}}, "Y:h"},
    {"deep_scanlines",
     {.data_window = {1, 1, 9, 5}, .compression = HEXR_COMPRESSION_NONE, .deep = true},
     DEEP},
    {"deep_tiles",
     {.data_window = {1, 1, 9, 7}, .tiling = {6, 6, HEXR_LEVELS_MIPMAP, false}, .deep = true},
     DEEP},
#if HAVE_ZSTD
    {"zstd", {.data_window = {-2, -4, 64, 4}, .compression = HEXR_COMPRESSION_ZSTD}, MIXED},
    {"deep_zstd",
     {.data_window = {1, 1, 17, 9},
      .tiling = {16, 8, HEXR_LEVELS_ONE, false},
      .compression = HEXR_COMPRESSION_ZSTD,
      .deep = true},
     "A:h Z:f"},
#endif
    {"htj2k32", {WINDOW, .compression = HEXR_COMPRESSION_HTJ2K32}, MIXED},
    {"htj2k256", {WINDOW, .compression = HEXR_COMPRESSION_HTJ2K256}, "BY:h2x2l RY:h2x2l Y:h"},
    {"htj2k_mipmap",
     {WINDOW, .tiling = {16, 16, HEXR_LEVELS_MIPMAP, false},
      .compression = HEXR_COMPRESSION_HTJ2K256},
     "B:f G:f R:f"},
    {"lj2k",
     {.data_window = {-2, -4, 40, 30}, .compression = HEXR_COMPRESSION_LJ2K},
     "A:h B:h G:h R:h"},
};

enum { ENTRIES = sizeof entries / sizeof entries[0] };

const char *gallery_model(size_t index, model *file)
{
    *file = (model){0};
    if (index < ENTRIES) {
        model_generate(file, "", entries[index].layout, entries[index].channels, MODEL_SMOOTH,
                       index);
        return entries[index].name;
    }
    if (index > ENTRIES) {
        return NULL;
    }
    hexr_layout layout = {.data_window = {0, 0, 6, 5}};
    model_generate(file, "beauty", layout, "B:h G:h R:h", MODEL_SPECIAL, 1);
    layout.tiling = (hexr_tiling){.width = 4, .height = 4};
    model_generate(file, "passes", layout, "N.X:h N.Y:h N.Z:h depth.Z:f", MODEL_SMOOTH, 2);
    layout = (hexr_layout){
        .data_window = {0, 0, 6, 5}, .compression = HEXR_COMPRESSION_RLE, .deep = true};
    model_generate(file, "volume", layout, "A:h Z:f", MODEL_FLAT, 3);
    return "deep_and_flat_parts";
}
