/*
 * State saving. Copy, periodic and incremental saving all write one log of bytes and their
 * addresses, as the model's own calls to ebb_save() do, and a rollback plays that log backwards.
 */
#ifndef SYNC_EVENTS_SAVING_H
#define SYNC_EVENTS_SAVING_H

#include "sync/events/worker.h"

/* Around forward(). The first starts a new log, and saves the whole state if it `is_snapshot`. */
void saving_begin(struct event_worker *worker, bool is_snapshot);
void saving_end(struct event_worker *worker);

/* Many processes add to one counter, so the log has the amount to take off again. */
void saving_add(struct event_worker *worker, uint64_t *counter, uint64_t amount);

void saving_restore(const unsigned char *log, size_t bytes);

#endif
