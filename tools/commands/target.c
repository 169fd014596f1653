/* What may be written to the output that -o names. */
#include "batch/path.h"
#include "commands/commands.h"
#include "options/options.h"

#include <fcntl.h>
#include <strings.h>
#include <unistd.h>

/* The formats that hexr writes come first, in the order of output_format. */
static const char *const extensions[] = {".exr",  ".hdr", ".pfm", ".png",  ".jpg", ".jpeg", ".tif",
                                         ".tiff", ".tga", ".bmp", ".webp", ".gif", ".avif", ".heic",
                                         ".jxl",  ".dpx", ".dds", ".ktx2", ".ppm", ".psd"};

static size_t find_extension(const char *path)
{
    const char *extension = path_extension(path);
    if (strcasecmp(extension, ".pic") == 0 || strcasecmp(extension, ".rgbe") == 0) {
        return OUTPUT_RADIANCE;
    }
    size_t index = 0;
    while (index < COUNT(extensions) && strcasecmp(extension, extensions[index]) != 0) {
        index++;
    }
    return path_is_folder(path) ? COUNT(extensions) : index;
}

output_format output_format_of(const char *path, output_format usual)
{
    const size_t index = find_extension(path);
    return index <= OUTPUT_PNG ? (output_format)index : usual;
}

static bool is_terminal(const char *path)
{
    if (path_is_standard(path)) {
        return isatty(STDOUT_FILENO);
    }
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISCHR(status.st_mode)) {
        return false;
    }
    const int descriptor = open(path, O_WRONLY | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    const bool terminal = descriptor >= 0 && isatty(descriptor);
    if (descriptor >= 0) {
        (void)close(descriptor);
    }
    return terminal;
}

bool check_target(const settings *chosen, output_format usual)
{
    const command_syntax *syntax = &command_table[chosen->command];
    const char *path = chosen->output;
    if (path == NULL) {
        return complain("no output; usage: hexr %s %s", syntax->name, syntax->operands);
    }
    const size_t index = find_extension(path);
    if (index < COUNT(extensions) && usual == OUTPUT_PNG && index != OUTPUT_PNG) {
        return complain("%s: %s writes only PNG%s", path, syntax->name,
                        index < OUTPUT_PNG ? "; hexr convert writes this format" : "");
    }
    if (index < COUNT(extensions) && usual != OUTPUT_PNG && index >= OUTPUT_PNG) {
        return complain("%s: %s writes .exr, .hdr or .pfm; hexr tonemap writes PNG", path,
                        syntax->name);
    }
    return !is_terminal(path) ||
           complain("will not write an image to a terminal; redirect it, or give -o a file");
}
