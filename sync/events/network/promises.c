#include "sync/events/network/promises.h"

#include <math.h>
#include <string.h>

/* Most events are further from the border than this many times the nearest, and are not kept. */
static const double reach_factor = 3;

/* Delays add up in another order along the path than here, so the sum may be a little less. */
static double arrival(double time, double delay)
{
    return (time + delay) * (1 - 1e-12);
}

void promises_open(struct promises *promises, const struct graph *graph,
                   const struct mapping *mapping, uint32_t worker, struct transport *transport)
{
    promises->heap.count = 0;
    *promises = (struct promises){graph, transport, promises->heap, INFINITY, INFINITY};
    for (uint32_t id = 0; id < graph->processes; id++)
        if (mapping_worker(mapping, id) == worker)
            promises->reach = fmin(promises->reach, reach_factor * graph->to_border[id]);
    for (const struct edge *edge = graph->edges;
         edge < graph->edges + graph->starts[graph->processes]; edge++)
        if (mapping_worker(mapping, edge->to) == worker &&
            mapping_worker(mapping, edge->from) != worker)
            promises->answer = fmin(promises->answer, edge->reaction + graph->to_border[edge->to]);
}

void promises_note(struct promises *promises, const struct event *event)
{
    const struct graph *graph = promises->graph;
    if (graph->to_border[event->target] >= promises->reach)
        return;
    uint64_t time_bits;
    memcpy(&time_bits, &event->time, sizeof time_bits);
    const double delay =
        graph_reaction(graph, event_sender(event), event->target) + graph->to_border[event->target];
    if (delay < promises->reach)
        heap_push(&promises->heap, entry_of_number(arrival(event->time, delay), time_bits),
                  promises->transport);
}

double promises_earliest(struct promises *promises, double pending)
{
    if (!promises->graph)
        return 0;
    for (entry_list *heap = &promises->heap; heap->count > 0; heap_pop(heap)) {
        double time;
        memcpy(&time, &heap->items[0].order, sizeof time);
        if (time >= pending)
            return fmin(heap->items[0].time, arrival(pending, promises->reach));
    }
    return arrival(pending, promises->reach);
}

double promises_answer(const struct promises *promises, double safe)
{
    return arrival(safe, promises->answer);
}
