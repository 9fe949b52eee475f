/*
 * The --check mode finds a reverse handler that does not restore the state, or a change that no
 * call to ebb_save() covers. It needs no parallel run, and no luck with rollbacks.
 */
#ifndef SYNC_EVENTS_REVERSE_CHECK_H
#define SYNC_EVENTS_REVERSE_CHECK_H

#include "sync/events/worker.h"

/* Runs an event forward and back, and fails the run if the state is not as it was. */
void reverse_check_event(struct event_worker *worker, const struct process_type *type,
                         struct process *process, struct event *event);

#endif
