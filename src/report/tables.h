/* The CSV files. */
#ifndef SRC_REPORT_TABLES_H
#define SRC_REPORT_TABLES_H

#include <stdio.h>

/* Of a struct radio_job. */
void receivers_write(FILE *out, const void *content);

/* Of a struct lattice_job. */
void probes_write(FILE *out, const void *content);

#endif
