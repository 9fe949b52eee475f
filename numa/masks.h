/*
 * Finds from the threads' affinity masks whether they have a processor each. This is pure
 * arithmetic, so it can be tested on machines that are only described.
 */
#ifndef NUMA_MASKS_H
#define NUMA_MASKS_H

#include <sched.h>

/* This many threads can run on these processors only. */
struct cpu_demand {
    int threads, cpus;
};

/*
 * Returns the demand on the most oversubscribed set of processors, among the `own` masks and the
 * union of `all`. `all` has the masks of a node's threads, the own ones included. Empty masks do
 * not count.
 */
struct cpu_demand masks_highest_demand(const cpu_set_t *own, int own_count, const cpu_set_t *all,
                                       int all_count);

#endif
