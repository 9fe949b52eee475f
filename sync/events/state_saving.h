/*
 * State saving. Copy, periodic and incremental saving all write the same kind of log, of bytes and
 * their addresses, as the model's own calls to ebb_save() do. A rollback plays that log backwards.
 */
#ifndef SYNC_EVENTS_STATE_SAVING_H
#define SYNC_EVENTS_STATE_SAVING_H

#include "sync/events/worker.h"

/* Starts a new log, before forward(). */
static inline void state_saving_begin(struct event_worker *worker)
{
    worker->log.count = 0;
    worker->call.is_recorded = true;
}

/* Saves the whole state as the first entry of the log, for a type that `copies_state`. */
void state_saving_copy(struct event_worker *worker, const struct process_type *type);

/*
 * After forward(), cuts that copy down to what has changed, for incremental saving without the
 * model's help.
 */
void state_saving_end(struct event_worker *worker, const struct process_type *type);

/* Adds to a counter that many processes share. The log gets the amount, not the old value. */
void state_saving_add(struct event_worker *worker, uint64_t *counter, uint64_t amount);

/* Changes the bits of a block of the worker's retractions, which may move before a rollback. */
void state_saving_set_retractions(struct event_worker *worker, struct retraction_block *block,
                                  uint64_t bits);

/* Undoes every change in a log, the latest first. */
void state_saving_restore(struct event_worker *worker, const unsigned char *log, size_t bytes);

#endif
