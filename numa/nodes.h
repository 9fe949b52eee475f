/*
 * NUMA nodes. nodes.c has all calls to libnuma, and nodes_absent.c stands in where it is not built.
 * Without it, or where the system refuses its calls, all is node 0.
 */
#ifndef NUMA_NODES_H
#define NUMA_NODES_H

#include <stddef.h>

enum { MAX_NODES = 64 };

int nodes_count(void);
int nodes_of_cpu(int cpu);

/* As in ACPI: 10 is local. */
int nodes_distance(int from, int to);

/* Asks for pages that are yet untouched to come from a node. The system may refuse. */
void nodes_prefer(void *start, size_t bytes, int node);

#endif
