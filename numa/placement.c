/*
 * The processors are sorted by node and core, and the threads of all ranks that share them are
 * spread evenly over that order. Second hardware threads are used only when the cores run out.
 */
#include "numa/placement.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

static int compare_cpus(const void *left, const void *right)
{
    const struct cpu *a = left, *b = right;
    if (a->node != b->node)
        return a->node - b->node;
    return a->core != b->core ? a->core - b->core : a->id - b->id;
}

static bool starts_core(const struct cpu *sorted, int i)
{
    return i == 0 || sorted[i].core != sorted[i - 1].core;
}

void placement_assign(const struct topology *topology, struct sharing sharing, int threads,
                      struct affinity *affinities)
{
    assert(threads > 0 && topology->cpu_count > 0);
    assert(sharing.index >= 0 && sharing.index < sharing.count);
    const int cpus = topology->cpu_count;
    struct cpu sorted[TOPOLOGY_MAX_CPUS];
    memcpy(sorted, topology->cpus, sizeof sorted);
    qsort(sorted, (size_t)cpus, sizeof *sorted, compare_cpus);
    int cores = 0;
    for (int i = 0; i < cpus; i++)
        cores += starts_core(sorted, i);

    const int64_t total = (int64_t)threads * sharing.count;
    struct cpu choices[TOPOLOGY_MAX_CPUS] = {0};
    int count = 0;
    for (int i = 0; i < cpus; i++)
        if (total > cores || starts_core(sorted, i))
            choices[count++] = sorted[i];

    const bool pinned = total >= cores && total <= cpus;
    for (int thread = 0; thread < threads; thread++) {
        struct cpu cpu = choices[((int64_t)sharing.index * threads + thread) * count / total];
        affinities[thread] = (struct affinity){cpu.node, pinned ? cpu.id : AFFINITY_ANY_CPU};
    }
}

static int compare_keys(const void *left, const void *right)
{
    return *(const int *)left - *(const int *)right;
}

/*
 * Each thread gets one sort key: its node's distance, then the position of its offset from `thread`
 * in the sequence 0, -1, 1, -2, 2... The thread's number is recovered from the key.
 */
void placement_by_proximity(const struct topology *topology, const struct affinity *affinities,
                            int threads, int thread, int *order)
{
    assert(thread >= 0 && thread < threads);
    const int node = affinities[thread].node, places = 2 * threads;
    for (int other = 0; other < threads; other++) {
        int distance = affinities[other].node == node
                           ? 0
                           : 1 + topology->distance[node][affinities[other].node];
        order[other] = distance * places + 2 * abs(other - thread) - (other < thread);
    }
    qsort(order, (size_t)threads, sizeof *order, compare_keys);
    for (int i = 0; i < threads; i++) {
        int place = order[i] % places;
        order[i] = thread + (place % 2 ? -(place + 1) / 2 : place / 2);
    }
}
