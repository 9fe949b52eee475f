/*
 * Saves the levels of finished transmitter runs to a checkpoint, and loads them from it. The format
 * is the same for every solver.
 */
#ifndef SRC_SOLVERS_LEVELS_STORAGE_H
#define SRC_SOLVERS_LEVELS_STORAGE_H

#include "src/solvers/levels.h"
#include "sync/checkpoint/checkpoint.h"

struct run_range {
    struct levels *levels;
    size_t first, count;
};

/* Returns the callbacks for a range of runs. The range must outlive them. */
struct checkpoint_callbacks levels_callbacks(struct run_range *range);

#endif
