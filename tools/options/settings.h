/* What a command line asks for. */
#ifndef TOOLS_SETTINGS_H
#define TOOLS_SETTINGS_H

#include "text/text.h"

#include <hexr/formats.h>

typedef enum command_id {
    COMMAND_CONVERT,
    COMMAND_TONEMAP,
    COMMAND_VERIFY,
    COMMAND_DIFF,
    COMMAND_INFO,
    COMMAND_NONE
} command_id;

/* Stands in hexr_convert_options.compression for "--compression keep". */
#define COMPRESSION_KEEP HEXR_COMPRESSION_DEFAULT

typedef struct string_list {
    char **items;
    size_t count;
} string_list;

/* One --attr. Without a type of its own, the value is read anew for each input. */
typedef struct assignment {
    char *name;
    hexr_attribute_type type; /* HEXR_ATTRIBUTE_OPAQUE if it is not known yet */
    const char *value;
} assignment;

typedef struct settings {
    command_id command;
    string_list inputs;
    const char *output;
    const hexr_format *format; /* NULL without --format */
    uint32_t quality;          /* 0 without --quality */
    bool help, version, json, quiet, allow_partial, update, stats, split;
    uint32_t threads;
    hexr_limits limits;
    const char *colorspace, *part, *layer;

    int32_t *frames; /* ascending, each once; NULL without --frames */
    size_t frame_count;
    uint32_t shard, shard_count; /* from 1; both 0 without --shard */

    /* Without the members that the rest of this struct holds. */
    hexr_convert_options convert;
    hexr_edit_options edit;
    hexr_tonemap_options tonemap;
    hexr_ocio_options ocio;
    hexr_display_transform view; /* open if any of those options was given */
    string_list channels;
    assignment *assignments;
    size_t assignment_count;
    double tolerance;

    bool compression_given, filter_given;
    const char *exr_option; /* one that was given and that needs an OpenEXR output */
    text recipe;            /* all options that shape an output, in a canonical order */
} settings;

/* Takes over a string for free(). */
void string_list_add(string_list *list, char *string);
void string_list_clear(string_list *list);

/* Reads a command line, or says what is wrong with it and returns false.
 * Either way, clear the settings afterwards. */
bool settings_parse(settings *chosen, int argc, char **argv);
void settings_clear(settings *chosen);

#endif
