/*
 * Calling a model's handlers. This is inline because execution, coasting forward and the reverse
 * check all share it, and it runs once for every event.
 */
#ifndef SYNC_EVENTS_HANDLER_H
#define SYNC_EVENTS_HANDLER_H

#include "sync/events/worker.h"

#include <assert.h>
#include <string.h>

/* Sets up the worker's handle for a call of `handler` with this event, and returns it. */
static inline struct ebb_process *handler_prepare(struct event_worker *worker,
                                                  struct process *process,
                                                  const struct event *event,
                                                  enum handler_kind handler)
{
    assert(!process || process == process_at(worker, event->target));
    worker->call =
        (struct ebb_process){process,       event->target, event_sender(event), event_depth(event),
                             event->number, event->time,   .handler = handler};
    return &worker->call;
}

/*
 * Calls forward() through the prepared handle, and leaves its sends in `pending_sends`. Returns
 * false without calling it for a retraction, for the event that was retracted, and for a process
 * that `is_poisoned` by an uncommitted error.
 */
static inline bool handler_forward(struct event_worker *worker, const struct event *event,
                                   bool is_poisoned)
{
    assert(worker->call.handler == HANDLER_FORWARD && worker->pending_sends.count == 0);
    struct process *process = worker->call.process;
    struct process_metadata *metadata = &process->metadata;
    const uint64_t identity = event->order * 0x9e3779b97f4a7c15U + event->number;
    if (event->retracts || metadata->retracted_tag) {
        const uint32_t tag = (uint32_t)scramble(identity) | 1,
                       retracted_tag = metadata->retracted_tag;
        metadata->retracted_tag = event->retracts ? tag : 0;
        if (event->retracts || retracted_tag == tag)
            return false;
    }
    if (is_poisoned)
        return false;
    uint64_t time_bits;
    memcpy(&time_bits, &event->time, sizeof time_bits);
    metadata->hash = scramble(metadata->hash + time_bits) ^ identity;
    const struct ebb_model *model = &worker->run->model;
    if (model->memo_bytes)
        memset(worker->memo, 0, model->memo_bytes);
    model->forward(&worker->call, process + 1, event->message, worker->memo);
    return true;
}

static inline void handler_discard_sends(struct event_worker *worker)
{
    while (worker->pending_sends.count > 0)
        event_free(&worker->event_pool, worker->pending_sends.items[--worker->pending_sends.count]);
}

#endif
