/* Text in aligned columns. */
#ifndef TOOLS_TABLE_H
#define TOOLS_TABLE_H

#include "text/text.h"

typedef struct table {
    const char *columns; /* a letter for each: 'l' aligns left and 'r' right */
    text *cells;
    size_t count;
} table;

/* Starts the next cell, row by row. The pointer lasts until the next call. */
text *table_cell(table *grid);

/* Fills cells from words between bars, such as "name|type". */
void table_heading(table *grid, const char *titles);

/* Writes the rows, each indented by so many spaces, and empties the table. */
void table_finish(table *grid, text *out, size_t indent);

#endif
