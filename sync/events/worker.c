#include "sync/events/worker.h"

#include "sync/events/records.h"

#include <stdio.h>
#include <stdlib.h>

/* In records that a worker may hold. */
enum { NARROWEST_WINDOW = 4, FIRST_WINDOW = 256, WIDEST_WINDOW = 1024 };

int run_rank_of(const struct event_run *run, uint32_t worker)
{
    size_t low = 0, high = run->first_workers.count - 1;
    while (high - low > 1)
        *(run->first_workers.items[(low + high) / 2] <= worker ? &low : &high) = (low + high) / 2;
    return (int)low;
}

void worker_fail(struct event_worker *worker, enum error_kind kind, double time, char *text)
{
    if (!worker->has_quit) {
        error_set(&worker->error, kind, "%s", text);
        worker->error_time = time;
    }
    free(text);
    worker->has_quit = true;
    atomic_store_explicit(&worker->run->gvt.mark, MARK_QUIT,
                          memory_order_relaxed); /* published by its next report */
}

double worker_model_bytes(const struct event_worker *worker)
{
    const struct event_run *run = worker->run;
    const size_t queued =
        worker->queues[0].count + worker->queues[1].count - worker->cancelled_count;
    return (double)(worker->process_count * run->process_bytes + queued * run->event_bytes);
}

void worker_check_memory(struct event_worker *worker, double bytes)
{
    const double needed = worker_model_bytes(worker);
    if (needed <= bytes)
        return;
    const double time = worker_pending(worker);
    char *text = NULL;
    if (asprintf(&text,
                 "the model itself does not fit in memory: at time %g, one thread's %u processes "
                 "and %zu events take %.3g MB, "
                 "and its share of --memory is %.3g MB",
                 isinf(time) ? 0 : time, worker->process_count,
                 worker->queues[0].count + worker->queues[1].count, needed / 1e6,
                 worker->run->worker_bytes / 1e6) < 0)
        text = NULL;
    worker_fail(worker, ERROR_INPUT, time, transport_check_alloc(worker->run->transport, text));
}

void worker_take_room(struct event_worker *worker)
{
    const struct event_run *run = worker->run;
    worker->process_count = mapping_count(&run->mapping, worker->number);
    worker->block_start = mapping_block_start(&run->mapping, worker->number);
    worker->block_count = run->mapping.kind == MAPPING_BLOCK ? worker->process_count : 0;
    if (!worker->processes)
        worker_check_memory(worker, run->worker_bytes);
    if (worker->has_quit)
        worker->process_count = 0;
    worker->processes = transport_check_alloc(
        run->transport,
        pool_alloc_large(worker->store.pool, worker->process_count * run->process_bytes));
}

event_list worker_take_events(struct event_worker *worker)
{
    event_list events = {0};
    for (struct queue *queue = worker->queues; queue < worker->queues + COUNT_OF(worker->queues);
         queue++) {
        for (struct event *event; (event = queue_first(queue)); queue_drop_first(queue)) {
            load_count(&worker->load, event, -1);
            if (event->is_cancelled && !event->record) {
                worker->cancelled_count--;
                worker_free_event(worker, event);
            } else {
                LIST_PUSH(queue->transport, &events, event);
            }
        }
        const struct queue fresh =
            queue_make(worker->run->options.queue, queue->transport, queue->pool);
        queue_free(queue);
        *queue = fresh;
    }
    return events;
}

void worker_put_events(struct event_worker *worker, event_list events)
{
    while (events.count > 0)
        worker_enqueue(worker, events.items[--events.count]);
    free(events.items);
}

void worker_open(struct event_run *run, uint32_t thread)
{
    struct event_worker *worker = &run->workers[thread];
    struct pool *pool = team_pool(run->options.team, (int)thread);
    *worker = (struct event_worker){
        .run = run,
        .number = run->first_worker + thread,
        .queues = {queue_make(run->options.queue, run->transport, pool),
                   queue_make(run->options.queue, run->transport, pool)},
        .store = {.transport = run->transport,
                  .pool = pool,
                  .depot = &run->depot,
                  .event_bytes = run->event_bytes},
        .memo = transport_check_alloc(
            run->transport,
            aligned_alloc(LINE_BYTES, round_up_size(run->model.memo_bytes + 1, LINE_BYTES))),
        .copy = transport_check_alloc(run->transport, malloc(run->model.state_bytes + 1)),
        .tallies =
            transport_check_alloc(run->transport, calloc(run->model.tallies + 1, sizeof(uint64_t))),
        .fossils.pool = pool,
        .error_time = INFINITY,
        .watch = profile_watch(run->options.profile, (int)thread),
    };
    window_init(&worker->window, NARROWEST_WINDOW, FIRST_WINDOW, WIDEST_WINDOW);
    post_open(worker);
    load_open(&worker->load, &run->balancer, run->transport);
    worker_take_room(worker);
}

void worker_close(struct event_worker *worker)
{
    records_discard(worker);
    post_close(worker);
    for (uint32_t slot = 0; slot < worker->process_count; slot++) {
        link_list *links = process_in_slot(worker, slot)->links;
        if (links)
            free(links->items);
        free(links);
    }
    queue_free(&worker->queues[0]);
    queue_free(&worker->queues[1]);
    fossils_clear(&worker->fossils);
    pool_free_large(worker->processes, worker->process_count * worker->run->process_bytes);
    void *blocks[] = {worker->memo,
                      worker->copy,
                      worker->drafts.items,
                      worker->log.items,
                      worker->outlets.items,
                      worker->inlets.items,
                      worker->victims.items,
                      worker->registry.places,
                      worker->tallies,
                      worker->load.counts,
                      worker->promises.heap.items};
    for (size_t i = 0; i < COUNT_OF(blocks); i++)
        free(blocks[i]);
}
