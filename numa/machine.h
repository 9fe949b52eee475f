/*
 * What this process may use of the node that it runs on: processors, caches and memory. The
 * defaults for threads, blocking and memory budgets come from these.
 */
#ifndef NUMA_MACHINE_H
#define NUMA_MACHINE_H

#include <stdint.h>

int machine_online_cpus(void);

/* Returns the size of the largest cache that a core has to itself, taken to be L2. */
uint64_t machine_core_cache_bytes(void);

/* Returns the size of one last-level cache. A node may have several. */
uint64_t machine_shared_cache_bytes(void);

/*
 * Returns the memory that this many processes like this one may use together. It is the node's, or
 * less where their control group or each one's resource limits say so.
 */
uint64_t machine_memory_bytes(int processes);

/* Returns the largest resident size that this process has had so far. */
uint64_t machine_peak_memory_bytes(void);

#endif
