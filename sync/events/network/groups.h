/*
 * Partitioning a network, after Thoppian et al. Links exist only within range, past no hill and on
 * a common channel, so following the links partitions by distance, terrain and channel at once.
 */
#ifndef SYNC_EVENTS_NETWORK_GROUPS_H
#define SYNC_EVENTS_NETWORK_GROUPS_H

#include "sync/events/network/graph.h"

/*
 * The paper's groups: the lowest process that has none forms one with those neighbours that have
 * none. One that is left alone joins a neighbour's. Returns the group of each process, to be freed.
 */
uint32_t *groups_form(const struct graph *graph, uint32_t *count, struct transport *transport);

/*
 * The worker of each process, to be freed: whole groups, with even traffic and little between them.
 */
uint32_t *groups_map(const struct graph *graph, uint32_t workers, struct transport *transport);

#endif
