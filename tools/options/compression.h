/* What the command says of compressions, all of it from the library's table. */
#ifndef TOOLS_COMPRESSION_H
#define TOOLS_COMPRESSION_H

#include "options/options.h"

/* The list, the help and the parser of --compression. */
choice compression_choice(size_t index);
void explain_compression(text *out);
bool parse_compression(settings *chosen, const char *value, text *problem);

/* For a value such as "dwaa:90", the name of the option that takes the number; else NULL. */
const char *compression_suffix_option(const char *value);

/* Warns if a setting was given that the chosen compression does not take. */
void warn_if_ignored(const settings *chosen, hexr_loss_setting given);

#endif
