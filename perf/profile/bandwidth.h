/*
 * Measures the memory bandwidth that a team gets, with the traffic of a time step that has no
 * temporal blocking. The profile compares a run's rate with it.
 */
#ifndef PERF_PROFILE_BANDWIDTH_H
#define PERF_PROFILE_BANDWIDTH_H

#include "numa/team.h"

/* A step that takes one pass through memory reads two time levels and writes one. */
enum { BYTES_PER_UPDATE = 12 };

/*
 * Returns bytes a second, as the median of a few passes over arrays larger than the caches, or 0
 * when out of memory. `barrier` is called before each pass, so that all ranks of a node load the
 * memory at the same time.
 */
double bandwidth_measure(const struct team *team, int ranks_on_node, void (*barrier)(void *context),
                         void *context);

#endif
