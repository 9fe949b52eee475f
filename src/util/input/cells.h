/*
 * Splits CSV text into cells, in place. Quoted cells may hold separators, doubled quotation marks
 * and line breaks.
 */
#ifndef SRC_UTIL_INPUT_CELLS_H
#define SRC_UTIL_INPUT_CELLS_H

#include "src/util/input/node.h"

typedef LIST(char *) cell_list;

struct cell_cursor {
    char *next;
    char separator;
    struct origin origin; /* where the next row starts */
    struct error *error;
};

/*
 * Appends the cells of one row, up to the last that is not empty, and returns how many. More than
 * `max_cells` is an error.
 */
size_t cells_split_row(struct cell_cursor *cursor, cell_list *cells, size_t max_cells);

#endif
