/* Frame patterns: shot.####.exr, shot.%04d.exr, shot.@@@@.exr and shot.$F4.exr. */
#ifndef TOOLS_PATTERN_H
#define TOOLS_PATTERN_H

#include "text/text.h"

typedef struct pattern {
    const char *path;
    size_t start, end; /* of what stands for the number: the last such mark in the file's name */
    int width;         /* as in printf, a minus sign counts */
} pattern;

/* False if the path is not a pattern. The pattern points into the path. */
bool pattern_parse(const char *path, pattern *out);

/* The path of a frame, for free(). */
char *pattern_path(const pattern *frames, int32_t frame);

/* Whether a name in the pattern's folder is one of its frames. */
bool pattern_match(const pattern *frames, const char *name, int32_t *frame);

/* The last number in a file's name, extension aside. */
bool frame_in_name(const char *path, int32_t *frame);

#endif
