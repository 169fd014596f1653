/* The `parse` functions of the option table, each named for its option. */
#ifndef TOOLS_VALUES_H
#define TOOLS_VALUES_H

#include "options/options.h"

/* The list of --format: the usual extensions of the formats that hexr writes. */
choice format_choice(size_t index);

bool parse_background(settings *chosen, const char *value, text *problem);
bool parse_channels(settings *chosen, const char *value, text *problem);
bool parse_colorspace(settings *chosen, const char *value, text *problem);
bool parse_dwa_level(settings *chosen, const char *value, text *problem);
bool parse_frames(settings *chosen, const char *value, text *problem);
bool parse_limit(settings *chosen, const char *value, text *problem);
bool parse_range(settings *chosen, const char *value, text *problem);
bool parse_shard(settings *chosen, const char *value, text *problem);
bool parse_format(settings *chosen, const char *value, text *problem);
bool parse_quality(settings *chosen, const char *value, text *problem);
bool parse_threads(settings *chosen, const char *value, text *problem);
bool parse_tile(settings *chosen, const char *value, text *problem);
bool parse_tolerance(settings *chosen, const char *value, text *problem);

#endif
