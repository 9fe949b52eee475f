/*
 * The edges are grouped by their target, as in a compressed sparse row matrix, because paths are
 * searched backwards from a goal.
 */
#include "sync/events/network/graph.h"

#include "base/numbers.h"
#include "sync/events/queues/heap.h"

#include <math.h>
#include <stdlib.h>

static int compare_edges(const void *left, const void *right)
{
    const struct edge *a = left, *b = right;
    return a->to != b->to ? COMPARE(a->to, b->to) : COMPARE(a->from, b->from);
}

struct graph graph_make(edge_list edges, const struct mapping *mapping, uint32_t worker,
                        struct transport *transport)
{
    const uint32_t count = mapping_count(mapping, worker),
                   start = mapping_block_start(mapping, worker);
    FOR_EACH (struct edge, edge, &edges)
        edge->to = mapping_slot(mapping, edge->to, start);
    LIST_SORT(&edges, compare_edges);
    const struct graph graph = {
        count,
        transport_check_alloc(transport,
                              realloc(edges.items, (edges.count + 1) * sizeof *edges.items)),
        transport_calloc(transport, edges.count, sizeof *graph.senders),
        transport_calloc(transport, (size_t)count + 1, sizeof *graph.starts),
        transport_calloc(transport, count, sizeof *graph.to_boundary)};
    for (size_t i = 0; i < edges.count; i++) {
        const uint32_t from = graph.senders[i] = graph.edges[i].from;
        graph.edges[i].from =
            mapping_worker(mapping, from) == worker ? mapping_slot(mapping, from, start) : OUTSIDE;
        graph.starts[graph.edges[i].to + 1]++;
    }
    for (uint32_t slot = 0; slot < count; slot++)
        graph.starts[slot + 1] += graph.starts[slot];
    return graph;
}

void graph_free(struct graph *graph)
{
    free(graph->edges);
    free(graph->senders);
    free(graph->starts);
    free(graph->to_boundary);
}

/* This is Dijkstra's algorithm, against the direction of the links. */
void graph_find_paths(const struct graph *graph, double *times, struct transport *transport)
{
    entry_list heap = {0};
    for (uint32_t id = 0; id < graph->processes; id++)
        if (!isinf(times[id]))
            heap_push(&heap, entry_of_number(times[id], id), transport);
    while (heap.count > 0) {
        const struct entry next = heap.items[0];
        heap_pop(&heap);
        for (size_t i = graph->starts[next.order];
             next.time == times[next.order] && i < graph->starts[next.order + 1]; i++) {
            const struct edge *edge = &graph->edges[i];
            const double time = edge->lookahead + edge->reaction + next.time;
            if (edge->from != OUTSIDE && time < times[edge->from])
                heap_push(&heap, entry_of_number(times[edge->from] = time, edge->from), transport);
        }
    }
    free(heap.items);
}
