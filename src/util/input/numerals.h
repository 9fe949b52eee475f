/* Numbers as spreadsheets write them: with a decimal comma, or with their thousands set apart. */
#ifndef SRC_UTIL_INPUT_NUMERALS_H
#define SRC_UTIL_INPUT_NUMERALS_H

#include <stdbool.h>
#include <stddef.h>

/* What the numbers of one file show of their decimal sign. */
struct decimal_signs {
    bool comma, point;
    bool leans_to_comma; /* where they show neither */
};

/* "1,5" shows a comma, but "1,500" shows nothing. */
void numerals_observe(struct decimal_signs *signs, const char *cell);

/*
 * Rewrites a cell in place, with a decimal point and no groups. False, with the cell unchanged, if
 * it could be read both ways. Numbers that `are_small` have no thousands.
 */
bool numerals_normalize(char *cell, struct decimal_signs signs, bool are_small);

#endif
