/*
 * Turns the links that the processes of a network have declared into graphs. One thread of each
 * rank calls these functions, collectively.
 */
#ifndef SYNC_EVENTS_NETWORK_LINKS_H
#define SYNC_EVENTS_NETWORK_LINKS_H

#include "sync/events/worker.h"

/* Returns the whole network's graph on rank 0, and an empty one elsewhere. The caller frees it. */
struct graph links_gather(const struct event_run *run);

/* Gives each worker its graph for the present mapping, with the delays to its boundary. */
void links_distribute(struct event_run *run);

/* Returns the least lookahead of all links. It needs the workers' graphs. */
double links_least_lookahead(const struct event_run *run);

#endif
