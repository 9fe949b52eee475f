/*
 * Saving an event model's run in a checkpoint, and resuming it: the states, the queued events, and
 * the totals and tallies so far. Both functions are collective, and need quiescent workers.
 */
#ifndef SYNC_EVENTS_CHECKPOINTING_H
#define SYNC_EVENTS_CHECKPOINTING_H

#include "sync/events/worker.h"

/*
 * Writes a checkpoint if one is due or requested. Returns false on an error, or if the run must
 * stop.
 */
bool checkpointing_save_if_due(struct event_run *run, struct error *error);

/*
 * If there is a checkpoint, replaces the states, events and sums that init() made by those in it.
 */
bool checkpointing_resume(struct event_run *run, struct error *error);

#endif
