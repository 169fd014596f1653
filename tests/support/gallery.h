/* Tiny files of every layout and compression. */
#ifndef GALLERY_H
#define GALLERY_H

#include "support/model.h"

/* Returns the name of the file, or NULL past the end. */
const char *gallery_model(size_t index, model *file);

#endif
