/* The processors that this process may use, and how far apart they are. */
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

/* The calling thread's CPU set, as the launcher left it, or else all processors that are online. */
void topology_read(struct topology *topology);

/* Equal for equal CPU sets. */
uint64_t topology_key(const struct topology *topology);

#endif
