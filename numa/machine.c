/*
 * Reads the node's limits from sysconf(), resource limits and control groups (versions 1 and 2).
 * Where the system does not tell a cache's size, a typical one is assumed.
 */
#include "numa/machine.h"

#include "base/files.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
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

/* Returns the smaller of `bytes` and the limit in a control group's file, if it has one. */
static uint64_t lower_to_file(uint64_t bytes, const char *folder, const char *name)
{
    char text[32]; /* "max" reads as 0, like a missing file */
    files_read_start(path_printf("/sys/fs/cgroup%s/%s", folder, name).text, text, sizeof text);
    const uint64_t limit = strtoull(text, NULL, 10);
    return limit > 0 && limit < bytes ? limit : bytes;
}

/* Batch systems limit a job's group, which may be any ancestor of this process's own. */
static uint64_t lower_to_control_groups(uint64_t bytes)
{
    bytes = lower_to_file(bytes, "/memory", "memory.limit_in_bytes");
    FILE *groups = fopen("/proc/self/cgroup", "r");
    if (!groups)
        return bytes;
    char line[PATH_MAX];
    while (fgets(line, sizeof line, groups)) {
        if (strncmp(line, "0::", 3) != 0)
            continue;
        for (char *end = strchr(line, '\n'); end; end = strrchr(line, '/')) {
            *end = '\0';
            bytes = lower_to_file(bytes, line + 3, "memory.max");
        }
    }
    fclose(groups);
    return bytes;
}

uint64_t machine_memory_bytes(void)
{
    uint64_t bytes = (uint64_t)sysconf(_SC_PHYS_PAGES) * (uint64_t)sysconf(_SC_PAGESIZE);
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur < bytes)
        bytes = limit.rlim_cur;
    return lower_to_control_groups(bytes);
}

uint64_t machine_peak_memory_bytes(void)
{
    struct rusage usage;
    return getrusage(RUSAGE_SELF, &usage) == 0 ? (uint64_t)usage.ru_maxrss * 1024 : 0;
}
