/*
 * The lookahead of a network along its paths, after Thoppian et al. (2006, section III-B). A fixed
 * window assumes that every pending event is one hop from another worker. But an event can only
 * reach one along the links: after some hops, each with its reaction time, or never if terrain or
 * channels leave no path. So a worker's bound is the earliest such arrival over all its events. A
 * source whose next packet is far off thus adds its interval.
 */
#ifndef SYNC_EVENTS_NETWORK_PATH_LOOKAHEAD_H
#define SYNC_EVENTS_NETWORK_PATH_LOOKAHEAD_H

#include "sync/events/network/graph.h"
#include "sync/events/queues/heap.h"

/* A zeroed one is switched off, and gives bounds of 0. */
struct path_lookahead {
    const struct graph *graph;
    struct transport *transport;

    /*
     * The arrival times of queued events. Entries of events that have run are dropped at the top.
     */
    entry_list heap;

    double
        reply_delay;  /* the minimum delay from another worker's event to a send out of this one */
    double max_delay; /* longer delays to the boundary count as this one */
};

/* Starts afresh with the worker's graph. The worker must then queue its events again. */
void path_lookahead_reset(struct path_lookahead *paths, const struct graph *graph,
                          struct transport *transport);

/* Accounts for an event that is being queued for the process in a slot. */
void path_lookahead_add(struct path_lookahead *paths, const struct event *event, uint32_t slot);

/*
 * Returns the earliest time at which the queued events, of which the first is at `pending`, can
 * affect another worker.
 */
double path_lookahead_queued_bound(struct path_lookahead *paths, double pending);

/* Returns the same bound for events that have yet to arrive, at `safe_time` or later. */
double path_lookahead_reply_bound(const struct path_lookahead *paths, double safe_time);

#endif
