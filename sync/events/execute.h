/* Running events: for good if they are safe, and otherwise with a record. */
#ifndef SYNC_EVENTS_EXECUTE_H
#define SYNC_EVENTS_EXECUTE_H

#include "base/numbers.h"
#include "sync/events/worker.h"

#include <string.h>

/*
 * Runs the worker's earliest events, as many as it may and as fit between two looks at its mail.
 * Says if any ran.
 */
bool execute_batch(struct event_worker *worker);

/* Whether the window, the memory or an error keeps the worker from speculating. */
bool execute_is_held_back(struct event_worker *worker);

/*
 * With the handle prepared, and returning whether forward() ran. The sends are left in the drafts.
 * A process that `is_spoilt` by an error does nothing more.
 */
static inline bool execute_handler(struct event_worker *worker, const struct event *event,
                                   bool is_spoilt)
{
    struct process *process = worker->call.process;
    struct clockwork *clockwork = &process->clockwork;
    const uint64_t name = event->order * 0x9e3779b97f4a7c15U + event->number;
    if (event->retracts || clockwork->skipped) {
        const uint32_t tag = (uint32_t)scramble(name) | 1, skipped = clockwork->skipped;
        clockwork->skipped = event->retracts ? tag : 0;
        if (event->retracts || skipped == tag)
            return false;
    }
    if (is_spoilt)
        return false;
    uint64_t time_bits;
    memcpy(&time_bits, &event->time, sizeof time_bits);
    clockwork->hash = scramble(clockwork->hash + time_bits) ^ name;
    const struct ebb_model *model = &worker->run->model;
    if (model->memo_bytes)
        memset(worker->memo, 0, model->memo_bytes);
    model->forward(&worker->call, process + 1, event->message, worker->memo);
    return true;
}

static inline void execute_drop_drafts(struct event_worker *worker)
{
    while (worker->drafts.count > 0)
        store_give(&worker->store, worker->drafts.items[--worker->drafts.count]);
}

#endif
