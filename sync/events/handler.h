/*
 * Calling a model's handlers. This is inline because execution, coasting forward and the reverse
 * check all share it, and it runs once for every event.
 */
#ifndef SYNC_EVENTS_HANDLER_H
#define SYNC_EVENTS_HANDLER_H

#include "sync/events/worker.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

/* Sets up the worker's handle for a call of `handler` with this event, and returns it. */
static inline struct ebb_process *handler_prepare(struct event_worker *worker,
                                                  struct process *process,
                                                  const struct event *event,
                                                  enum handler_kind handler)
{
    assert(!process || process == process_at(worker, event->target));
    worker->call = (struct ebb_process){process, event, .handler = handler};
    return &worker->call;
}

/* These two tell an event from all others, in the checksum and as the seed of random numbers. */
static inline uint64_t event_identity(const struct event *event)
{
    return event->order * 0x9e3779b97f4a7c15U + event->number;
}

static inline uint64_t event_time_bits(const struct event *event)
{
    uint64_t bits;
    memcpy(&bits, &event->time, sizeof bits);
    return bits;
}

/*
 * Calls forward() through the prepared handle, and leaves what it did in the worker's scratch
 * space. Returns false without calling it for a retraction, for the event that was retracted, and
 * for a process that `is_poisoned` by an uncommitted error.
 */
static inline bool handler_forward(struct event_worker *worker, const struct process_type *type,
                                   bool is_poisoned)
{
    assert(worker->call.handler == HANDLER_FORWARD && worker->pending_sends.count == 0);
    const struct event *event = worker->call.event;
    struct process *process = worker->call.process;
    struct process_metadata *metadata = &process->metadata;
    const uint64_t identity = event_identity(event);
    if (event->retracts || metadata->retracted_tag) {
        const uint32_t tag = (uint32_t)scramble(identity) | 1,
                       retracted_tag = metadata->retracted_tag;
        metadata->retracted_tag = event->retracts ? tag : 0;
        if (event->retracts || retracted_tag == tag)
            return false;
    }
    if (is_poisoned)
        return false;
    metadata->hash = scramble(metadata->hash + event_time_bits(event)) ^ identity;
    if (type->declared.memo_bytes)
        memset(worker->memo, 0, type->declared.memo_bytes);
    type->declared.forward(&worker->call, process + 1, event->message, worker->memo);
    return true;
}

static inline void handler_discard_sends(struct event_worker *worker)
{
    while (worker->pending_sends.count > 0)
        event_free(&worker->event_pool, worker->pending_sends.items[--worker->pending_sends.count]);
}

/* Forgets all that forward() has asked for. Any error is left in the handle. */
static inline void handler_discard(struct event_worker *worker)
{
    handler_discard_sends(worker);
    worker->pending_output.count = 0;
    free(worker->pending_stop);
    worker->pending_stop = NULL;
}

#endif
