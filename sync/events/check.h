/*
 * The checking mode: finds a reverse handler, or a call to ebb_save(), that does not restore the
 * state.
 */
#ifndef SYNC_EVENTS_CHECK_H
#define SYNC_EVENTS_CHECK_H

#include "sync/events/worker.h"

/* Runs an event forward and back, and fails the run if the state is not as it was. */
void check_reversal(struct event_worker *worker, struct process *process, struct event *event);

#endif
