/*
 * Runs a batch that consists of independent tasks, such as radials, each on one thread. The threads
 * of all ranks take tasks as they become free. A checkpoint holds the finished tasks.
 */
#ifndef SRC_SOLVERS_TASK_QUEUE_H
#define SRC_SOLVERS_TASK_QUEUE_H

#include "src/solvers/solver.h"

/* The functions get `callbacks.self`. */
struct task_queue {
    size_t count;
    void (*run)(void *self, int thread, size_t task);

    /* Collective, whenever the threads have stopped: adds what they have done to the progress. */
    void (*collect)(void *self, struct checkpoint_progress *progress, struct error *error);

    /* These save and load the results of the finished tasks, in a global piece. */
    struct checkpoint_callbacks callbacks;
};

/* Resumes the batch, and runs it to its end or to a signal, as a runner must. It is collective. */
bool task_queue_run(const struct task_queue *queue, const struct session *session,
                    struct batch *batch, struct error *error);

#endif
