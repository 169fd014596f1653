/* Giving a replacement the owner, access rights and extended attributes of the file it replaces.
 * POSIX only. */
#ifndef HX_ACCESS_H
#define HX_ACCESS_H

#include "base/context.h"

#include <sys/stat.h>

/* `descriptor` is a new file that only its owner may use, and `old` the state of `path`. What
 * cannot be kept never leaves anyone with more access than before. Fails only for lack of memory.
 */
hexr_status hx_keep_access(int descriptor, const char *path, const struct stat *old,
                           const hexr_context *context, hexr_error *error);

#endif
