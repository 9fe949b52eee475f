/*
 * The processors that this process may use, their cores and NUMA nodes, and the distances between
 * the nodes. It is plain data, so a test can describe any machine.
 */
#ifndef NUMA_TOPOLOGY_H
#define NUMA_TOPOLOGY_H

#include "numa/nodes.h"

#include <stdbool.h>
#include <stdint.h>

enum { TOPOLOGY_MAX_CPUS = 1024 };

struct cpu {
    int id;
    int core; /* the same for the hardware threads of one core */
    int node;
};

struct topology {
    int cpu_count;
    struct cpu cpus[TOPOLOGY_MAX_CPUS];
    uint8_t distance[MAX_NODES][MAX_NODES]; /* as in ACPI: 10 is local */
};

/*
 * Reads the calling thread's CPU set as the launcher left it, or failing that all online
 * processors.
 */
void topology_read(struct topology *topology);

/*
 * With OMP_PROC_BIND, the OpenMP runtime binds the first thread to one place as the program loads,
 * and child processes would inherit that. This gives the calling thread all places.
 */
void topology_leave_openmp_place(void);

/* Returns a hash of the CPU set, by which ranks find out whether they share one. */
uint64_t topology_key(const struct topology *topology);

#endif
