/*
 * The rays of some fans, shared out among all threads. Each ray is a run of its own on one thread.
 */
#ifndef SRC_SOLVERS_LATTICE_RADIALS_BATCH_H
#define SRC_SOLVERS_LATTICE_RADIALS_BATCH_H

#include "src/solvers/lattice/radials/join.h"

struct task {
    size_t fan, ray;
};

/* A thread as a whole machine. */
struct radial_worker {
    struct team team;
    struct engine engine;
    LIST(struct ray_level) levels;
    uint64_t checksum; /* a sum, so that the order of the rays does not matter */
    uint64_t steps;
    struct error error;
};

struct batch {
    const struct radio_plan *plan;
    struct engine *engine;
    struct radial_worker *workers;
    size_t first_run, shots;
    LIST(struct fan) fans;
    LIST(struct task) tasks;
    uint64_t *are_done; /* by task */
};

/*
 * Collective. Runs the tasks that are not done, until all are or a checkpoint is due. Returns how
 * many are left.
 */
size_t batch_run(struct batch *batch);

/*
 * For a checkpoint of the hands' levels, and of which tasks are done. Loading needs
 * batch_share_done().
 */
struct checkpoint_callbacks batch_callbacks(struct batch *batch);

/* Collective. Returns how many are left. */
size_t batch_share_done(struct batch *batch);

#endif
