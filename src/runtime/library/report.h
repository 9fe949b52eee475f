/* The part of report.c that is not public. */
#ifndef SRC_RUNTIME_LIBRARY_REPORT_H
#define SRC_RUNTIME_LIBRARY_REPORT_H

#include "src/util/output/folder.h"

/* A model's report() writes its files through this handle. */
struct ebb_report {
    const struct result_folder *folder;
    double end;              /* the simulated time, or the step, at which the run ended */
    const char *output_file; /* the name that the committed output has taken, or NULL */
    struct error *error;
};

/* Tells whether a model may give one of its files this name. */
bool report_is_plain_name(const char *name);

#endif
