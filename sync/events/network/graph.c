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

/* Each rank fills in its own part of an array of zeros, so the sum over the ranks is the whole. */
void graph_gather(struct graph *graph, const link_list *const *links, uint32_t processes,
                  struct transport *transport)
{
    uint64_t *counts = transport_calloc(transport, processes, sizeof *counts), total = 0;
    for (uint32_t id = 0; id < processes; id++)
        counts[id] = links[id] ? links[id]->count : 0;
    transport_sum(transport, counts, (int)processes);
    for (uint32_t id = 0; id < processes; id++)
        total += counts[id];
    const size_t words = total * sizeof(struct edge) / sizeof(uint64_t);
    *graph = (struct graph){
        processes,
        transport_check_alloc(transport,
                              words > INT32_MAX ? NULL : calloc(total + 1, sizeof(struct edge))),
        transport_calloc(transport, (size_t)processes + 1, sizeof(size_t)),
        transport_calloc(transport, processes, sizeof(double))};
    struct edge *next = graph->edges;
    for (uint32_t id = 0; id < processes; next += counts[id++]) {
        for (size_t i = 0; links[id] && i < links[id]->count; i++) {
            const struct ebb_link *link = &links[id]->items[i];
            next[i] = (struct edge){id, link->to, link->lookahead, link->reaction,
                                    link->rate > 0 ? link->rate : 1};
        }
    }
    transport_sum(transport, (uint64_t *)graph->edges, (int)words);
    qsort(graph->edges, total, sizeof *graph->edges, compare_edges);
    for (size_t i = 0; i < total; i++)
        graph->starts[graph->edges[i].to + 1]++;
    for (uint32_t id = 0; id < processes; id++)
        graph->starts[id + 1] += graph->starts[id];
    free(counts);
}

void graph_free(struct graph *graph)
{
    free(graph->edges);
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
            if (time < times[edge->from])
                heap_push(&heap, entry_of_number(times[edge->from] = time, edge->from), transport);
        }
    }
    free(heap.items);
}

void graph_find_boundary_delays(struct graph *graph, const struct mapping *mapping,
                                struct transport *transport)
{
    for (uint32_t id = 0; id < graph->processes; id++)
        graph->to_boundary[id] = INFINITY;
    for (const struct edge *edge = graph->edges;
         edge < graph->edges + graph->starts[graph->processes]; edge++)
        if (mapping_worker(mapping, edge->from) != mapping_worker(mapping, edge->to))
            graph->to_boundary[edge->from] = fmin(graph->to_boundary[edge->from], edge->lookahead);
    graph_find_paths(graph, graph->to_boundary, transport);
}
