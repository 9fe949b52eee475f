/*
 * A worker takes its memory from the NUMA pool of its thread. Closing must also work after a
 * failure, when undo records and unread messages are left over.
 */
#include "sync/events/worker_setup.h"

#include "sync/events/fossil_collection.h"
#include "sync/events/messages.h"
#include "sync/events/process_arrays.h"

#include <assert.h>
#include <stdlib.h>

/* The window of optimism is the number of uncommitted events that a worker may hold. */
enum { MIN_WINDOW = 4, INITIAL_WINDOW = 256, MAX_WINDOW = 1024 };

static void *alloc_memo(const struct event_run *run)
{
    size_t bytes = 1;
    for (uint32_t i = 0; i < event_model_types(&run->model); i++)
        bytes =
            run->types[i].declared.memo_bytes > bytes ? run->types[i].declared.memo_bytes : bytes;
    return transport_check_alloc(run->transport,
                                 aligned_alloc(LINE_BYTES, round_up_size(bytes, LINE_BYTES)));
}

void worker_open(struct event_run *run, uint32_t thread)
{
    assert(thread < run->threads);
    struct event_worker *worker = &run->workers[thread];
    struct pool *pool = team_pool(run->options.team, (int)thread);
    *worker = (struct event_worker){
        .run = run,
        .number = run->first_worker + thread,
        .queues = {queue_make(run->options.queue, run->transport, pool),
                   queue_make(run->options.queue, run->transport, pool)},
        .event_pool = event_pool_make(run->transport, pool, run->model.message_bytes),
        .memo = alloc_memo(run),
        .sums = transport_calloc(run->transport, run_sum_count(run), sizeof(uint64_t)),
        .stop.time = INFINITY,
        .batch_effort = 1,
        .least_delay = INFINITY,
        .error_time = INFINITY,
        .watch = profile_watch(run->options.profile, (int)thread),
    };
    window_init(&worker->window, MIN_WINDOW, INITIAL_WINDOW, MAX_WINDOW);
    messages_open(worker);
    load_open(&worker->load, &run->balancer, &run->mapping, worker->number, run->transport);
    process_array_alloc(worker);
}

/* With lazy cancellation, a failed run may have left queued events with their undone records. */
static void discard_events(struct event_worker *worker, struct queue *queue)
{
    for (struct event *event; (event = queue_first(queue)); queue_drop_first(queue)) {
        if (event->record)
            record_free(worker, event->record);
        event_free(&worker->event_pool, event);
    }
    queue_free(queue);
}

void worker_close(struct event_worker *worker)
{
    fossil_discard_all(worker);
    messages_close(worker);
    for (uint32_t slot = 0; slot < worker->processes.count; slot++) {
        link_list *links = process_in_slot(worker, slot)->links;
        if (links)
            free(links->items);
        free(links);
    }
    discard_events(worker, &worker->queues[0]);
    discard_events(worker, &worker->queues[1]);

    process_array_free(&worker->processes);
    graph_free(&worker->graph);
    state_log_clear(&worker->log);
    void *blocks[] = {worker->memo,
                      worker->pending_output.items,
                      worker->pending_stop,
                      worker->output.items,
                      worker->stop.reason,
                      worker->pending_sends.items,
                      worker->retractions.slots,
                      worker->output_channels.items,
                      worker->input_channels.items,
                      worker->to_cancel.items,
                      worker->remote_events.slots,
                      worker->sums,
                      worker->load.counts,
                      worker->paths.heap.items};
    for (size_t i = 0; i < COUNT_OF(blocks); i++)
        free(blocks[i]);
}
