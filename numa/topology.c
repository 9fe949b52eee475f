/*
 * Reads the CPU set from the kernel's affinity mask, the cores from sysfs, and the nodes and their
 * distances from numa/nodes.h.
 */
#include "numa/topology.h"

#include "base/files.h"
#include "base/numbers.h"
#include "numa/machine.h"

#include <omp.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>

_Static_assert(TOPOLOGY_MAX_CPUS <= CPU_SETSIZE, "a cpu_set_t holds every processor");

/* A core is identified by the first of its hardware threads. */
static int core_of(int cpu)
{
    const struct path path =
        path_printf("/sys/devices/system/cpu/cpu%d/topology/thread_siblings_list", cpu);
    char text[32];
    return *files_read_start(path.text, text, sizeof text) ? (int)strtol(text, NULL, 10) : cpu;
}

void topology_read(struct topology *topology)
{
    *topology = (struct topology){0};
    cpu_set_t allowed;
    const bool known = sched_getaffinity(0, sizeof allowed, &allowed) == 0;
    const int end = known ? TOPOLOGY_MAX_CPUS : min_int(machine_online_cpus(), TOPOLOGY_MAX_CPUS);
    for (int cpu = 0; cpu < end; cpu++)
        if (!known || CPU_ISSET(cpu, &allowed))
            topology->cpus[topology->cpu_count++] =
                (struct cpu){cpu, core_of(cpu), nodes_of_cpu(cpu)};

    const int nodes = nodes_count();
    for (int from = 0; from < nodes; from++)
        for (int to = 0; to < nodes; to++)
            topology->distance[from][to] = (uint8_t)nodes_distance(from, to);
}

void topology_leave_openmp_place(void)
{
    cpu_set_t set;
    CPU_ZERO(&set);
    for (int place = 0; place < omp_get_num_places(); place++) {
        int cpus[TOPOLOGY_MAX_CPUS];
        const int count = omp_get_place_num_procs(place);
        if (count > TOPOLOGY_MAX_CPUS)
            return;
        omp_get_place_proc_ids(place, cpus);
        for (int i = 0; i < count; i++)
            CPU_SET(cpus[i], &set);
    }
    if (CPU_COUNT(&set) > 0)
        sched_setaffinity(0, sizeof set, &set);
}

uint64_t topology_key(const struct topology *topology)
{
    uint64_t key = 0;
    for (int i = 0; i < topology->cpu_count; i++)
        key += scramble((uint64_t)topology->cpus[i].id);
    return key;
}
