/* Finding the layer that a person means. */
#ifndef HX_LAYER_CHOICE_H
#define HX_LAYER_CHOICE_H

#include "hexr/picture.h"

/* Some or all of a reader's layers. */
typedef struct hx_layer_list {
    hexr_layer *items; /* for hx_free() */
    size_t count;      /* at least 1 */
} hx_layer_list;

/* The layers of the named part, or of all parts if `part` is NULL. */
hexr_status hx_list_layers(const hexr_reader *reader, const char *part, hx_layer_list *list,
                           hexr_error *error);

/* The layer that `name` stands for as in hexr_picture_options, or the beauty layer for NULL. */
hexr_status hx_choose_layer(const hexr_reader *reader, hx_layer_list list, const char *name,
                            hexr_layer *layer, hexr_error *error);

#endif
