/*
 * Reads CSV files as people save them, with any common separator, encoding and style of numbers,
 * and with titles above the header. docs/files.md has the details.
 */
#ifndef SRC_UTIL_INPUT_TABLE_H
#define SRC_UTIL_INPUT_TABLE_H

#include "src/util/input/cells.h"
#include "src/util/input/columns.h"

enum { MAX_COLUMNS = 10000, MAX_ROWS = 10000000 };

struct table_row {
    size_t first; /* the index of its first cell */
    int count;    /* its cells, up to the last that is not empty */
    int line;
};

struct table {
    const char *path;
    char *text; /* the file's text, which headings and cells point into */
    LIST(struct heading) headings;
    LIST(struct table_row) rows;
    cell_list cells;
};

/*
 * Loads a table, whose header is the first row that names columns of these kinds. Their numbers are
 * rewritten with a decimal point, and so are those of other columns if `all_are_numbers`. The table
 * needs table_free() even after a failure.
 */
bool table_load(struct table *table, const char *path, const struct column_kind *kinds,
                bool all_are_numbers, struct error *error);

/* Does the same for UTF-8 text that stands for the file `path`. The table takes over the text. */
bool table_parse(struct table *table, const char *path, char *text, const struct column_kind *kinds,
                 bool all_are_numbers, struct error *error);
void table_free(struct table *table);

/* Returns a cell's text, which is empty beyond the end of its row. */
const char *table_cell(const struct table *table, size_t row, size_t column);

/*
 * Calls the reader for each row until there is an error. A row is the same kind of map that a scene
 * would hold: the cells of the known columns that are not empty, each with its column's unit.
 * The table's path must outlive any origin that the reader keeps.
 */
bool table_visit(struct table *table, const struct row_visitor *reader);

/* Loads a table and visits its rows, with no warnings. */
bool table_read(const char *path, const struct column_kind *kinds,
                void (*on_row)(void *context, const struct node *row), void *context,
                struct error *error);

#endif
