/* Layers that pass for colour, and so become half, but show signs of being data. */
#ifndef HX_SUSPECTS_H
#define HX_SUSPECTS_H

#include "convert/plan.h"

/* Gives the parts their suspects, once the types are final. */
hexr_status hx_find_suspects(hx_plan *plan, hexr_error *error);

/* Measures what half does to the part's suspects in a band, and clears those it shows innocent. */
void hx_watch_suspects(const hx_plan *plan, const hx_part_plan *part, const hx_band *band);

/* Warns of the one in the part that came off worst, if half has changed any. */
void hx_warn_of_suspects(const hx_plan *plan, const hx_part_plan *part);

#endif
