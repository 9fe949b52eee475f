#include "sync/events/balance/migration.h"

#include "sync/events/cargo.h"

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
    link_list *links =
        count < 0 ? NULL : transport_check_alloc(stream->transport, calloc(1, sizeof *links));
    for (struct ebb_link link; count > 0; count--) {
        stream_read(stream, &link, sizeof link);
        LIST_PUSH(stream->transport, links, link);
    }
    return links;
}

/* Both ends go through the processes in their order, so those need no names. */
static void send_processes(struct event_run *run, const struct mapping *old, char *const *old_rooms,
                           struct exchange *exchanges)
{
    for (uint32_t id = 0; id < old->processes; id++) {
        const uint32_t from = mapping_worker(old, id), to = mapping_worker(&run->mapping, id);
        const struct event_worker *taker = run_worker(run, to);
        if (!run_worker(run, from)) {
            exchanges[run_rank_of(run, from)].receives |= taker != NULL;
            continue;
        }
        const struct process *process =
            (const struct process *)(old_rooms[from - run->first_worker] +
                                     mapping_slot(old, id, mapping_block_start(old, from)) *
                                         run->process_bytes);
        if (taker) {
            memcpy(process_at(taker, id), process, run->process_bytes);
            continue;
        }
        struct exchange *exchange = &exchanges[run_rank_of(run, to)];
        exchange->sends = true;
        cargo_write_process(&exchange->out, run, process);
        send_links(&exchange->out, process->links);
    }
}

static void receive_processes(struct event_run *run, const struct mapping *old,
                              struct exchange *exchanges)
{
    for (uint32_t id = 0; id < old->processes; id++) {
        const uint32_t from = mapping_worker(old, id);
        const struct event_worker *taker = run_worker(run, mapping_worker(&run->mapping, id));
        if (!taker || run_worker(run, from))
            continue;
        struct stream *stream = &exchanges[run_rank_of(run, from)].in;
        cargo_read_process(stream, run, process_at(taker, id));
        process_at(taker, id)->links = receive_links(stream);
    }
}

/* No sender can cancel these any more, so they need no serial numbers. */
static void send_events(struct event_worker *worker, event_list events, struct exchange *exchanges)
{
    const struct event_run *run = worker->run;
    for (size_t i = 0; i < events.count; i++) {
        struct event *event = events.items[i];
        const uint32_t to = mapping_worker(&run->mapping, event->target);
        if (event->serial)
            registry_remove(&worker->registry, event->serial);
        event->serial = 0;
        if (run_worker(run, to)) {
            worker_enqueue(run_worker(run, to), event);
        } else {
            cargo_write_event(&exchanges[run_rank_of(run, to)].out, run, event);
            store_give(&worker->store, event);
        }
    }
    free(events.items);
}

void migrate_processes(struct event_run *run, uint32_t *owners)
{
    struct transport *transport = run->transport;
    const int ranks = transport_ranks(transport);
    struct exchange *exchanges =
        transport_check_alloc(transport, calloc((size_t)ranks, sizeof *exchanges));
    char **old_rooms = transport_check_alloc(transport, calloc(run->threads, sizeof *old_rooms));
    for (int rank = 0; rank < ranks; rank++)
        exchanges[rank].out = exchanges[rank].in =
            (struct stream){.transport = transport, .peer = rank};
    struct mapping old = run->mapping;
    run->mapping = mapping_of_owners(&old, owners, transport);
    for (uint32_t i = 0; i < run->threads; i++) {
        old_rooms[i] = run->workers[i].processes;
        worker_take_room(&run->workers[i]);
    }
    send_processes(run, &old, old_rooms, exchanges);
    for (uint32_t i = 0; i < run->threads; i++) {
        send_events(&run->workers[i], worker_take_events(&run->workers[i]), exchanges);
        pool_free_large(old_rooms[i],
                        mapping_count(&old, run->first_worker + i) * run->process_bytes);
    }
    for (int rank = 0; rank < ranks; rank++) {
        if (exchanges[rank].sends)
            cargo_end_events(&exchanges[rank].out);
        stream_flush(&exchanges[rank].out);
    }
    receive_processes(run, &old, exchanges);
    for (int rank = 0; rank < ranks; rank++)
        if (exchanges[rank].receives)
            cargo_read_events(&exchanges[rank].in, run);
    transport_barrier(transport); /* by which the others have read all, so sends can complete */
    mapping_free(&old);
    free(old_rooms);
    free(exchanges);
}
