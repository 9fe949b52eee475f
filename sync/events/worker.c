/*
 * The operations of worker.h that are not on the path of every event: failing a run, and
 * emptying and refilling the queues.
 */
#include "sync/events/worker.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

int run_rank_of(const struct event_run *run, uint32_t worker)
{
    assert(worker < run->mapping.workers);
    if (!run->first_workers)
        return (int)(worker / run->threads);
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

char *run_format(const struct event_run *run, const char *format, ...)
{
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    return transport_check_alloc(run->transport, length < 0 ? NULL : text);
}

event_list worker_dequeue_all(struct event_worker *worker)
{
    event_list events = {0};
    for (struct queue *queue = worker->queues; queue < worker->queues + COUNT_OF(worker->queues);
         queue++) {
        for (struct event *event; (event = queue_first(queue)); queue_drop_first(queue)) {
            worker_count_queued(worker, event, -1);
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
