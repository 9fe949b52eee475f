/*
 * GVT is a time, so it cannot tell how far a run has come among the events of one time. Between two
 * segments the ranks can agree on that too, as a place in the total order.
 */
#ifndef SYNC_EVENTS_TIES_H
#define SYNC_EVENTS_TIES_H

#include "sync/events/worker.h"

/* Returns this rank's worker with the earliest queued event, or its first if none has any. */
struct event_worker *ties_earliest_worker(struct event_run *run);

/*
 * Returns the earliest place at `time` among the `own` events of all ranks, or the last possible
 * place at that time if there is none. `own` may be NULL. It is collective.
 */
struct event_place ties_agree_on_first(struct event_run *run, double time, const struct event *own);

#endif
