/* What this process may use of the node that it runs on. */
#ifndef NUMA_MACHINE_H
#define NUMA_MACHINE_H

#include <stdint.h>

int machine_online_cpus(void);

/* The largest cache that a core has to itself. */
uint64_t machine_core_cache_bytes(void);

/* One cache of the last level. */
uint64_t machine_shared_cache_bytes(void);

/* The node's memory, or less where a control group or a resource limit says so. */
uint64_t machine_memory_bytes(void);

/* The largest resident size that this process has had. */
uint64_t machine_peak_memory_bytes(void);

#endif
