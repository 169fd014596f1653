/* Text in aligned columns. */
#include "text/table.h"

#include <stdlib.h>
#include <string.h>

/* A cell past WIDEST pushes its own row out of line, instead of widening every row. */
enum { GUTTER = 2, WIDEST = 48 };

text *table_cell(table *grid)
{
    grid->cells = make_room(grid->cells, grid->count, sizeof *grid->cells);
    grid->cells[grid->count] = (text){0};
    return &grid->cells[grid->count++];
}

void table_heading(table *grid, const char *titles)
{
    while (*titles != '\0') {
        const size_t length = strcspn(titles, "|");
        text_add_span(table_cell(grid), titles, length);
        titles += length + (titles[length] == '|');
    }
}

static size_t width_of(const text *cell)
{
    size_t characters = 0;
    for (size_t i = 0; i < cell->length; i++) {
        characters += (uint8_t)cell->data[i] >> 6 != 2;
    }
    return characters;
}

void table_finish(table *grid, text *out, size_t indent)
{
    const size_t columns = strlen(grid->columns);
    size_t *widths = allocate(columns, sizeof *widths);
    for (size_t i = 0; i < grid->count; i++) {
        const size_t width = width_of(&grid->cells[i]);
        if (width > widths[i % columns] && width <= WIDEST) {
            widths[i % columns] = width;
        }
    }
    /* Spaces are owed until something follows them, so that no line ends in any. */
    size_t owed = indent;
    for (size_t i = 0; i < grid->count; i++) {
        const size_t column = i % columns;
        const size_t width = width_of(&grid->cells[i]);
        const size_t slack = widths[column] > width ? widths[column] - width : 0;
        const size_t before = grid->columns[column] == 'r' ? slack : 0;
        owed += before;
        if (width > 0) {
            text_print(out, "%*s%s", (int)owed, "", grid->cells[i].data);
            owed = 0;
        }
        owed += slack - before + GUTTER;
        if (column + 1 == columns) {
            text_add(out, "\n");
            owed = indent;
        }
        text_clear(&grid->cells[i]);
    }
    free(widths);
    free(grid->cells);
    *grid = (table){.columns = grid->columns};
}
