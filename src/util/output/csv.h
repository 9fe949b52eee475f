/* The cells of CSV files. */
#ifndef SRC_UTIL_OUTPUT_CSV_H
#define SRC_UTIL_OUTPUT_CSV_H

#include <stdio.h>

/* A cell with a user's text, which stays text. */
void csv_name(FILE *out, const char *name);

/* A comma, and then a cell that is empty for NaN. */
void csv_number(FILE *out, int decimals, double value);

#endif
