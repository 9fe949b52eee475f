/* The files that a model's report() writes. */
#ifndef SRC_RUNTIME_LIBRARY_REPORT_H
#define SRC_RUNTIME_LIBRARY_REPORT_H

#include "src/util/output/folder.h"

struct ebb_report {
    const struct result_folder *folder;
    double end;
    struct error *error;
};

#endif
