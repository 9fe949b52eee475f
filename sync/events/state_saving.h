/*
 * State saving. Copy, periodic and incremental saving all write the same kind of log, of bytes and
 * their addresses, as the model's own calls to ebb_save() do. A rollback plays that log backwards.
 */
#ifndef SYNC_EVENTS_STATE_SAVING_H
#define SYNC_EVENTS_STATE_SAVING_H

#include "sync/events/worker.h"

/*
 * Call these before and after forward(). The first starts a new log, and saves the whole state if
 * it `is_snapshot`. The second logs the changes of a model that does not save them itself.
 */
void state_saving_begin(struct event_worker *worker, bool is_snapshot);
void state_saving_end(struct event_worker *worker);

/* Adds to a counter that many processes share. The log gets the amount, not the old value. */
void state_saving_add(struct event_worker *worker, uint64_t *counter, uint64_t amount);

/* Undoes every change in a log, the latest first. */
void state_saving_restore(const unsigned char *log, size_t bytes);

#endif
