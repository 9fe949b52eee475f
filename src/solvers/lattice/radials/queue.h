/*
 * The rays of some fans, shared out among all threads. Each ray is a run of its own on one thread.
 */
#ifndef SRC_SOLVERS_LATTICE_RADIALS_QUEUE_H
#define SRC_SOLVERS_LATTICE_RADIALS_QUEUE_H

#include "src/solvers/lattice/radials/join.h"

struct radial_task {
    size_t fan, ray;
};

/* A thread as a whole machine. */
struct radial_worker {
    struct team team;
    struct engine engine;
    LIST(struct radial_sample) samples;
    uint64_t checksum; /* a sum, so that the order of the rays does not matter */
    uint64_t steps;
    struct error error;
};

struct radial_queue {
    const struct plan *plan;
    struct engine *engine;
    struct radial_worker *workers;
    size_t first_run;
    LIST(struct fan) fans;
    LIST(struct radial_task) tasks;
    uint64_t *are_done; /* by task */
};

/*
 * Collective. Runs the tasks that are not done, until all are or a checkpoint is due. Returns how
 * many are left.
 */
size_t radial_queue_run(struct radial_queue *queue);

/*
 * For a checkpoint of the hands' levels, and of which tasks are done. Loading needs
 * radial_queue_share_done().
 */
struct checkpoint_callbacks radial_queue_callbacks(struct radial_queue *queue);

/* Collective. Returns how many are left. */
size_t radial_queue_share_done(struct radial_queue *queue);

#endif
