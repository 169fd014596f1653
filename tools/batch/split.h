/* The outputs of --split. A job's `output` holds {layer}, and the input decides the rest. */
#ifndef TOOLS_SPLIT_H
#define TOOLS_SPLIT_H

#include "batch/plan.h"

#define LAYER_MARK "{layer}"

/* For free(). */
char *split_path(const char *output, const char *layer);

/* For --update: the layers that an earlier run made of one input are no inputs themselves. */
void split_drop_products(plan *work);

/* Notes the files that a batch reads, so that no layer is written over one. */
void split_protect_inputs(const plan *work);

/* A hexr_layer_sink_fn for a task. It adds the layer to the task's list. */
hexr_status split_sink_for(void *user, const char *name, hexr_sink *sink, hexr_error *error);

/* After a batch that failed: removes the folders that it made for layers that never came. They stay
 * while another process is splitting into the same place. */
void split_remove_empty_folders(void);

#endif
