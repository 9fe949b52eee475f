/* The results of finished shots, in a checkpoint. */
#ifndef SRC_SOLVERS_LEVELS_STORAGE_H
#define SRC_SOLVERS_LEVELS_STORAGE_H

#include "src/solvers/levels.h"
#include "sync/checkpoint/checkpoint.h"

struct run_range {
    struct levels *levels;

    size_t first, count;
};

/* It points to the range. */
struct checkpoint_callbacks levels_callbacks(struct run_range *range);

#endif
