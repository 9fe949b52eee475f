/*
 * Fossil collection commits the speculative events that can no longer be rolled back, and reclaims
 * their undo records. It happens on the fly, as Perumalla (2007) describes: there is no sweep over
 * the processes.
 */
#ifndef SYNC_EVENTS_FOSSIL_COLLECTION_H
#define SYNC_EVENTS_FOSSIL_COLLECTION_H

#include "sync/events/undo_records.h"

/* Commits one event: raises its deferred error `fault` if it has one, or else calls commit(). */
void fossil_commit_event(struct event_worker *worker, struct process *process,
                         const struct event *event, const void *memo, char *fault);

/* Commits and frees all records of a process. The caller knows that none can be undone. */
void fossil_collect_process(struct event_worker *worker, struct process *process);

/*
 * Commits the records that precede both the safe time and the worker's next event. It stops at the
 * first record that does not, unless it is `thorough`.
 */
void fossil_collect(struct event_worker *worker, bool thorough);

/* Stops the worker, and frees the records that a failed run has left without calling commit(). */
void fossil_discard_all(struct event_worker *worker);

#endif
