/* Reading the values of the options that change an image. */
#include "options/edits.h"

#include "options/scan.h"
#include "options/values.h"

#include <string.h>

enum { LONGEST_SIDE = 1 << 24, FARTHEST = (1 << 30) - 1, MOST_STOPS = 100, MOST_PERCENT = 1000000 };

static bool scan_times(const char **at)
{
    return scan_char(at, 'x') || scan_char(at, 'X') || scan_char(at, ',');
}

static bool read_size(const char *value, hexr_edit_options *edit)
{
    const char *rest = value;
    double percent = 0;
    if (scan_real(&rest, &percent) && scan_char(&rest, '%')) {
        edit->scale = percent <= MOST_PERCENT ? (float)(percent / 100) : 0;
        return *rest == '\0' && edit->scale > 0;
    }
    int64_t width = 0;
    int64_t height = 0;
    if (!scan_integer(&value, 1, LONGEST_SIDE, &width) ||
        (*value != '\0' &&
         !(scan_times(&value) && parse_integer(value, 1, LONGEST_SIDE, &height)))) {
        return false;
    }
    *(height > 0 ? &edit->width : &edit->size) = (uint32_t)width;
    edit->height = (uint32_t)height;
    return true;
}

bool parse_size(settings *chosen, const char *value, text *problem)
{
    hexr_edit_options *edit = &chosen->edit;
    edit->size = edit->width = edit->height = 0;
    edit->scale = 0;
    if (!read_size(value, edit)) {
        text_print(problem,
                   "expected a whole number from 1 to %d, a size such as 640x360, or a "
                   "share such as 50%%",
                   LONGEST_SIDE);
        return false;
    }
    chosen->tonemap.size = edit->size;
    chosen->tonemap.width = edit->width;
    chosen->tonemap.height = edit->height;
    chosen->tonemap.scale = edit->scale;
    return true;
}

choice filter_choice(size_t index)
{
    return (choice){hexr_filter_name((hexr_filter)index), (uint32_t)index};
}

bool parse_filter(settings *chosen, const char *value, text *problem)
{
    const option *entry = option_named("filter");
    const bool known = parse_choice(entry, value, &chosen->edit.filter, problem);
    chosen->tonemap.filter = chosen->edit.filter;
    chosen->filter_given = value != entry->usual;
    return known;
}

/* X,Y,W,H, or WxH+X+Y as other tools have it. */
static bool read_box(const char *value, hexr_box *box)
{
    const bool size_first = strpbrk(value, "xX") != NULL;
    int64_t numbers[4] = {0};
    for (size_t i = 0; i < 4; i++) {
        const bool parted =
            i == 0 || (size_first ? i > 1 ? *value == '+' || *value == '-' : scan_times(&value)
                                  : scan_char(&value, ','));
        const size_t place = size_first ? (i + 2) % 4 : i;
        if (!parted ||
            !scan_integer(&value, place < 2 ? -FARTHEST : 1, FARTHEST, &numbers[place])) {
            return false;
        }
    }
    *box = (hexr_box){(int32_t)numbers[0], (int32_t)numbers[1], (uint32_t)numbers[2],
                      (uint32_t)numbers[3]};
    return *value == '\0';
}

bool parse_crop(settings *chosen, const char *value, text *problem)
{
    chosen->edit.crop = strcasecmp(value, "auto") == 0      ? HEXR_CROP_AUTO
                        : strcasecmp(value, "display") == 0 ? HEXR_CROP_DISPLAY
                                                            : HEXR_CROP_BOX;
    if (chosen->edit.crop == HEXR_CROP_BOX && !read_box(value, &chosen->edit.box)) {
        text_add(problem, "expected auto, display, or a corner and a size such as 100,50,640,360");
        return false;
    }
    return true;
}

bool parse_target_space(settings *chosen, const char *value, text *problem)
{
    hexr_color_space space;
    hexr_error error;
    if (hexr_color_space_find(value, &space, &error) != HEXR_OK) {
        text_add(problem, error.message);
        return false;
    }
    if (space.data) {
        text_add(problem, "colours cannot be converted to that; --colorspace data says that the "
                          "input has none");
    }
    chosen->edit.color_space = value;
    return !space.data;
}

bool parse_exposure(settings *chosen, const char *value, text *problem)
{
    const bool meters = chosen->command == COMMAND_TONEMAP;
    double stops = 0;
    chosen->tonemap.auto_exposure = meters && strcasecmp(value, "auto") == 0;
    if (!chosen->tonemap.auto_exposure &&
        (!parse_real(value, &stops) || stops < -MOST_STOPS || stops > MOST_STOPS)) {
        text_print(problem, "expected %sstops from -100 to 100, such as -1.5",
                   meters ? "auto, or " : "");
        return false;
    }
    chosen->tonemap.exposure = chosen->edit.exposure = (float)stops;
    return true;
}
