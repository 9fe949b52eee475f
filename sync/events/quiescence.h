/*
 * Quiescence between two segments of a run, during which processes may migrate, be saved or be
 * read.
 *
 * All workers halt after the same GVT round. Each commits what can no longer be undone and rolls
 * back the rest. No event is then uncommitted and no message is in flight, so the states and the
 * queued events describe the whole run. One thread of each rank calls these, collectively.
 */
#ifndef SYNC_EVENTS_QUIESCENCE_H
#define SYNC_EVENTS_QUIESCENCE_H

#include "sync/events/worker.h"

/*
 * Makes the halted workers quiescent, and sets the run's `start_time` to that of
 * the earliest event.
 */
void quiescence_reach(struct event_run *run);

/* Finds the lookaheads for the present mapping, and refuses a mode that they do not allow. */
bool quiescence_find_channels(struct event_run *run, struct error *error);

/* Prepares the next segment. It finds the lookaheads again if the mapping has changed. */
bool quiescence_leave(struct event_run *run, struct error *error);

#endif
