/*
 * Every worker gets a new array of processes. Those that stay on the rank are copied, and the
 * others are serialized into one stream for each pair of ranks, followed by their events. All ranks
 * write before they read, so they cannot deadlock.
 */
#include "sync/events/balance/migration.h"

#include "sync/events/process_arrays.h"
#include "sync/events/serialization.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

struct exchange {
    struct stream out, in;
    bool sends, receives;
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

static link_list *receive_links(struct stream *stream)
{
    int64_t count = 0;
    stream_read(stream, &count, sizeof count);
    link_list *links = count < 0 ? NULL : transport_calloc(stream->transport, 1, sizeof *links);
    for (struct ebb_link link; count > 0; count--) {
        stream_read(stream, &link, sizeof link);
        LIST_PUSH(stream->transport, links, link);
    }
    return links;
}

/* Both ends go through the processes in the same order, so the stream needs no process numbers. */
static void send_processes(struct event_run *run, const struct mapping *old,
                           const struct process_array *old_arrays, struct exchange *exchanges)
{
    for (uint32_t id = 0; id < old->processes; id++) {
        const uint32_t from = mapping_worker(old, id), to = mapping_worker(&run->mapping, id);
        const struct event_worker *owner = run_local_worker(run, to);
        if (!run_local_worker(run, from)) {
            exchanges[run_rank_of(run, from)].receives |= owner != NULL;
            continue;
        }
        const struct process *process =
            process_in_array(run, &old_arrays[from - run->first_worker],
                             mapping_slot(old, id, mapping_block_start(old, from)));
        const struct process_type *type = run_type_of(run, id);
        if (owner) {
            memcpy(process_at(owner, id), process, type->process_bytes);
            continue;
        }
        struct exchange *exchange = &exchanges[run_rank_of(run, to)];
        exchange->sends = true;
        serialize_process(&exchange->out, type, process);
        send_links(&exchange->out, process->links);
    }
}

static void receive_processes(struct event_run *run, const struct mapping *old,
                              struct exchange *exchanges)
{
    for (uint32_t id = 0; id < old->processes; id++) {
        const uint32_t from = mapping_worker(old, id);
        const struct event_worker *owner = run_owner_of(run, id);
        if (!owner || run_local_worker(run, from))
            continue;
        struct stream *stream = &exchanges[run_rank_of(run, from)].in;
        deserialize_process(stream, type_at(owner, id), process_at(owner, id));
        process_at(owner, id)->links = receive_links(stream);
    }
}

/* No sender can cancel these events any more, so they lose their serial numbers. */
static void send_events(struct event_worker *worker, event_list events, struct exchange *exchanges)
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
            serialize_event(&exchanges[run_rank_of(run, to)].out, worker, event);
            event_free(&worker->event_pool, event);
        }
    }
    free(events.items);
}

/* Blocks that come from the rank's other workers may be in the table already. */
static void send_retractions(struct event_worker *worker, struct exchange *exchanges)
{
    const struct event_run *run = worker->run;
    const struct retractions table = worker->retractions;
    worker->retractions = (struct retractions){0};
    for (size_t i = 0; i < table.size; i++) {
        if (!table.slots[i].end)
            continue;
        const uint32_t to = mapping_worker(&run->mapping, table.slots[i].process);
        if (run_local_worker(run, to))
            retractions_add(&run_local_worker(run, to)->retractions, table.slots[i],
                            run->transport);
        else
            serialize_retractions(&exchanges[run_rank_of(run, to)].out, &table.slots[i]);
    }
    free(table.slots);
}

void migrate_processes(struct event_run *run, uint32_t *owners)
{
    struct transport *transport = run->transport;
    const int ranks = transport_ranks(transport);
    struct exchange *exchanges = transport_calloc(transport, (size_t)ranks, sizeof *exchanges);
    struct process_array *old_arrays =
        transport_calloc(transport, run->threads, sizeof *old_arrays);
    for (int rank = 0; rank < ranks; rank++)
        exchanges[rank].out = exchanges[rank].in =
            (struct stream){.transport = transport, .peer = rank};
    struct mapping old = run->mapping;
    run->mapping = mapping_of_owners(&old, owners, transport);
    run->has_channels = false;
    for (uint32_t i = 0; i < run->threads; i++) {
        assert(!run->workers[i].oldest);
        old_arrays[i] = run->workers[i].processes;
        process_array_alloc(&run->workers[i]);
    }
    send_processes(run, &old, old_arrays, exchanges);
    for (uint32_t i = 0; i < run->threads; i++) {
        send_events(&run->workers[i], worker_dequeue_all(&run->workers[i]), exchanges);
        send_retractions(&run->workers[i], exchanges);
        process_array_free(&old_arrays[i]);
    }
    for (int rank = 0; rank < ranks; rank++) {
        if (exchanges[rank].sends)
            serialize_end_of_events(&exchanges[rank].out);
        stream_flush(&exchanges[rank].out);
    }
    receive_processes(run, &old, exchanges);
    for (int rank = 0; rank < ranks; rank++)
        if (exchanges[rank].receives)
            deserialize_events(&exchanges[rank].in, run);
    transport_barrier(transport); /* after it all has been read, so the sends can complete */
    mapping_free(&old);
    free(old_arrays);
    free(exchanges);
}
