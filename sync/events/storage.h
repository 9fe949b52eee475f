/* An event model's run in a checkpoint: its states, its queued events, and its sums so far. */
#ifndef SYNC_EVENTS_STORAGE_H
#define SYNC_EVENTS_STORAGE_H

#include "sync/events/worker.h"

/*
 * Both are collective, and for a pause. The first does what the run's checkpoints urge, if
 * anything.
 */
bool storage_serve(struct event_run *run, struct error *error);

/* After init(), whose states, events and sums it replaces if there is a checkpoint. */
bool storage_resume(struct event_run *run, struct error *error);

#endif
