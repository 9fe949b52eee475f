/*
 * Every worker gets a new array of processes. Those that stay on the rank are copied, and the
 * others are serialized into an exchange, followed by their events.
 */
#include "sync/events/balance/migration.h"

#include "sync/events/process_arrays.h"
#include "sync/events/serialization.h"
#include "sync/transport/exchange.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

/* This is what a worker had under the old mapping. */
struct belongings {
    struct process_array processes;
    event_list events;
    struct retractions retractions;
};

static void send_links(struct stream *stream, link_list *links)
{
    const int64_t count = links ? (int64_t)links->count : -1;
    stream_write(stream, &count, sizeof count);
    if (!links)
        return;
    stream_write(stream, links->items, links->count * sizeof *links->items);
    free(links->items);
    free(links);
}

static link_list *receive_links(struct stream *stream, struct transport *transport)
{
    int64_t count = 0;
    stream_read(stream, &count, sizeof count);
    link_list *links = count < 0 ? NULL : transport_calloc(transport, 1, sizeof *links);
    for (struct ebb_link link; count > 0; count--) {
        stream_read(stream, &link, sizeof link);
        LIST_PUSH(transport, links, link);
    }
    return links;
}

static void send_processes(const struct event_worker *worker, const struct mapping *old,
                           const struct process_array *array, struct exchange *exchange)
{
    const struct event_run *run = worker->run;
    for (uint32_t slot = 0; slot < array->count; slot++) {
        const uint32_t id = mapping_process(old, worker->number, slot),
                       to = mapping_worker(&run->mapping, id);
        const struct process *process = process_in_array(run, array, slot);
        const struct process_type *type = run_type_of(run, id);
        if (run_local_worker(run, to)) {
            memcpy(process_at(run_local_worker(run, to), id), process, type->process_bytes);
            continue;
        }
        struct stream *stream = exchange_stream(exchange, run_rank_of(run, to));
        stream_write(stream, &id, sizeof id);
        serialize_process(stream, type, process);
        send_links(stream, process->links);
    }
}

static void receive_processes(struct event_run *run, struct stream *stream)
{
    for (uint32_t id = 0; stream_read(stream, &id, sizeof id) && id != NO_PROCESS;) {
        const struct event_worker *owner = run_owner_of(run, id);
        deserialize_process(stream, type_at(owner, id), process_at(owner, id));
        process_at(owner, id)->links = receive_links(stream, run->transport);
    }
}

/* No sender can cancel these events any more, so they lose their serial numbers. */
static void send_events(struct event_worker *worker, event_list events, struct exchange *exchange)
{
    const struct event_run *run = worker->run;
    for (size_t i = 0; i < events.count; i++) {
        struct event *event = events.items[i];
        const uint32_t to = mapping_worker(&run->mapping, event->target);
        if (event->serial)
            remote_table_remove(&worker->remote_events, event->serial);
        event->serial = 0;
        if (run_local_worker(run, to)) {
            worker_enqueue(run_local_worker(run, to), event);
        } else {
            serialize_event(exchange_stream(exchange, run_rank_of(run, to)), worker, event);
            event_free(&worker->event_pool, event);
        }
    }
    free(events.items);
}

static void send_retractions(const struct event_run *run, struct retractions table,
                             struct exchange *exchange)
{
    for (size_t i = 0; i < table.size; i++) {
        if (!table.slots[i].end)
            continue;
        const uint32_t to = mapping_worker(&run->mapping, table.slots[i].process);
        if (run_local_worker(run, to))
            retractions_add(&run_local_worker(run, to)->retractions, table.slots[i],
                            run->transport);
        else
            serialize_retractions(exchange_stream(exchange, run_rank_of(run, to)), &table.slots[i]);
    }
    free(table.slots);
}

/* Empties a worker, and prepares it for the run's new mapping. */
static struct belongings clear_worker(struct event_worker *worker)
{
    const struct event_run *run = worker->run;
    assert(!worker->oldest);
    const struct belongings old = {worker->processes, worker_dequeue_all(worker),
                                   worker->retractions};
    worker->retractions = (struct retractions){0};
    worker->paths.graph = NULL;
    process_array_alloc(worker);
    load_open(&worker->load, &run->balancer, &run->mapping, worker->number, run->transport);
    return old;
}

void migrate_processes(struct event_run *run, struct mapping mapping)
{
    struct mapping old = run->mapping;
    run->mapping = mapping;
    run->has_channels = false;
    struct belongings *had = transport_calloc(run->transport, run->threads, sizeof *had);
    for (uint32_t i = 0; i < run->threads; i++)
        had[i] = clear_worker(&run->workers[i]);

    struct exchange exchange = {.transport = run->transport};
    for (uint32_t i = 0; i < run->threads; i++) {
        send_processes(&run->workers[i], &old, &had[i].processes, &exchange);
        process_array_free(&had[i].processes);
    }
    FOR_EACH (struct exchange_peer, peer, &exchange.peers)
        stream_write(&peer->out, &(uint32_t){NO_PROCESS}, sizeof(uint32_t));
    for (uint32_t i = 0; i < run->threads; i++) {
        send_events(&run->workers[i], had[i].events, &exchange);
        send_retractions(run, had[i].retractions, &exchange);
    }
    FOR_EACH (struct exchange_peer, peer, &exchange.peers)
        serialize_end_of_events(&peer->out);

    size_t bytes = 0;
    struct stream received = {.memory = exchange_finish(&exchange, &bytes)};
    while (received.read_bytes < bytes) {
        receive_processes(run, &received);
        deserialize_events(&received, run);
    }
    free(received.memory);
    free(had);
    mapping_free(&old);
}
