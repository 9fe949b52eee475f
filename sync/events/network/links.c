/*
 * A link is declared by its sender, but its reaction binds its receiver. So each link is sent to
 * the worker that has its target.
 */
#include "sync/events/network/links.h"

#include "sync/transport/exchange.h"

#include <omp.h>
#include <stdlib.h>

static edge_list list_own_edges(const struct event_run *run)
{
    edge_list edges = {0};
    for (const struct event_worker *worker = run->workers; worker < run->workers + run->threads;
         worker++) {
        for (uint32_t slot = 0; slot < worker->processes.count; slot++) {
            const uint32_t id = mapping_process(&run->mapping, worker->number, slot);
            FOR_EACH (const struct ebb_link, link, process_in_slot(worker, slot)->links)
                LIST_PUSH(run->transport, &edges,
                          (struct edge){id, link->to, link->lookahead, link->reaction,
                                        link->rate > 0 ? link->rate : 1});
        }
    }
    return edges;
}

struct edge_collector {
    struct transport *transport;
    edge_list edges;
};

static void collect_edges(void *context, const void *items, size_t count)
{
    struct edge_collector *collector = context;
    for (size_t i = 0; i < count; i++)
        LIST_PUSH(collector->transport, &collector->edges, ((const struct edge *)items)[i]);
}

struct graph links_gather(const struct event_run *run)
{
    const bool is_root = transport_rank(run->transport) == 0;
    const edge_list own = list_own_edges(run);
    struct edge_collector all = {run->transport, is_root ? own : (edge_list){0}};
    transport_gather(run->transport, own.items, is_root ? 0 : own.count, sizeof *own.items,
                     collect_edges, &all);
    if (!is_root) {
        free(own.items);
        return (struct graph){0};
    }
    const struct mapping one_block = mapping_make(MAPPING_BLOCK, &run->model, 1);
    return graph_make(all.edges, &one_block, 0, run->transport);
}

/* Adds each edge to the list of the thread that has its target, or writes it to that rank. */
static void route_edges(const struct event_run *run, const struct edge *edges, size_t count,
                        edge_list *lists, struct exchange *exchange)
{
    for (size_t i = 0; i < count; i++) {
        const uint32_t to = mapping_worker(&run->mapping, edges[i].to);
        if (run_local_worker(run, to))
            LIST_PUSH(run->transport, &lists[to - run->first_worker], edges[i]);
        else
            exchange_write(exchange, run_rank_of(run, to), &edges[i], sizeof *edges);
    }
}

/* A path that leaves the worker has reached the boundary, so only those inside it matter. */
static void find_boundary_delays(struct event_worker *worker)
{
    double *delays = worker->graph.to_boundary;
    for (uint32_t slot = 0; slot < worker->processes.count; slot++) {
        delays[slot] = INFINITY;
        FOR_EACH (const struct ebb_link, link, process_in_slot(worker, slot)->links)
            if (worker_route(worker, link->to) != worker->number)
                delays[slot] = fmin(delays[slot], link->lookahead);
    }
    graph_find_paths(&worker->graph, delays, worker->run->transport);
}

void links_distribute(struct event_run *run)
{
    edge_list *lists = transport_calloc(run->transport, run->threads, sizeof *lists);
    struct exchange exchange = {.transport = run->transport};
    const edge_list own = list_own_edges(run);
    route_edges(run, own.items, own.count, lists, &exchange);
    free(own.items);
    size_t bytes = 0;
    struct edge *received = exchange_finish(&exchange, &bytes);
    route_edges(run, received, bytes / sizeof *received, lists, NULL);
    free(received);
#pragma omp parallel num_threads(run->threads)
    {
        struct event_worker *worker = &run->workers[omp_get_thread_num()];
        graph_free(&worker->graph);
        worker->graph =
            graph_make(lists[omp_get_thread_num()], &run->mapping, worker->number, run->transport);
        find_boundary_delays(worker);
    }
    free(lists);
}

double links_least_lookahead(const struct event_run *run)
{
    double least = INFINITY;
    for (uint32_t thread = 0; thread < run->threads; thread++) {
        const struct graph *graph = &run->workers[thread].graph;
        for (size_t i = 0; i < graph->starts[graph->processes]; i++)
            least = fmin(least, graph->edges[i].lookahead);
    }
    return -transport_max(run->transport, -least);
}
