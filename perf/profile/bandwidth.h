/* The memory bandwidth that a team gets, measured with the traffic of a plain time step. */
#ifndef PERF_PROFILE_BANDWIDTH_H
#define PERF_PROFILE_BANDWIDTH_H

#include "numa/team.h"

/* A step that takes one pass through memory reads two levels and writes one. */
enum { BYTES_PER_UPDATE = 12 };

/*
 * In bytes a second, the median of a few passes over arrays larger than the caches; 0 when out of
 * memory. `meet` is called before each pass, so that all ranks of a node can take it together.
 */
double bandwidth_measure(const struct team *team, int ranks_on_node, void (*meet)(void *context),
                         void *context);

#endif
