/* The processors that this process may use, and how far apart they are. All of libnuma is here. */
#ifndef NUMA_TOPOLOGY_H
#define NUMA_TOPOLOGY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { TOPOLOGY_MAX_CPUS = 1024, TOPOLOGY_MAX_NODES = 64 };

struct cpu {
    int id;
    int core; /* the same for the hardware threads of one core */
    int node;
};

struct topology {
    int cpu_count;
    struct cpu cpus[TOPOLOGY_MAX_CPUS];
    uint8_t distance[TOPOLOGY_MAX_NODES][TOPOLOGY_MAX_NODES]; /* as in ACPI: 10 is local */
};

/*
 * Holds the calling thread's CPU set, as the launcher left it. Where libnuma is refused, all is one
 * node. Where the CPU set is refused too, all processors that are online count.
 */
void topology_read(struct topology *topology);

/* Equal for equal CPU sets. */
uint64_t topology_key(const struct topology *topology);

/* 0 where that is unknown. */
int topology_node_of(int cpu);

/* Asks for pages that are yet untouched to come from a node. The system may refuse. */
void topology_prefer_node(void *start, size_t bytes, int node);

#endif
