/*
 * Stands in for nodes.c in a build without libnuma. The machine counts as one node, and pages go to
 * the node of the thread that first touches them.
 */
#include "numa/nodes.h"

int nodes_count(void)
{
    return 1;
}

int nodes_of_cpu(int cpu)
{
    (void)cpu;
    return 0;
}

int nodes_distance(int from, int to)
{
    (void)from, (void)to;
    return 10;
}

void nodes_prefer(void *start, size_t bytes, int node)
{
    (void)start, (void)bytes, (void)node;
}
