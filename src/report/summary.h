/* summary.json. */
#ifndef SRC_REPORT_SUMMARY_H
#define SRC_REPORT_SUMMARY_H

#include <stdio.h>

/* The version of the result folder as a whole. */
enum { RESULTS_FORMAT = 1 };

/* Of a struct outcome. */
void summary_write(FILE *out, const void *content);

#endif
