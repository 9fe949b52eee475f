/*
 * The links into one worker's processes as a graph, and the minimum times in which one event can
 * cause another along them. Processes are known by their slots. The graph of a whole network is
 * that of a single worker, whose slots are the processes' own numbers.
 */
#ifndef SYNC_EVENTS_NETWORK_GRAPH_H
#define SYNC_EVENTS_NETWORK_GRAPH_H

#include "sync/events/event.h"
#include "sync/events/mapping.h"

/* An edge from another worker's process comes from this slot. */
#define OUTSIDE UINT32_MAX

typedef LIST(struct ebb_link) link_list;

struct edge {
    uint32_t from, to;
    double lookahead, reaction, rate;
};

typedef LIST(struct edge) edge_list;

/* A zeroed graph has no links. */
struct graph {
    uint32_t processes;
    struct edge *edges;  /* sorted by `to`, and then by their senders */
    uint32_t *senders;   /* for each edge, the number of the process that it comes from */
    size_t *starts;      /* the first edge into each process, followed by the number of edges */
    double *to_boundary; /* for each process, the least delay from its event to another worker's */
};

/*
 * Builds a worker's graph, apart from the values of `to_boundary`. It takes ownership of the edges,
 * whose ends are still the numbers of processes.
 */
struct graph graph_make(edge_list edges, const struct mapping *mapping, uint32_t worker,
                        struct transport *transport);
void graph_free(struct graph *graph);

/*
 * On entry `times` has the delay of each process's direct link to some goal, or infinity. This
 * lowers each to the delay of its fastest path.
 */
void graph_find_paths(const struct graph *graph, double *times, struct transport *transport);

/* Returns the reaction time of the link on which an event came to a slot, or 0 if there is none. */
static inline double graph_reaction(const struct graph *graph, const struct event *event,
                                    uint32_t slot)
{
    const uint32_t from = event_sender(event);
    if (from == event->target)
        return 0;
    for (size_t low = graph->starts[slot], high = graph->starts[slot + 1]; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (graph->senders[middle] == from)
            return graph->edges[middle].reaction;
        *(graph->senders[middle] < from ? &low : &high) = middle + (graph->senders[middle] < from);
    }
    return 0;
}

#endif
