/*
 * Matches the headings that people write to the columns that a reader of a table knows, and finds
 * any unit in them.
 */
#ifndef SRC_UTIL_INPUT_COLUMNS_H
#define SRC_UTIL_INPUT_COLUMNS_H

#include "src/util/input/node.h"
#include "src/util/notes.h"

enum cell_kind { CELL_TEXT, CELL_NUMBER, CELL_DEGREES };

/* This describes one known column. An array of them ends with one that has no key. */
struct column_kind {
    const char *key;
    enum cell_kind cells;
    const char *aliases; /* space-separated, in lower case, with _ between words; may be NULL */
    const char *overridden_by; /* keys that disable less exact headings of this; may be NULL */
    const char *unit; /* the unit of bare numbers, unless the heading has one; may be NULL */

    /*
     * A heading also matches loosely if it is made of one synonym, at most one of the units, and
     * any qualifiers, in any order and with or without gaps. A synonym that is among the units
     * gives the unit too. These lists are written like the aliases, and each may be NULL.
     */
    const char *synonyms, *units, *qualifiers;

    /* If not NULL, bare numbers get a warning that names this, unless the heading is the key. */
    const char *assumed_unit;
};

/* The distance of a loose match is at least this. */
enum { LOOSE_DISTANCE = 100 };

struct heading {
    const char *text;
    const struct column_kind *kind; /* NULL for a column of the user's own */
    int distance;                   /* 0 for the exact key; higher for later aliases and synonyms */
    char unit[24];
    bool has_values, has_bare_numbers; /* among the cells that heading_add_cell() has seen */
};

/* This says which columns to take from a file, and who gets its rows. */
struct row_visitor {
    const struct column_kind *kinds;
    void (*on_row)(void *context, const struct node *row);
    void *context;
    struct notes *notes; /* NULL: no warnings */
    struct error *error;
};

typedef char cell_buffer[132];

/*
 * Matches a heading. For example, "Height (ft)" and "height_ft" are the column `height`, in feet.
 */
struct heading heading_read(const char *text, const struct column_kind *kinds);

/*
 * Leaves at most one heading of each kind. A key wins over its aliases, those over synonyms, and an
 * earlier synonym over a later one. Among text columns the earliest alias wins, while two equally
 * good headings of a numeric column are an error.
 */
void headings_resolve(struct heading *headings, size_t count, struct origin origin,
                      struct error *error);

/*
 * Adds a cell to a row, unless it is empty or its column is unknown. A bare number gets its
 * column's unit. The row borrows `cell` or `buffer`.
 */
void heading_add_cell(struct heading *heading, const char *cell, cell_buffer buffer,
                      struct node *row);

/* Warns of the columns whose values were not used, and of units that were assumed. */
void headings_report(const struct heading *headings, size_t count, const char *path,
                     struct notes *notes);

#endif
