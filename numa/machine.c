/*
 * Reads the node's limits from sysconf(), resource limits and control groups (versions 1 and 2).
 * Where the system does not tell a cache's size, a typical one is assumed.
 */
#include "numa/machine.h"

#include "numa/control_group.h"

#include <assert.h>
#include <sys/resource.h>
#include <unistd.h>

int machine_online_cpus(void)
{
    long count = sysconf(_SC_NPROCESSORS_ONLN);
    return count > 0 ? (int)count : 1;
}

uint64_t machine_core_cache_bytes(void)
{
    long bytes = 0;
#ifdef _SC_LEVEL2_CACHE_SIZE
    bytes = sysconf(_SC_LEVEL2_CACHE_SIZE);
#endif
    return bytes > 0 ? (uint64_t)bytes : 512 << 10;
}

uint64_t machine_shared_cache_bytes(void)
{
    long bytes = 0;
#ifdef _SC_LEVEL3_CACHE_SIZE
    bytes = sysconf(_SC_LEVEL3_CACHE_SIZE);
#endif
    return bytes > 0 ? (uint64_t)bytes : 32 << 20;
}

/* A resource limit holds for each process by itself. */
static uint64_t lower_to_resource_limit(uint64_t bytes, int resource, uint64_t processes)
{
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur <= bytes / processes
               ? limit.rlim_cur * processes
               : bytes;
}

uint64_t machine_memory_bytes(int processes)
{
    assert(processes > 0);
    const uint64_t physical = (uint64_t)sysconf(_SC_PHYS_PAGES) * (uint64_t)sysconf(_SC_PAGESIZE),
                   group = control_group_memory_bytes("");
    uint64_t bytes = group < physical ? group : physical;
    bytes = lower_to_resource_limit(bytes, RLIMIT_AS, (uint64_t)processes);
    return lower_to_resource_limit(bytes, RLIMIT_DATA, (uint64_t)processes);
}

uint64_t machine_peak_memory_bytes(void)
{
    struct rusage usage;
    return getrusage(RUSAGE_SELF, &usage) == 0 ? (uint64_t)usage.ru_maxrss * 1024 : 0;
}
