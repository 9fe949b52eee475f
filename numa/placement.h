/* Which processor each thread gets, and whom it helps first. Pure arithmetic on a topology. */
#ifndef NUMA_PLACEMENT_H
#define NUMA_PLACEMENT_H

#include "numa/topology.h"

enum { SEAT_ANY_CPU = -1 };

struct seat {
    int node;
    int cpu; /* SEAT_ANY_CPU: any of that node */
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
void placement_seat(const struct topology *topology, struct sharing sharing, int threads,
                    struct seat *seats);

/* All threads, `thread` first, then by the distance of their node, then of their number. */
void placement_by_nearness(const struct topology *topology, const struct seat *seats, int threads,
                           int thread, int *order);

#endif
