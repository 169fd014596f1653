/* Attributes from --attr: choosing their types and reading their values. */
#ifndef TOOLS_ATTRIBUTE_H
#define TOOLS_ATTRIBUTE_H

#include "options/settings.h"

typedef enum number_kind { NUMBERS_NONE, NUMBERS_INT, NUMBERS_FLOAT, NUMBERS_DOUBLE } number_kind;

/* How a type that is only a fixed run of numbers fills hexr_attribute.value. */
typedef struct number_shape {
    number_kind kind;
    uint32_t count;
    uint32_t group; /* so many belong together: a point, or a row of a matrix */
} number_shape;

/* All zero for the other types. */
number_shape attribute_shape(hexr_attribute_type type);

/* The words for the codes of a type that is a single byte, ending in NULL; else NULL. */
const char *const *attribute_code_words(hexr_attribute_type type);

/* The `parse` function of --attr. */
bool parse_assignment(settings *chosen, const char *value, text *problem);

typedef struct typed_attribute {
    hexr_attribute attribute;
    void *storage; /* what a vector points to, for free() */
} typed_attribute;

/* Reads a value as the assignment's own type, else as the type of the input's
 * attribute of that name, else as what it looks like. */
bool assignment_resolve(const assignment *given, const hexr_reader *input, typed_attribute *out,
                        text *problem);

#endif
