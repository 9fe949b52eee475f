#include "numa/nodes.h"

#include "base/numbers.h"

#include <limits.h>
#include <numa.h>
#include <numaif.h>

int nodes_count(void)
{
    return numa_available() < 0 ? 1 : min_int(numa_max_node() + 1, MAX_NODES);
}

int nodes_of_cpu(int cpu)
{
    int node = numa_available() < 0 ? 0 : numa_node_of_cpu(cpu);
    return node >= 0 && node < MAX_NODES ? node : 0;
}

int nodes_distance(int from, int to)
{
    return from == to ? 10 : numa_distance(from, to);
}

/* Not numa_tonode_memory(), which prints a refusal, and binds even to a node that is full. */
void nodes_prefer(void *start, size_t bytes, int node)
{
    const unsigned long nodes = 1UL << node;
    mbind(start, bytes, MPOL_PREFERRED, &nodes, CHAR_BIT * sizeof nodes + 1, 0);
}
