/* Cutting CSV text into cells, in place. */
#ifndef SRC_UTIL_INPUT_CELLS_H
#define SRC_UTIL_INPUT_CELLS_H

#include "src/util/input/node.h"

typedef LIST(char *) cell_list;

struct cell_cursor {
    char *next;
    char separator;
    struct origin origin; /* of the next row */
    struct error *error;
};

/* Adds the cells of one row, up to the last that is not empty, and returns how many. */
size_t cells_cut_row(struct cell_cursor *cursor, cell_list *cells, size_t most);

#endif
