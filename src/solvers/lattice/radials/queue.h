/*
 * The rays of a batch of fans as tasks. Each ray is an independent run on one thread.
 */
#ifndef SRC_SOLVERS_LATTICE_RADIALS_QUEUE_H
#define SRC_SOLVERS_LATTICE_RADIALS_QUEUE_H

#include "src/solvers/lattice/radials/join.h"
#include "src/solvers/task_queue.h"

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
};

struct task_queue radial_queue_tasks(struct radial_queue *queue);

#endif
