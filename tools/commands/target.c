/* What may be written to the output that -o names. */
#include "batch/path.h"
#include "batch/split.h"
#include "commands/commands.h"
#include "options/options.h"

#include <stdlib.h>
#include <string.h>

/* Formats that hexr does not know, and so must not seem to write. */
static const char *const foreign[] = {".webp", ".gif", ".avif", ".heic",
                                      ".jxl",  ".dpx", ".ppm",  ".psd"};

static const hexr_format *format_named_by(const char *path)
{
    return path_is_folder(path) ? NULL : hexr_format_of_path(path_extension(path));
}

static bool makes_previews(const settings *chosen)
{
    return chosen->command != COMMAND_CONVERT;
}

const hexr_format *output_format(const settings *chosen)
{
    const hexr_format *format = format_named_by(chosen->output);
    if (format == NULL) {
        format = chosen->format;
    }
    return format != NULL ? format : hexr_format_of_path(makes_previews(chosen) ? ".png" : ".exr");
}

bool plan_targets(plan *work, const settings *chosen)
{
    const bool unmarked = chosen->split && strstr(chosen->output, LAYER_MARK) == NULL;
    char *extension = format_string("%s.%s", unmarked ? "." LAYER_MARK : "",
                                    output_format(chosen)->extensions[0]);
    const bool planned = plan_outputs(work, chosen, extension);
    free(extension);
    return planned;
}

static bool is_written(const hexr_format *format, bool preview)
{
    return format->output != HEXR_OUTPUT_NONE && (format->output == HEXR_OUTPUT_PREVIEW) == preview;
}

static bool is_foreign(const char *path)
{
    for (size_t i = 0; i < COUNT(foreign); i++) {
        if (strcasecmp(path_extension(path), foreign[i]) == 0) {
            return !path_is_folder(path);
        }
    }
    return false;
}

/* Adds a list such as ".exr, .hdr or .pfm", or the names of the formats of previews. */
static void add_formats(text *out, bool preview)
{
    size_t left = 0;
    for (size_t i = 0; hexr_format_known(i) != NULL; i++) {
        left += is_written(hexr_format_known(i), preview);
    }
    for (size_t i = 0; left > 0; i++) {
        const hexr_format *format = hexr_format_known(i);
        if (is_written(format, preview)) {
            text_add(out, preview ? "" : ".");
            text_add(out, preview ? format->title : format->extensions[0]);
            text_add(out, --left > 1 ? ", " : "");
            text_add(out, left == 1 ? " or " : "");
        }
    }
}

static bool is_terminal(const char *path)
{
    return path_is_standard(path) ? file_is_open_terminal(STANDARD_OUTPUT) : file_is_terminal(path);
}

bool check_target(const settings *chosen)
{
    const bool preview = makes_previews(chosen);
    const command_syntax *syntax = &command_table[chosen->command];
    const char *path = chosen->output;
    if (path == NULL) {
        return complain("no output; usage: hexr %s %s", syntax->name, syntax->operands);
    }
    const hexr_format *format = output_format(chosen);
    if (chosen->format != NULL && chosen->format != format) {
        return complain("%s: its extension contradicts --format %s", path,
                        chosen->format->extensions[0]);
    }
    if (is_foreign(path) || !is_written(format, preview)) {
        text lists = {0};
        add_formats(&lists, preview);
        text_print(&lists, "; hexr %s writes ", preview ? "convert" : "tonemap");
        add_formats(&lists, !preview);
        complain("%s: %s writes %s%s", path, syntax->name, preview ? "only " : "",
                 text_string(&lists));
        text_clear(&lists);
        return false;
    }
    return !is_terminal(path) ||
           complain("will not write an image to a terminal; redirect it, or give -o a file");
}
