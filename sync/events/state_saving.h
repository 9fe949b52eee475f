/*
 * State saving. Copy, periodic and incremental saving all write the same kind of log, of bytes and
 * their addresses, as the model's own calls to ebb_save() do. A rollback plays that log backwards.
 */
#ifndef SYNC_EVENTS_STATE_SAVING_H
#define SYNC_EVENTS_STATE_SAVING_H

#include "sync/events/worker.h"

/* Tells whether the library has to find what an event has changed, by comparing with a copy. */
static inline bool state_saving_finds_changes(const struct process_type *type)
{
    return type->undo == UNDO_INCREMENTAL && !type->declared.saves_changes;
}

/* This is the slow path of state_saving_end(). */
void state_saving_keep_changes(struct event_worker *worker, size_t state_bytes);

/*
 * Call these before and after forward(). The first starts a new log, and saves the whole state if
 * the type's method needs that now; periodic saving does if it `is_period_over`. The second cuts
 * that copy down to what has changed, for incremental saving without the model's help.
 */
static inline void state_saving_begin(struct event_worker *worker, const struct process_type *type,
                                      bool is_period_over)
{
    worker->log.count = 0;
    worker->call.is_recorded = true;
    if (type->undo == UNDO_COPY || (type->undo == UNDO_PERIODIC && is_period_over) ||
        state_saving_finds_changes(type))
        ebb_save(&worker->call, worker->call.process + 1, type->declared.state_bytes);
}

static inline void state_saving_end(struct event_worker *worker, const struct process_type *type)
{
    if (state_saving_finds_changes(type) && type->declared.state_bytes > 0)
        state_saving_keep_changes(worker, type->declared.state_bytes);
}

/* Adds to a counter that many processes share. The log gets the amount, not the old value. */
void state_saving_add(struct event_worker *worker, uint64_t *counter, uint64_t amount);

/* Changes the bits of a block of the worker's retractions, which may move before a rollback. */
void state_saving_set_retractions(struct event_worker *worker, struct retraction_block *block,
                                  uint64_t bits);

/* Undoes every change in a log, the latest first. */
void state_saving_restore(struct event_worker *worker, const unsigned char *log, size_t bytes);

#endif
