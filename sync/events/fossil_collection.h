/*
 * Fossil collection commits the speculative events that can no longer be rolled back, and reclaims
 * their undo records. It happens on the fly, as Perumalla (2007) describes: there is no sweep over
 * the processes.
 */
#ifndef SYNC_EVENTS_FOSSIL_COLLECTION_H
#define SYNC_EVENTS_FOSSIL_COLLECTION_H

#include "sync/events/undo_records.h"

static inline void fossil_note_commit(struct event_worker *worker, double time)
{
    worker->latest_time = time > worker->latest_time ? time : worker->latest_time;
}

/*
 * Commits the call of init(), forward() or finish() that has just returned: its error, its stop and
 * its output. After forward() it calls commit().
 */
void fossil_commit_call(struct event_worker *worker, const struct process_type *type,
                        const void *memo);

/* Commits and frees all records of a process. The caller knows that none can be undone. */
void fossil_collect_process(struct event_worker *worker, struct process *process);

/*
 * Commits the records that precede both the commit time and the worker's next event. It stops at
 * the first record that does not, unless it is `thorough`.
 */
void fossil_collect(struct event_worker *worker, bool thorough);

/* Commits the records that precede a place, before which no event is left to run or to undo. */
void fossil_collect_before(struct event_worker *worker, struct event_place bound);

/* Stops the worker, and frees the records that a failed run has left without calling commit(). */
void fossil_discard_all(struct event_worker *worker);

#endif
