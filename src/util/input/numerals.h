/*
 * Reads numbers as spreadsheets of any locale write them: with a decimal comma, or with thousands
 * separators.
 */
#ifndef SRC_UTIL_INPUT_NUMERALS_H
#define SRC_UTIL_INPUT_NUMERALS_H

#include <stdbool.h>

/* This records which decimal separators the numbers of one file have shown. */
struct decimal_signs {
    bool comma, point;
    bool defaults_to_comma; /* the default where they show neither */
};

/* Records a cell's decimal separator. "1,5" shows a comma, but "1,500" shows nothing. */
void numerals_observe(struct decimal_signs *signs, const char *cell);

/*
 * Rewrites a cell in place, with a decimal point and no thousands separators. Returns false, and
 * leaves the cell unchanged, if it is ambiguous. Numbers that `are_small` have no thousands.
 */
bool numerals_normalize(char *cell, struct decimal_signs signs, bool are_small);

#endif
