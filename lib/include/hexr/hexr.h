/* All of libhexr. base.h has the rules that every function follows. */
#ifndef HEXR_HEXR_H
#define HEXR_HEXR_H

#include "hexr/attribute.h"
#include "hexr/base.h"
#include "hexr/color.h"
#include "hexr/compare.h"
#include "hexr/convert.h"
#include "hexr/edit.h"
#include "hexr/half.h"
#include "hexr/header.h"
#include "hexr/image.h"
#include "hexr/io.h"
#include "hexr/picture.h"
#include "hexr/reader.h"
#include "hexr/tonemap.h"
#include "hexr/types.h"
#include "hexr/writer.h"

#endif
