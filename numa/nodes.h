/*
 * The NUMA nodes of the machine. nodes.c implements this with libnuma, and nodes_absent.c stands in
 * for it in builds without. There, and where the system refuses the calls, everything is on node 0.
 */
#ifndef NUMA_NODES_H
#define NUMA_NODES_H

#include <stddef.h>

enum { MAX_NODES = 64 };

int nodes_count(void);
int nodes_of_cpu(int cpu);

/* Returns the relative distance between two nodes, on ACPI's scale where 10 means local. */
int nodes_distance(int from, int to);

/*
 * Asks that the pages of a range that are still untouched come from `node`. The system may refuse.
 */
void nodes_prefer(void *start, size_t bytes, int node);

#endif
