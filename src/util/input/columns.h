/*
 * Matches the headings that people write to the columns that a reader of a table knows, and finds
 * any unit in them.
 */
#ifndef SRC_UTIL_INPUT_COLUMNS_H
#define SRC_UTIL_INPUT_COLUMNS_H

#include "src/util/input/node.h"

enum cell_kind { CELL_TEXT, CELL_NUMBER, CELL_DEGREES };

/* This describes one known column. An array of them ends with one that has no key. */
struct column_kind {
    const char *key;
    enum cell_kind cells;
    const char *aliases; /* space-separated, in lower case, with _ between words; may be NULL */
    const char *overridden_by; /* keys whose exact presence disables the aliases; may be NULL */
    const char *unit; /* the unit of bare numbers, unless the heading has one; may be NULL */
};

struct heading {
    const char *text;
    const struct column_kind *kind; /* NULL for a column of the user's own */
    int distance;                   /* 0 for the exact key; higher for later aliases */
    char unit[24];
};

/*
 * Matches a heading. For example, "Height (ft)" and "height_ft" are the column `height`, in feet.
 */
struct heading heading_read(const char *text, const struct column_kind *kinds);

/*
 * Leaves at most one heading of each kind. A key wins over its aliases. Among text columns the
 * earliest alias wins, while two aliases of a numeric column are an error.
 */
void headings_resolve(struct heading *headings, size_t count, struct origin origin,
                      struct error *error);

#endif
