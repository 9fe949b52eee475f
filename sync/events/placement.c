/*
 * A rank's table is filled by an exchange. For the model's own mapping, each rank asks the model
 * about one block of processes and tells their owners. For groups, rank 0 tells all.
 */
#include "sync/events/placement.h"

#include "sync/events/balance/migration.h"
#include "sync/events/network/groups.h"
#include "sync/events/network/links.h"
#include "sync/transport/exchange.h"

#include <stdlib.h>

/* Returns the number of workers. Only ranks with different thread counts need a table of them. */
static uint32_t number_workers(struct event_run *run)
{
    const int ranks = transport_ranks(run->transport), rank = transport_rank(run->transport);
    const double most = transport_max(run->transport, run->threads);
    if (most == -transport_max(run->transport, -(double)run->threads)) {
        run->first_worker = (uint32_t)rank * run->threads;
        return (uint32_t)ranks * run->threads;
    }
    uint64_t *threads = transport_calloc(run->transport, (size_t)ranks, sizeof *threads);
    threads[rank] = run->threads;
    transport_sum(run->transport, threads, ranks);
    run->first_workers = transport_calloc(run->transport, (size_t)ranks + 1, sizeof(int));
    for (int i = 0; i < ranks; i++)
        run->first_workers[i + 1] = run->first_workers[i] + (int)threads[i];
    run->first_worker = (uint32_t)run->first_workers[rank];
    free(threads);
    return (uint32_t)run->first_workers[ranks];
}

/* Ends an exchange of placements, and returns the mapping that they make. */
static struct mapping receive_table(const struct event_run *run, struct exchange *exchange)
{
    size_t bytes = 0;
    struct placement *placements = exchange_finish(exchange, &bytes);
    struct mapping mapping = run->mapping;
    mapping.kind = run->options.mapping;
    mapping_fill_table(&mapping, placements, bytes / sizeof *placements, run->first_worker,
                       run->threads, run->transport);
    free(placements);
    return mapping;
}

static void send_own_mapping(const struct event_run *run, struct exchange *exchange,
                             struct error *error)
{
    const struct mapping *blocks = &run->mapping;
    for (uint32_t worker = run->first_worker; worker < run->first_worker + run->threads; worker++) {
        const uint32_t first = mapping_block_start(blocks, worker);
        for (uint32_t id = first, end = first + mapping_count(blocks, worker); id < end; id++) {
            const struct placement place = {id, run->model.map(id, blocks->workers)};
            if (place.worker >= blocks->workers) {
                error_set(error, ERROR_SYSTEM,
                          "the model maps process %u to worker %u, but there are %u", id,
                          place.worker, blocks->workers);
                return;
            }
            exchange_write(exchange, run_rank_of(run, place.worker), &place, sizeof place);
        }
    }
}

/* Tells whether the model's map() gives this rank the answers that it gave to the others. */
static bool is_map_repeatable(const struct event_run *run)
{
    const struct mapping *mapping = &run->mapping;
    for (uint32_t worker = run->first_worker; worker < run->first_worker + run->threads; worker++)
        for (uint32_t slot = 0; slot < mapping_count(mapping, worker); slot++)
            if (run->model.map(mapping_process(mapping, worker, slot), mapping->workers) != worker)
                return false;
    return true;
}

/* Gives every rank a table of all processes, for a map() that cannot be asked again at a send. */
static void share_tables(struct event_run *run)
{
    struct exchange exchange = {.transport = run->transport};
    for (uint32_t worker = run->first_worker; worker < run->first_worker + run->threads; worker++) {
        for (uint32_t slot = 0; slot < mapping_count(&run->mapping, worker); slot++) {
            const struct placement place = {mapping_process(&run->mapping, worker, slot), worker};
            for (int rank = 0; rank < transport_ranks(run->transport); rank++)
                exchange_write(&exchange, rank, &place, sizeof place);
        }
    }
    struct mapping partial = run->mapping;
    run->mapping = receive_table(run, &exchange);
    mapping_free(&partial);
}

bool placement_init(struct event_run *run, struct error *error)
{
    run->mapping = mapping_make(run->options.mapping, &run->model, number_workers(run));
    if (run->options.mapping != MAPPING_USER || run->mapping.workers == 1)
        return true;
    struct exchange exchange = {.transport = run->transport};
    send_own_mapping(run, &exchange, error);
    run->mapping = receive_table(run, &exchange);
    run->mapping.map = run->model.map;
    if (!transport_agree(run->transport, error))
        return false;
    if (transport_ranks(run->transport) > 1 &&
        transport_max(run->transport, !is_map_repeatable(run)) > 0)
        share_tables(run);
    return true;
}

/* Sends a placement to a worker's rank, unless `last_told` shows that it has just had it. */
static void tell(const struct event_run *run, struct exchange *exchange, uint32_t *last_told,
                 uint32_t worker, struct placement place)
{
    const int rank = run_rank_of(run, worker);
    if (last_told[rank] != place.process + 1)
        exchange_write(exchange, rank, &place, sizeof place);
    last_told[rank] = place.process + 1;
}

/* A process's place goes to the rank that has it, that which gets it, and those that link to it. */
static void send_groups(const struct event_run *run, const struct graph *whole,
                        struct exchange *exchange)
{
    uint32_t *owners = groups_map(whole, run->mapping.workers, run->transport);
    uint32_t *last_told = transport_calloc(run->transport, (size_t)transport_ranks(run->transport),
                                           sizeof *last_told);
    for (uint32_t id = 0; id < whole->processes; id++) {
        const struct placement place = {id, owners[id]};
        tell(run, exchange, last_told, mapping_worker(&run->mapping, id), place);
        tell(run, exchange, last_told, owners[id], place);
        for (size_t i = whole->starts[id]; i < whole->starts[id + 1]; i++)
            tell(run, exchange, last_told, owners[whole->edges[i].from], place);
    }
    free(last_told);
    free(owners);
}

void placement_form_groups(struct event_run *run)
{
    struct graph whole = links_gather(run);
    struct exchange exchange = {.transport = run->transport};
    if (transport_rank(run->transport) == 0)
        send_groups(run, &whole, &exchange);
    graph_free(&whole);
    migrate_processes(run, receive_table(run, &exchange));
}
