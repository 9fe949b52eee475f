/* What a model's run prints and writes. */
#ifndef SRC_LIBRARY_FIGURES_H
#define SRC_LIBRARY_FIGURES_H

#include "src/library/arguments.h"
#include "src/profile/findings.h"

struct figures {
    const struct ebb_model *model;
    const struct arguments *arguments;
    const struct engine *engine;
    const struct findings *findings; /* NULL without a profile */
    struct event_results results;
    uint64_t peak_memory_bytes;
    struct notes *notes;
};

/* On rank 0. */
bool figures_report(const struct figures *figures, struct error *error);

#endif
