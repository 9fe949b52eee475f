/*
 * The operations of worker.h that are not on the path of every event: failing a run, checking the
 * memory budget, and emptying and refilling the queues.
 */
#include "sync/events/worker.h"

#include <stdio.h>
#include <stdlib.h>

int run_rank_of(const struct event_run *run, uint32_t worker)
{
    assert(worker < run->mapping.workers);
    return part_of(run->first_workers, transport_ranks(run->transport), (int)worker);
}

uint64_t run_local_sum(const struct event_run *run, size_t index)
{
    assert(index < run_sum_count(run));
    uint64_t sum = 0;
    for (uint32_t thread = 0; thread < run->threads; thread++)
        sum += run->workers[thread].sums[index];
    return sum;
}

void worker_fail(struct event_worker *worker, enum error_kind kind, double time, char *text)
{
    if (!worker->has_quit) {
        error_set(&worker->error, kind, "%s", text);
        worker->error_time = time;
    }
    free(text);
    worker->has_quit = true;
    /* Relaxed is enough, since the worker's next GVT report publishes it. */
    atomic_store_explicit(&worker->run->gvt.mark, MARK_QUIT, memory_order_relaxed);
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
    const double time = worker_next_time(worker);
    char *text = NULL;
    if (asprintf(&text,
                 "the model itself does not fit in memory: at time %g, one thread's %u processes "
                 "and %zu events take %.3g MB, and its share of --memory is %.3g MB",
                 isinf(time) ? 0 : time, worker->process_count,
                 worker->queues[0].count + worker->queues[1].count, needed / 1e6,
                 worker->run->worker_bytes / 1e6) < 0)
        text = NULL;
    worker_fail(worker, ERROR_INPUT, time, transport_check_alloc(worker->run->transport, text));
}

void worker_alloc_processes(struct event_worker *worker)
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
        pool_alloc_large(worker->event_pool.pool, worker->process_count * run->process_bytes));
}

event_list worker_dequeue_all(struct event_worker *worker)
{
    event_list events = {0};
    for (struct queue *queue = worker->queues; queue < worker->queues + COUNT_OF(worker->queues);
         queue++) {
        for (struct event *event; (event = queue_first(queue)); queue_drop_first(queue)) {
            load_count(&worker->load, event, -1);
            if (event->is_cancelled) {
                assert(!event->record);
                worker->cancelled_count--;
                worker_free_event(worker, event);
            } else {
                LIST_PUSH(queue->transport, &events, event);
            }
        }
        queue_free(queue);
        *queue = queue_make(worker->run->options.queue, queue->transport, queue->pool);
    }
    assert(worker->cancelled_count == 0);
    return events;
}

void worker_enqueue_all(struct event_worker *worker, event_list events)
{
    while (events.count > 0)
        worker_enqueue(worker, events.items[--events.count]);
    free(events.items);
}
