/* Writes the cells of CSV files so that spreadsheets read them back as they were meant. */
#ifndef SRC_UTIL_OUTPUT_CSV_H
#define SRC_UTIL_OUTPUT_CSV_H

#include <stdio.h>

/* Writes a user's text as one cell, which a spreadsheet will not run as a formula. */
void csv_name(FILE *out, const char *name);

/* Writes a comma and then a number. NaN gives an empty cell. */
void csv_number(FILE *out, int decimals, double value);

#endif
