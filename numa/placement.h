/*
 * Chooses each thread's processor, and the order in which it steals work from the others. This is
 * pure arithmetic on a topology, so it can be tested on machines that are only described.
 */
#ifndef NUMA_PLACEMENT_H
#define NUMA_PLACEMENT_H

#include "numa/topology.h"

enum { AFFINITY_ANY_CPU = -1 };

struct affinity {
    int node;
    int cpu; /* or AFFINITY_ANY_CPU for any processor of that node */
};

/*
 * This rank is number `index` of the `count` ranks with the very same CPU set. Ranks share one when
 * the launcher binds nothing.
 */
struct sharing {
    int index, count;
};

/*
 * Fills in an affinity for each thread. Threads spread evenly over the nodes, with consecutive
 * numbers together, and get a core each while there are enough. They are pinned to single
 * processors only if the job fills all cores of its CPU set and has no more threads than
 * processors; otherwise two jobs would pick the same ones and leave others idle.
 */
void placement_assign(const struct topology *topology, struct sharing sharing, int threads,
                      struct affinity *affinities);

/*
 * Lists all threads in `order`: `thread` itself first, then the others by the distance of their
 * node, and at equal distances by how close their number is.
 */
void placement_by_proximity(const struct topology *topology, const struct affinity *affinities,
                            int threads, int thread, int *order);

#endif
