/* Reading the values of the options that change an image. They are as option.parse describes. */
#ifndef TOOLS_EDITS_H
#define TOOLS_EDITS_H

#include "options/options.h"

bool parse_size(settings *chosen, const char *value, text *problem);
bool parse_filter(settings *chosen, const char *value, text *problem);
bool parse_crop(settings *chosen, const char *value, text *problem);
bool parse_target_space(settings *chosen, const char *value, text *problem);
bool parse_exposure(settings *chosen, const char *value, text *problem);

choice filter_choice(size_t index);

#endif
