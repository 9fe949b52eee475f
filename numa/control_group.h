/* The limit that Linux's control groups, of version 1 or 2, put on this process's memory. */
#ifndef NUMA_CONTROL_GROUP_H
#define NUMA_CONTROL_GROUP_H

#include <stdint.h>

/*
 * Returns the lowest limit of the process's own group and its ancestors, or UINT64_MAX. `root` is
 * put before every path: it is empty, or a folder that describes a machine.
 */
uint64_t control_group_memory_bytes(const char *root);

#endif
