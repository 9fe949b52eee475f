/*
 * The progress of a run, for a line on the terminal. The counts of all ranks travel with the rounds
 * of GVT, so nobody halts for it.
 */
#ifndef SYNC_EVENTS_PROGRESS_H
#define SYNC_EVENTS_PROGRESS_H

#include "sync/events/worker.h"

/* Lets the first worker of the rank see this one's counts. */
static inline void progress_publish(struct event_worker *worker)
{
    atomic_store_explicit(&worker->shown_counts[0], worker->counts[EVENTS_PROCESSED],
                          memory_order_relaxed);
    atomic_store_explicit(&worker->shown_counts[1], worker->counts[EVENTS_UNDONE],
                          memory_order_relaxed);
}

/* Takes the counts of all ranks from the round that has just ended. The caller polls. */
void progress_note_round(struct event_run *run);

/*
 * A few times a second, adds the rank's counts to the coming rounds, and shows the progress if that
 * is wanted. Only the rank's first worker may call it.
 */
void progress_update(struct event_worker *worker, double now_s);

#endif
