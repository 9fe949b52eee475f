/*
 * A heap holds the earliest arrival at another worker for each queued event near the boundary. All
 * other events share one bound, which keeps the heap small.
 */
#include "sync/events/network/path_lookahead.h"

#include <assert.h>
#include <math.h>
#include <string.h>

/* Events further from the boundary than this many times the nearest process are not tracked. */
static const double max_delay_factor = 3;

/* The model adds the delays in another order, so the bound leaves room for rounding. */
static double arrival(double time, double delay)
{
    return (time + delay) * (1 - 1e-12);
}

void path_lookahead_reset(struct path_lookahead *paths, const struct graph *graph,
                          struct transport *transport)
{
    paths->heap.count = 0;
    *paths = (struct path_lookahead){graph, transport, paths->heap, INFINITY, INFINITY};
    for (uint32_t slot = 0; slot < graph->processes; slot++)
        paths->max_delay = fmin(paths->max_delay, max_delay_factor * graph->to_boundary[slot]);
    for (const struct edge *edge = graph->edges;
         edge < graph->edges + graph->starts[graph->processes]; edge++)
        if (edge->from == OUTSIDE)
            paths->reply_delay =
                fmin(paths->reply_delay, edge->reaction + graph->to_boundary[edge->to]);
}

void path_lookahead_add(struct path_lookahead *paths, const struct event *event, uint32_t slot)
{
    assert(paths->graph);
    const struct graph *graph = paths->graph;
    if (graph->to_boundary[slot] >= paths->max_delay)
        return;
    uint64_t time_bits;
    memcpy(&time_bits, &event->time, sizeof time_bits);
    const double delay = graph_reaction(graph, event, slot) + graph->to_boundary[slot];
    if (delay < paths->max_delay)
        heap_push(&paths->heap, entry_of_number(arrival(event->time, delay), time_bits),
                  paths->transport);
}

double path_lookahead_queued_bound(struct path_lookahead *paths, double pending)
{
    if (!paths->graph)
        return 0;
    for (entry_list *heap = &paths->heap; heap->count > 0; heap_pop(heap)) {
        double time;
        memcpy(&time, &heap->items[0].order, sizeof time);
        if (time >= pending)
            return fmin(heap->items[0].time, arrival(pending, paths->max_delay));
    }
    return arrival(pending, paths->max_delay);
}

double path_lookahead_reply_bound(const struct path_lookahead *paths, double safe_time)
{
    return arrival(safe_time, paths->reply_delay);
}
