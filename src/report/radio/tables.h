/* Writes the CSV files of a radio scene. Each function takes a struct radio_job as its content. */
#ifndef SRC_REPORT_RADIO_TABLES_H
#define SRC_REPORT_RADIO_TABLES_H

#include <stdio.h>

void receivers_write(FILE *out, const void *content);
void link_matrix_write(FILE *out, const void *content);
void route_write(FILE *out, const void *content);
void slices_write(FILE *out, const void *content);
void echoes_write(FILE *out, const void *content);

#endif
