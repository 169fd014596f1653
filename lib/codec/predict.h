/* What the lossy compressions that have no setting make of a sample, for verification. */
#ifndef HX_PREDICT_H
#define HX_PREDICT_H

#include "codec/codec.h"

hx_predict_fn hx_predict_pxr24, hx_predict_b44;

#endif
