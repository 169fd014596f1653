/* Showing numbers that are not light. */
#ifndef HX_DATA_VIEW_H
#define HX_DATA_VIEW_H

#include "image/view.h"

typedef struct hx_data_view {
    const hexr_picture *picture;
    void (*show)(const struct hx_data_view *self, hx_planes band, size_t row);
    float range[2]; /* both 0 if the view spreads none */
} hx_data_view;

/* Chooses the view for the picture's kind, and meters the picture if that needs it. */
hexr_status hx_data_view_init(hx_data_view *self, const hx_view *view, hexr_error *error);

/* Turns one row into values from 0 to 1. */
static inline void hx_data_view_show(const hx_data_view *self, hx_planes band, size_t row)
{
    self->show(self, band, row);
}

#endif
