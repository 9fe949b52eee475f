/*
 * Breadth-first rollback (Deelman and Szymanski): a worker has one future, but each process has its
 * own past, and a rollback reaches only the processes that depend on it. An undone event goes back
 * into the queue. What it had sent is cancelled at once, or lazily: only when it runs again and
 * does not send the same.
 */
#ifndef SYNC_EVENTS_BREADTH_FIRST_ROLLBACK_H
#define SYNC_EVENTS_BREADTH_FIRST_ROLLBACK_H

#include "sync/events/records.h"

/* Undoes the process's events that come after a straggler. */
void rollback_after(struct event_worker *worker, struct process *process,
                    const struct event *straggler);

/* Leaves the worker no record, and cancels all that those had sent. */
void rollback_everything(struct event_worker *worker);

/* Cancels the worker's victims, and whatever follows from that within the worker. */
void rollback_victims(struct event_worker *worker);

/* Cancels the sends of an undone record that nothing has claimed, and frees it. */
void rollback_cancel_sends(struct event_worker *worker, struct record *undone);

/*
 * True, with the receipt, if the undone record had sent the very same event. It then no longer has
 * it.
 */
bool rollback_claim_send(const struct event_run *run, struct record *undone,
                         const struct event *draft, struct receipt *receipt);

/* Takes back one event's changes to its process. `memo` and `log` are those of its run. */
void rollback_state(struct event_worker *worker, struct process *process,
                    const struct record *record, const void *memo, const unsigned char *log);

#endif
