/* Showing numbers that are not light. */
#ifndef HX_DATA_VIEW_H
#define HX_DATA_VIEW_H

#include "picture/picture.h"

typedef struct hx_data_view {
    const hexr_picture *picture;
    void (*show)(const struct hx_data_view *self, hx_picture_row row);
    float range[2]; /* both 0 if the view spreads none */
} hx_data_view;

/* Whether the view of this picture depends on the range of its values. */
bool hx_data_view_needs_range(const hexr_picture *picture);

/* Chooses the view for the picture's kind. `found` is from hx_meter_range() if it needs
 * that, and otherwise zero. */
void hx_data_view_init(hx_data_view *self, hexr_picture *picture, const float found[2]);

/* The view that takes any kind of layer from black at one end to white at the other. */
void hx_data_view_spread(hx_data_view *self, const hexr_picture *picture, const float ends[2]);

/* Turns one row into values from 0 to 1. */
static inline void hx_data_view_show(const hx_data_view *self, hx_picture_row row)
{
    self->show(self, row);
}

#endif
