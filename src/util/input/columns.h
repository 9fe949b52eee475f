/* The columns that a reader of a table knows, and the names under which people write them. */
#ifndef SRC_UTIL_INPUT_COLUMNS_H
#define SRC_UTIL_INPUT_COLUMNS_H

#include "src/util/input/node.h"

enum cell_kind { CELL_TEXT, CELL_NUMBER, CELL_DEGREES };

/* A list of them ends with one that has no key. */
struct column_kind {
    const char *key;
    enum cell_kind cells;
    const char *aliases; /* between spaces; in lower case, with _ between words. May be NULL. */
    const char *rivals;  /* the same: beside a column of one of these very names, no alias counts */
    const char *unit;    /* of bare numbers, unless the heading has one; may be NULL */
};

struct heading {
    const char *text;
    const struct column_kind *kind; /* NULL for a column of the user's own */
    int distance;                   /* 0 if it is the key itself, or else the place of its alias */
    char unit[24];
};

/* "Height (ft)" and "height_ft" are the column `height`, in feet. */
struct heading heading_read(const char *text, const struct column_kind *kinds);

/*
 * Leaves at most one heading of each kind. A key wins over its aliases. Of text columns the first
 * alias wins; two of a number are an error.
 */
void headings_settle(struct heading *headings, size_t count, struct origin origin,
                     struct error *error);

#endif
