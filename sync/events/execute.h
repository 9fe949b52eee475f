/*
 * Executing a worker's events. A safe event is committed at once. Any other runs speculatively, as
 * in Time Warp (Perumalla 2007, "An Optimistic Algorithm"), and leaves an undo record.
 */
#ifndef SYNC_EVENTS_EXECUTE_H
#define SYNC_EVENTS_EXECUTE_H

#include "sync/events/worker.h"

/*
 * Runs as many of the worker's earliest events as the mode allows and as fit between two checks of
 * its inbox. Returns the effort that they took, which is 0 if it dequeued none.
 */
int execute_batch(struct event_worker *worker);

/* Sets the length of the worker's batches from the time that one took. */
void execute_fit_batch(struct event_worker *worker, int effort, double seconds);

/*
 * Says whether the window, the memory budget or a deferred error keeps the worker from speculating.
 */
bool execute_is_throttled(struct event_worker *worker);

#endif
