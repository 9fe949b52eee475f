/* Reads the lengths and the storeys in the fields of maps, which people have typed by hand. */
#ifndef SRC_UTIL_INPUT_LENGTHS_H
#define SRC_UTIL_INPUT_LENGTHS_H

#include <stdbool.h>

struct typed_length {
    double metres;     /* NaN unless it is above 0 and at most 1,000 */
    bool is_bare;      /* it had no unit */
    bool is_ambiguous; /* the comma of a number such as 1,250 was taken for a decimal one */
};

/*
 * Parses a length such as 12,5 m, 1,250 ft or 7'11". A bare number is in `unit_m`. A comma before
 * three digits separates thousands, unless nothing is built that high.
 */
struct typed_length length_from_text(const char *text, double unit_m);

/* Finds the lowest and the highest of levels such as -1, 0;1;2 or 2-4. Returns false for others. */
bool levels_from_text(const char *text, double levels[2]);

#endif
