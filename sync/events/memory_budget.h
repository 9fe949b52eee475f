/*
 * A rank's budget for states, events and rollback, which its workers share. The model takes what it
 * needs. Undo records and state logs get a part of what it leaves, and a worker reserves memory
 * from that part before it runs an event that may be undone.
 */
#ifndef SYNC_EVENTS_MEMORY_BUDGET_H
#define SYNC_EVENTS_MEMORY_BUDGET_H

#include "sync/events/worker.h"

/* Counts the worker's states and queued events, and fails the run if the rank's do not fit. */
void budget_check_model(struct event_worker *worker);

/* Does that for all workers of the rank exactly. They must be quiescent. */
void budget_check_rank(struct event_run *run);

/* After a batch, brings the worker's reservation in line with what it holds. */
void budget_settle(struct event_worker *worker);

/* This is the slow path of budget_reserve(). */
bool budget_reserve_more(struct event_worker *worker, size_t bytes, bool is_needed);

static inline size_t budget_held_bytes(const struct event_worker *worker)
{
    return worker->record_bytes + state_log_resident_bytes(&worker->log);
}

/*
 * Tells whether the worker may take so many more bytes for rollback. An event that `is_needed` for
 * GVT to advance may go further into the budget than others.
 */
static inline bool budget_reserve(struct event_worker *worker, size_t bytes, bool is_needed)
{
    const size_t wanted = budget_held_bytes(worker) + bytes;
    return wanted <= worker->reserved_bytes || budget_reserve_more(worker, wanted, is_needed);
}

/*
 * Events at the time of GVT run however many records there are. This tells whether chains of sends
 * with no delay have made so many that they should be committed first.
 */
static inline bool budget_is_spent_on_ties(const struct event_worker *worker,
                                           const struct event *next)
{
    enum { RECORDS = 1 << 15, RECORDS_PER_PROCESS = 8 };
    return event_depth(next) > SHORT_CHAIN &&
           worker->record_count > RECORDS + RECORDS_PER_PROCESS * (size_t)worker->processes.count;
}

#endif
