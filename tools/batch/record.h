/* What --update remembers of an output, in .hexr/NAME.record beside it.
 *
 * A record lists the version, the options and the state of both files, and is
 * believed only if it matches to the last byte. Each output has its own, so
 * shards need no lock, and a record that is torn or lost only costs a rerun. */
#ifndef TOOLS_RECORD_H
#define TOOLS_RECORD_H

#include "batch/plan.h"
#include "system/files.h"

typedef enum record_state { RECORD_NONE, RECORD_STALE, RECORD_CURRENT } record_state;

/* `input` is the input's state from before it was read. Under --split one record speaks for
 * all the files of an input, and the empty list gets the layers that it names. */
record_state record_check(const job *each, const settings *chosen, const file_status *input,
                          string_list *layers);

/* Returns false with errno set. */
bool record_store(const job *each, const settings *chosen, const file_status *input,
                  const string_list *layers);

/* Whether --update made this file from another one, and it has not changed since. */
bool record_shows_product(const char *path);

/* Adds the path_identity() of each such file among those of a job's layers. */
void record_list_split_products(const job *each, string_list *identities);

#endif
