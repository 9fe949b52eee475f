/*
 * All links of a network, on every rank, and the least times in which a cause can travel along
 * them.
 */
#ifndef SYNC_EVENTS_NETWORK_GRAPH_H
#define SYNC_EVENTS_NETWORK_GRAPH_H

#include "sync/events/mapping.h"

struct event_run;

struct edge {
    uint32_t from, to;
    double lookahead, reaction, rate;
};

/* Zeroed, it has no links. */
struct graph {
    uint32_t processes;
    struct edge *edges; /* by `to`, and then by `from` */
    size_t *starts;     /* of the edges into each process, and last the number of all */
    double *to_border;  /* by process: from an event of its own until another worker can get one */
};

/* Collective, after init(). */
void graph_gather(struct graph *graph, const struct event_run *run);
void graph_free(struct graph *graph);

/*
 * `times` has for each process the delay of its direct link to some goal, or infinity. This lowers
 * each to that of its fastest path, hop by hop.
 */
void graph_find_paths(const struct graph *graph, double *times, struct transport *transport);

/* Sets `to_border`. */
void graph_find_borders(struct graph *graph, const struct mapping *mapping,
                        struct transport *transport);

/* 0 where there is no such link. */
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
