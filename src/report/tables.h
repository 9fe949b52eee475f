/* The CSV files. */
#ifndef SRC_REPORT_TABLES_H
#define SRC_REPORT_TABLES_H

#include <stdio.h>

/* A cell with a user's text, which stays text. */
void csv_name(FILE *out, const char *name);

/* Of a struct lattice_job. */
void probes_write(FILE *out, const void *content);

#endif
