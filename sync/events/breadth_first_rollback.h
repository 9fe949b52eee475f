/*
 * Breadth-first rollback (Deelman and Szymanski 2002, section 4). A worker has one queue of future
 * events, but each process has its own history, so a rollback reaches only the processes that
 * depend on the undone events. An undone event goes back into the queue.
 */
#ifndef SYNC_EVENTS_BREADTH_FIRST_ROLLBACK_H
#define SYNC_EVENTS_BREADTH_FIRST_ROLLBACK_H

#include "sync/events/undo_records.h"

/* Undoes the events that were run too early for a straggler, and all that depends on them. */
void rollback_for_straggler(struct event_worker *worker, struct process *process,
                            const struct event *straggler);

/* Undoes all the worker's uncommitted events, and cancels everything that they had sent. */
void rollback_everything(struct event_worker *worker);

/* Annihilates the events in `to_cancel`, and rolls back whatever depends on them in this worker. */
void rollback_cancel_events(struct event_worker *worker);

/* Restores a process to its state before the event of a record. */
void rollback_restore_state(struct event_worker *worker, struct process *process,
                            struct undo_record *record);

#endif
