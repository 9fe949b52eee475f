/*
 * Tests the placement of threads on described machines of 2, 4 and 8 NUMA nodes, since the machine
 * that runs the tests may have only one.
 */
#include "numa/placement.h"

#include <criterion/criterion.h>
#include <stdlib.h>

enum { CORES_PER_NODE = 6, MAX_THREADS = 2 * 8 * CORES_PER_NODE };

static struct topology machine;
static struct affinity affinities[MAX_THREADS];
static const struct sharing alone = {0, 1};

/*
 * Describes a machine that is numbered as Linux often does: cores alternate between the nodes, and
 * all second hardware threads come after the first. Nodes k and k + nodes / 2 share a socket.
 */
static void describe(int nodes)
{
    const int cores = nodes * CORES_PER_NODE;
    machine.cpu_count = 2 * cores;
    for (int id = 0; id < machine.cpu_count; id++)
        machine.cpus[id] = (struct cpu){id, id % cores, id % nodes};
    for (int a = 0; a < nodes; a++)
        for (int b = 0; b < nodes; b++)
            machine.distance[a][b] = a == b ? 10 : abs(a - b) == nodes / 2 ? 12 : 32;
}

Test(placement, a_full_machine_has_one_thread_on_each_core_and_neighbours_on_one_node)
{
    for (int nodes = 2; nodes <= 8; nodes *= 2) {
        describe(nodes);
        for (int per_core = 1; per_core <= 2; per_core++) {
            const int cores = nodes * CORES_PER_NODE, threads = per_core * cores;
            placement_assign(&machine, alone, threads, affinities);
            int on_cpu[MAX_THREADS] = {0}, on_core[MAX_THREADS] = {0};
            for (int i = 0; i < threads; i++) {
                cr_assert_eq(affinities[i].node, i / (per_core * CORES_PER_NODE));
                cr_assert_eq(machine.cpus[affinities[i].cpu].node, affinities[i].node);
                cr_assert_eq(++on_cpu[affinities[i].cpu], 1);
                cr_assert_leq(++on_core[affinities[i].cpu % cores], per_core);
            }
        }
    }
}

Test(placement, too_few_or_too_many_threads_spread_over_the_nodes_unpinned)
{
    for (int nodes = 2; nodes <= 8; nodes *= 2) {
        describe(nodes);
        placement_assign(&machine, alone, 2 * nodes, affinities);
        for (int i = 0; i < 2 * nodes; i++)
            cr_assert(affinities[i].node == i / 2 && affinities[i].cpu == AFFINITY_ANY_CPU);
    }
    describe(2);
    placement_assign(&machine, alone, 30, affinities);
    for (int i = 0; i < 30; i++)
        cr_assert(affinities[i].node == i / 15 && affinities[i].cpu == AFFINITY_ANY_CPU);
}

Test(placement, unbound_ranks_take_a_node_each)
{
    for (int nodes = 2; nodes <= 8; nodes *= 2) {
        describe(nodes);
        for (int rank = 0; rank < nodes; rank++) {
            placement_assign(&machine, (struct sharing){rank, nodes}, CORES_PER_NODE, affinities);
            for (int i = 0; i < CORES_PER_NODE; i++)
                cr_assert_eq(affinities[i].cpu, rank + i * nodes);
        }
    }
}

Test(placement, only_the_launchers_cpus_are_used)
{
    describe(4);
    const int allowed[] = {7, 2, 3};
    const struct topology whole = machine;
    machine.cpu_count = 3;
    for (int i = 0; i < 3; i++)
        machine.cpus[i] = whole.cpus[allowed[i]];
    placement_assign(&machine, alone, 3, affinities);
    cr_assert_arr_eq(affinities, ((struct affinity[]){{2, 2}, {3, 3}, {3, 7}}),
                     3 * sizeof *affinities);
}

Test(placement, a_thread_steals_from_its_node_then_its_socket_then_the_rest)
{
    for (int nodes = 2; nodes <= 8; nodes *= 2) {
        describe(nodes);
        const int threads = nodes * CORES_PER_NODE;
        placement_assign(&machine, alone, threads, affinities);
        for (int thread = 0; thread < threads; thread++) {
            int order[MAX_THREADS], seen[MAX_THREADS] = {0};
            placement_by_proximity(&machine, affinities, threads, thread, order);
            const int node = affinities[thread].node, sibling = (node + nodes / 2) % nodes;
            cr_assert(order[0] == thread && abs(order[1] - thread) == 1);
            for (int i = 0; i < threads; i++) {
                cr_assert_eq(++seen[order[i]], 1);
                if (i < 2 * CORES_PER_NODE)
                    cr_assert_eq(affinities[order[i]].node, i < CORES_PER_NODE ? node : sibling);
            }
        }
    }
}

/* Linux numbers the first hardware thread of each core below `cores`. */
Test(placement, threads_are_pinned_only_from_a_core_each_to_a_hardware_thread_each)
{
    describe(2);
    const int cores = 2 * CORES_PER_NODE;
    for (int threads = 1; threads <= 2 * cores + 1; threads++) {
        placement_assign(&machine, alone, threads, affinities);
        for (int i = 0; i < threads; i++) {
            cr_assert_eq(affinities[i].cpu == AFFINITY_ANY_CPU,
                         threads < cores || threads > 2 * cores);
            cr_assert(i == 0 || affinities[i].cpu == AFFINITY_ANY_CPU ||
                      affinities[i].cpu != affinities[i - 1].cpu);
        }
    }
}

Test(placement, cores_with_unequal_numbers_of_hardware_threads_still_get_one_thread_each)
{
    machine = (struct topology){
        .cpu_count = 6, .cpus = {{0, 0, 0}, {1, 0, 0}, {2, 2, 0}, {3, 2, 0}, {4, 4, 0}, {5, 5, 0}}};
    placement_assign(&machine, alone, 4, affinities);
    cr_assert_arr_eq(affinities, ((struct affinity[]){{0, 0}, {0, 2}, {0, 4}, {0, 5}}),
                     4 * sizeof *affinities);
}
