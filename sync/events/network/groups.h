/*
 * Partitioning a network, after Thoppian et al. (2006, section III-C). Links exist only within
 * range, where no terrain blocks them and on a common channel, so following the links partitions by
 * distance, terrain and channel at once.
 */
#ifndef SYNC_EVENTS_NETWORK_GROUPS_H
#define SYNC_EVENTS_NETWORK_GROUPS_H

#include "sync/events/network/graph.h"

/*
 * Forms the paper's groups: the lowest process without a group forms one with those neighbours that
 * have none. One that is left alone joins a neighbour's. Returns each process's group, in an array
 * that the caller frees.
 */
uint32_t *groups_form(const struct graph *graph, uint32_t *count, struct transport *transport);

/*
 * Assigns whole groups to workers, with even traffic and little of it between them. Returns each
 * process's worker, in an array that the caller frees.
 */
uint32_t *groups_map(const struct graph *graph, uint32_t workers, struct transport *transport);

#endif
