/* The subcommands and options. */
#include "options/options.h"

#include "options/attribute.h"
#include "options/compression.h"
#include "options/edits.h"
#include "options/values.h"

#include <string.h>

const command_syntax command_table[COMMAND_NONE] = {
    [COMMAND_CONVERT] =
        {"convert", "IN... -o OUT",
         "pack images as OpenEXR, or by OUT's extension as .ktx2, .dds, .hdr or .pfm",
         "shot.####.exr -o packed/ --update"},
    [COMMAND_TONEMAP] = {"tonemap", "IN... -o OUT", "make PNG or JPEG previews",
                         "render.exr -o preview.png --exposure auto --size 1024"},
    [COMMAND_VERIFY] = {"verify", "IN...", "pack as convert would, read back, and report the error",
                        "render.exr --compression dwaa"},
    [COMMAND_DIFF] = {"diff", "A B", "compare two images",
                      "before.exr after.exr --tolerance 0.001 -o heat.png"},
    [COMMAND_INFO] = {"info", "IN...", "show parts, layers, channels and attributes",
                      "render.exr --stats"},
};

enum {
    CONVERT = 1 << COMMAND_CONVERT,
    TONEMAP = 1 << COMMAND_TONEMAP,
    VERIFY = 1 << COMMAND_VERIFY,
    DIFF = 1 << COMMAND_DIFF,
    INFO = 1 << COMMAND_INFO,
    BATCHES = CONVERT | TONEMAP | VERIFY | INFO,
    ALL = BATCHES | DIFF | 1 << COMMAND_NONE,
    PACKING = CONVERT | VERIFY | SHAPES_OUTPUT,
    VIEWING = TONEMAP | SHAPES_OUTPUT
};

#define FIELD(member) .field = offsetof(settings, member)
#define CHOICES(...)                                                                               \
    .choices = (const choice[])                                                                    \
    {                                                                                              \
        __VA_ARGS__,                                                                               \
        {                                                                                          \
            NULL, 0                                                                                \
        }                                                                                          \
    }

/* clang-format off */
const option option_table[] = {
    {"output", CONVERT | TONEMAP | DIFF,
     "where to write; for diff, a heat map",
     .letter = 'o', .argument = "OUT", FIELD(output)},
    {"format", CONVERT | TONEMAP | SHAPES_OUTPUT,
     "what to write where OUT has no extension, as a folder has none",
     .list = format_choice, .parse = parse_format},

    {"type", PACKING,
     "how samples are stored; auto spares depth, motion and IDs from half",
     CHOICES({"auto", HEXR_TYPES_AUTO}, {"half", HEXR_TYPES_HALF}, {"float", HEXR_TYPES_FLOAT},
             {"keep", HEXR_TYPES_KEEP}),
     .usual = "auto", FIELD(convert.types)},
    {"compression", PACKING | NEEDS_EXR,
     "how chunks are packed",
     .list = compression_choice, .explain = explain_compression, .parse = parse_compression,
     .usual = "zip"},
    {"effort", PACKING | NEEDS_EXR,
     "trade time for size; it never changes pixels",
     CHOICES({"fast", HEXR_EFFORT_FAST}, {"default", HEXR_EFFORT_DEFAULT},
             {"small", HEXR_EFFORT_SMALL}),
     .usual = "default", FIELD(convert.effort)},
    {"dwa-level", PACKING | NEEDS_EXR,
     "larger is smaller and worse (default: the input's, else 45)",
     .argument = "N", .parse = parse_dwa_level},
    {"quality", PACKING | VIEWING | NEEDS_EXR,
     "larger is larger and better: of lj2k, up to 150 (default: the input's, else 110), "
     "or of a JPEG, up to 100 (default: 90)",
     .argument = "N", .parse = parse_quality},
    {"overflow", PACKING | NEEDS_EXR,
     "what becomes of values too large for half",
     CHOICES({"clamp", HEXR_OVERFLOW_CLAMP}, {"inf", HEXR_OVERFLOW_INFINITY},
             {"float", HEXR_OVERFLOW_FLOAT}, {"error", HEXR_OVERFLOW_ERROR}),
     .usual = "clamp", FIELD(convert.overflow)},
    {"round", PACKING | NEEDS_EXR,
     "how float becomes half",
     CHOICES({"nearest", HEXR_ROUND_NEAREST}, {"zero", HEXR_ROUND_ZERO}),
     .usual = "nearest", FIELD(convert.rounding)},

    {"fix-nonfinite", PACKING,
     "fill NaN and infinity from their neighbours",
     FIELD(edit.fix_nonfinite)},
    {"crop", PACKING,
     "keep a box, the display window, or what is not empty",
     .argument = "X,Y,W,H|display|auto", .parse = parse_crop},
    {"to-colorspace", PACKING,
     "convert colours to this space, such as acescg, and tag them so",
     .argument = "ID", .parse = parse_target_space},
    {"exposure", PACKING | VIEWING,
     "brighten or darken; only tonemap takes auto",
     .argument = "STOPS|auto", .usual = "0", .parse = parse_exposure},
    {"envmap", PACKING,
     "make an environment map; --size is then a face's side, or the width",
     CHOICES({"cube", HEXR_ENVMAP_CUBE}, {"latlong", HEXR_ENVMAP_LATLONG}), FIELD(edit.envmap)},
    {"size", PACKING | VIEWING,
     "shrink until no side is longer than N, or scale to a size or by a share",
     .argument = "N|WxH|P%", .parse = parse_size},
    {"filter", PACKING | VIEWING,
     "for --size and levels; the last three are sharper, and ring around a sun",
     .list = filter_choice, .parse = parse_filter, .usual = "area"},

    {"curve", VIEWING,
     "the tone curve",
     CHOICES({"neutral", HEXR_CURVE_NEUTRAL}, {"clamp", HEXR_CURVE_CLAMP},
             {"reinhard", HEXR_CURVE_REINHARD}, {"aces", HEXR_CURVE_ACES},
             {"agx", HEXR_CURVE_AGX}, {"false-color", HEXR_CURVE_FALSE_COLOR}),
     .usual = "neutral", FIELD(tonemap.curve)},
    {"view", VIEWING,
     "an OpenColorIO view, in place of the curve",
     .argument = "V", FIELD(ocio.view)},
    {"display", VIEWING,
     "the OpenColorIO display (default: the config's)",
     .argument = "D", FIELD(ocio.display)},
    {"ocio", VIEWING,
     "the OpenColorIO config (default: $OCIO)",
     .argument = "CONFIG", FIELD(ocio.config)},
    {"range", VIEWING,
     "show any layer as data, from black at LOW to white at HIGH",
     .argument = "auto|LOW,HIGH", .parse = parse_range},
    {"alpha", VIEWING,
     "auto keeps it, unless it is zero all over",
     CHOICES({"auto", HEXR_ALPHA_AUTO}, {"keep", HEXR_ALPHA_KEEP}, {"ignore", HEXR_ALPHA_IGNORE}),
     .usual = "auto", FIELD(tonemap.alpha)},
    {"depth", VIEWING,
     "bits per sample (default: 8, or 16 with --hdr)",
     CHOICES({"8", 8}, {"16", 16}), FIELD(tonemap.depth)},
    {"hdr", VIEWING,
     "keep the highlights, as 16-bit Rec.2020 PQ",
     FIELD(tonemap.hdr)},
    {"dither", VIEWING,
     "add fine noise against banding",
     FIELD(tonemap.dither)},
    {"background", VIEWING,
     "composite over white, #rrggbb, R,G,B from 0 to 1, or the like",
     .argument = "COLOR|checker", .parse = parse_background},
    {"window", VIEWING,
     "which rectangle to show",
     CHOICES({"display", HEXR_WINDOW_DISPLAY}, {"data", HEXR_WINDOW_DATA}),
     .usual = "display", FIELD(tonemap.window)},

    {"part", PACKING | VIEWING,
     "only this part, by name or by index from 0",
     .argument = "P", FIELD(part)},
    {"layer", PACKING | VIEWING,
     "only this layer; hexr info lists them",
     .argument = "L", FIELD(layer)},
    {"all-layers", VIEWING,
     "one labelled contact sheet of every layer",
     FIELD(tonemap.all_layers)},
    {"channels", PACKING | NEEDS_EXR | REPEATS,
     "only these channels",
     .argument = "A,B", .parse = parse_channels},
    {"tile", PACKING | NEEDS_EXR,
     "store tiles of N by N pixels",
     .argument = "N", .parse = parse_tile},
    {"mipmap", PACKING | NEEDS_EXR,
     "add levels, filtered in linear light",
     FIELD(convert.mipmap)},
    {"scanlines", PACKING | NEEDS_EXR,
     "store no tiles, and only the first level",
     FIELD(convert.scanlines)},
    {"split", CONVERT | SHAPES_OUTPUT | NEEDS_EXR,
     "write each layer as a plain file; OUT is a folder, or holds {layer}",
     FIELD(split)},
    {"flatten", PACKING,
     "composite deep pixels into flat ones",
     FIELD(convert.flatten)},
    {"attr", PACKING | NEEDS_EXR | REPEATS,
     "set an attribute; NAME:TYPE=VALUE gives its type",
     .argument = "NAME=VALUE", .parse = parse_assignment},
    {"verify", CONVERT | SHAPES_OUTPUT | NEEDS_EXR,
     "read each file back and check it before it is put in place",
     FIELD(convert.verify)},

    {"tolerance", PACKING | DIFF | NEEDS_EXR,
     "the largest error that passes; for convert it implies --verify",
     .argument = "T", .parse = parse_tolerance},
    {"stats", INFO,
     "add each channel's range and its NaN and infinity counts",
     FIELD(stats)},

    {"frames", BATCHES,
     "the frames of a pattern, such as 1-240 or 1-99x2,120",
     .argument = "RANGES", .parse = parse_frames},
    {"update", CONVERT | TONEMAP,
     "skip outputs that are up to date",
     FIELD(update)},
    {"shard", BATCHES,
     "do the Kth of N shares of the job, from 1",
     .argument = "K/N", .parse = parse_shard},

    {"colorspace", ALL | SHAPES_OUTPUT,
     "what the input is, such as acescg, or data for a normal map",
     .argument = "ID", .parse = parse_colorspace},
    {"allow-partial", ALL | SHAPES_OUTPUT,
     "read what an interrupted file lacks as zero",
     FIELD(allow_partial)},
    {"limit", ALL | REPEATS,
     "change a limit on inputs, such as memory=32G",
     .argument = "NAME=VALUE", .parse = parse_limit},
    {"threads", ALL,
     "how many to use (default: the cores this process may use)",
     .argument = "N", .parse = parse_threads},
    {"json", ALL,
     "print one JSON object per file",
     FIELD(json)},
    {"quiet", ALL,
     "print only warnings and errors",
     .letter = 'q', FIELD(quiet)},
    {"help", ALL,
     "print this help",
     .letter = 'h', FIELD(help)},
    {"version", ALL,
     "print the version and the instruction set in use",
     FIELD(version)},
    {0},
};
/* clang-format on */

const option *option_named(const char *name)
{
    for (const option *entry = option_table; entry->name != NULL; entry++) {
        if (strcmp(entry->name, name) == 0) {
            return entry;
        }
    }
    return NULL;
}

choice option_choice(const option *entry, size_t index)
{
    if (entry->list != NULL) {
        return entry->list(index);
    }
    return entry->choices != NULL ? entry->choices[index] : (choice){0};
}

void option_describe_value(const option *entry, text *out)
{
    if (entry->argument != NULL) {
        text_add(out, entry->argument);
    }
    for (size_t i = 0; option_choice(entry, i).word != NULL; i++) {
        text_print(out, "%s%s", i == 0 ? "" : "|", option_choice(entry, i).word);
    }
}
