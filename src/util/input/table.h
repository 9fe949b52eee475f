/* CSV files as people save them. docs/files.md says what that covers. */
#ifndef SRC_UTIL_INPUT_TABLE_H
#define SRC_UTIL_INPUT_TABLE_H

#include "src/util/input/cells.h"
#include "src/util/input/columns.h"

enum { MAX_COLUMNS = 10000, MAX_ROWS = 10000000 };

struct table_row {
    size_t first; /* of its cells */
    int count;    /* up to the last that is not empty */
    int line;
};

struct table {
    const char *path;
    char *text; /* that the rest points into */
    LIST(struct heading) headings;
    LIST(struct table_row) rows;
    cell_list cells;
};

/*
 * The header is the first row that names columns of these kinds. Their numbers come with a decimal
 * point; those of other columns too, if `all_are_numbers`. Needs table_free() even after a failure.
 */
bool table_load(struct table *table, const char *path, const struct column_kind *kinds,
                bool all_are_numbers, struct error *error);
void table_free(struct table *table);

/* Empty where the row has none. */
const char *table_cell(const struct table *table, size_t row, size_t column);

/*
 * Calls `take` for each row until there is an error, with the same kind of map that a scene would
 * hold: the cells of the known columns that are not empty, each with its column's unit. `path` must
 * outlive any origin that `take` keeps.
 */
bool table_read(const char *path, const struct column_kind *kinds,
                void (*take)(void *context, const struct node *row), void *context,
                struct error *error);

#endif
