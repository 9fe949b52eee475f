/* The CSV files. */
#ifndef SRC_REPORT_TABLES_H
#define SRC_REPORT_TABLES_H

#include <stdio.h>

/* A cell with a user's text, which stays text. */
void csv_name(FILE *out, const char *name);

/* A comma, and then a cell that is empty for NaN. */
void csv_number(FILE *out, int decimals, double value);

/* Of a struct lattice_job. */
void probes_write(FILE *out, const void *content);

#endif
