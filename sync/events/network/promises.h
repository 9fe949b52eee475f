/*
 * The lookahead of a network, after Thoppian et al. A fixed window takes every pending event to be
 * one hop from another worker. But an event can reach one only along the links: after so many hops,
 * each with its reaction, or never if terrain or channels leave no path. So a worker promises the
 * earliest such arrival of all its events. A source whose next packet is far off adds its interval.
 */
#ifndef SYNC_EVENTS_NETWORK_PROMISES_H
#define SYNC_EVENTS_NETWORK_PROMISES_H

#include "sync/events/network/graph.h"
#include "sync/events/queues/heap.h"

/* Zeroed, it promises nothing. */
struct promises {
    const struct graph *graph;
    struct transport *transport;

    /* By earliest arrival. Events that have run stay until they come to the top.. */
    entry_list heap;

    double answer; /* from the arrival of another worker's event until one can go back */
    double reach;  /* events with a longer way to the border count as having this one */
};

/* With the graph's borders found. The worker must then queue its events anew. */
void promises_open(struct promises *promises, const struct graph *graph,
                   const struct mapping *mapping, uint32_t worker, struct transport *transport);

void promises_note(struct promises *promises, const struct event *event);

/*
 * Nothing that comes of the queued events reaches another worker earlier. `pending` is the first.
 */
double promises_earliest(struct promises *promises, double pending);

/* The same for events that have yet to arrive, at `safe` or later. */
double promises_answer(const struct promises *promises, double safe);

#endif
