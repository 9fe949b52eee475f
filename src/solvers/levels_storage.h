/* The results of finished shots, in a checkpoint. */
#ifndef SRC_SOLVERS_LEVELS_STORAGE_H
#define SRC_SOLVERS_LEVELS_STORAGE_H

#include "src/solvers/levels.h"
#include "sync/checkpoint/checkpoint.h"

struct run_range {
    struct levels *results;
    const struct sampling *sampling;
    size_t first, count;
};

/* It points to the range. */
struct checkpoint_callbacks results_callbacks(struct run_range *range);

#endif
