/*
 * The pause between two stretches of a run, in which processes may move or be saved.
 *
 * All workers halt after one round of GVT. Each commits what that has passed and takes back the
 * rest. No process then has a past that could change, and no message is in flight, so the states
 * and the queued events are the whole run.
 */
#ifndef SYNC_EVENTS_PAUSE_H
#define SYNC_EVENTS_PAUSE_H

#include "sync/events/worker.h"

/* Both are collective, and for one thread. The first finds the run's `start_time`. */
void pause_settle(struct event_run *run);

/* Works out the lookaheads for the present mapping, and refuses a mode that they do not allow. */
bool pause_end(struct event_run *run, struct error *error);

#endif
