/*
 * The links of a network as a graph that every rank holds in full, and the minimum times in which
 * one event can cause another along them.
 */
#ifndef SYNC_EVENTS_NETWORK_GRAPH_H
#define SYNC_EVENTS_NETWORK_GRAPH_H

#include "sync/events/mapping.h"

typedef LIST(struct ebb_link) link_list;

struct edge {
    uint32_t from, to;
    double lookahead, reaction, rate;
};

/* A zeroed graph has no links. */
struct graph {
    uint32_t processes;
    struct edge *edges; /* sorted by `to`, and then by `from` */
    size_t *starts;     /* the first edge into each process, followed by the number of edges */
    double
        *to_boundary; /* for each process, the minimum delay from its event to another worker's */
};

/*
 * Builds the graph from each process's `links`, which are NULL for those of other ranks. It is
 * collective.
 */
void graph_gather(struct graph *graph, const link_list *const *links, uint32_t processes,
                  struct transport *transport);
void graph_free(struct graph *graph);

/*
 * On entry `times` has the delay of each process's direct link to some goal, or infinity. This
 * lowers each to the delay of its fastest path.
 */
void graph_find_paths(const struct graph *graph, double *times, struct transport *transport);

/* Computes `to_boundary` for a mapping. */
void graph_find_boundary_delays(struct graph *graph, const struct mapping *mapping,
                                struct transport *transport);

/* Returns the reaction time of a link, or 0 if there is no such link. */
static inline double graph_reaction(const struct graph *graph, uint32_t from, uint32_t to)
{
    if (from == to || !graph->edges)
        return 0;
    for (size_t low = graph->starts[to], high = graph->starts[to + 1]; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (graph->edges[middle].from == from)
            return graph->edges[middle].reaction;
        *(graph->edges[middle].from < from ? &low : &high) =
            middle + (graph->edges[middle].from < from);
    }
    return 0;
}

#endif
