/* Changing an image on its way through a conversion. */
#ifndef HEXR_EDIT_H
#define HEXR_EDIT_H

#include "hexr/types.h"

#ifdef __cplusplus
extern "C" {
#endif

/* How pixels are weighed when an image changes its size. */
typedef enum hexr_filter {
    /* The mean of the area that a pixel covers, and a linear blend when enlarging. */
    HEXR_FILTER_AREA = 0,
    HEXR_FILTER_NEAREST = 1,
    HEXR_FILTER_TRIANGLE = 2, /* softer, with less aliasing */
    /* These are sharper and sharper, and ring more and more: beside a sun they go negative. */
    HEXR_FILTER_MITCHELL = 3,
    HEXR_FILTER_CATMULL_ROM = 4,
    HEXR_FILTER_LANCZOS = 5 /* of three lobes */
} hexr_filter;

/* Such as "area". NULL for an unknown value, so that counting up from 0 lists them all. */
HEXR_API const char *hexr_filter_name(hexr_filter filter);

#ifdef __cplusplus
}
#endif
#endif
