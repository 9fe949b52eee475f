/* The NUMA queries and the memory policy, through libnuma. No other file calls that library. */
#include "numa/nodes.h"

#include "base/numbers.h"

#include <assert.h>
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

/* numa_tonode_memory() would print a message when refused, and bind even to a node that is full. */
void nodes_prefer(void *start, size_t bytes, int node)
{
    assert(node >= 0 && node < MAX_NODES);
    const unsigned long nodes = 1UL << node;
    mbind(start, bytes, MPOL_PREFERRED, &nodes, CHAR_BIT * sizeof nodes + 1, 0);
}
