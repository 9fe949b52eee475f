/* Which processor each thread gets, and whom it helps first. Pure arithmetic on a topology. */
#ifndef NUMA_PLACEMENT_H
#define NUMA_PLACEMENT_H

#include "numa/topology.h"

enum { AFFINITY_ANY_CPU = -1 };

struct affinity {
    int node;
    int cpu; /* AFFINITY_ANY_CPU: any of that node */
};

/* Among the ranks that have the very same CPU set, as they do when the launcher binds nothing. */
struct sharing {
    int index, count;
};

/*
 * Threads spread evenly over the nodes, neighbours in number together, with a core each while there
 * are enough. They are tied to single processors only if the job has all cores of its CPU set and
 * no more threads than processors: otherwise two jobs would pick the same ones and leave others
 * idle.
 */
void placement_assign(const struct topology *topology, struct sharing sharing, int threads,
                      struct affinity *affinities);

/* All threads, `thread` first, then by the distance of their node, then of their number. */
void placement_by_proximity(const struct topology *topology, const struct affinity *affinities,
                            int threads, int thread, int *order);

#endif
