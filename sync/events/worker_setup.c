/*
 * A worker takes its memory from the NUMA pool of its thread. Closing must also work after a
 * failure, when undo records and unread messages are left over.
 */
#include "sync/events/worker_setup.h"

#include "sync/events/fossil_collection.h"
#include "sync/events/messages.h"

#include <assert.h>
#include <stdlib.h>

/* The window of optimism is the number of uncommitted events that a worker may hold. */
enum { MIN_WINDOW = 4, INITIAL_WINDOW = 256, MAX_WINDOW = 1024 };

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
        .event_pool = {run->transport, pool, &run->free_events, .event_bytes = run->event_bytes},
        .memo = transport_check_alloc(
            run->transport,
            aligned_alloc(LINE_BYTES, round_up_size(run->model.memo_bytes + 1, LINE_BYTES))),
        .state_copy = transport_check_alloc(run->transport, malloc(run->model.state_bytes + 1)),
        .sums = transport_calloc(run->transport, run_sum_count(run), sizeof(uint64_t)),
        .fossils.pool = pool,
        .error_time = INFINITY,
        .watch = profile_watch(run->options.profile, (int)thread),
    };
    window_init(&worker->window, MIN_WINDOW, INITIAL_WINDOW, MAX_WINDOW);
    messages_open(worker);
    load_open(&worker->load, &run->balancer, run->transport);
    worker_alloc_processes(worker);
}

void worker_close(struct event_worker *worker)
{
    fossil_discard_all(worker);
    messages_close(worker);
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
                      worker->state_copy,
                      worker->pending_sends.items,
                      worker->log.items,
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
