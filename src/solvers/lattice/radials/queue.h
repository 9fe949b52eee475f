/*
 * Shares out the rays of a batch of fans among all threads of all ranks. Each ray is an independent
 * run on one thread.
 */
#ifndef SRC_SOLVERS_LATTICE_RADIALS_QUEUE_H
#define SRC_SOLVERS_LATTICE_RADIALS_QUEUE_H

#include "src/solvers/lattice/radials/join.h"

struct radial_task {
    size_t fan, ray;
};

/* Each thread has an engine of its own, with one rank and one thread. */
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
 * Runs the tasks that are not done, until all are or a checkpoint is due. Returns how many are
 * left. It is collective.
 */
size_t radial_queue_run(struct radial_queue *queue);

/*
 * Returns the callbacks that save and load the workers' samples, and which tasks are done. Call
 * radial_queue_share_done() after loading.
 */
struct checkpoint_callbacks radial_queue_callbacks(struct radial_queue *queue);

/* Merges `are_done` over all ranks, and returns how many tasks are left. It is collective. */
size_t radial_queue_share_done(struct radial_queue *queue);

#endif
