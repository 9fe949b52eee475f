/* A worker's loop: poll the network, read the mail, report to GVT, commit, and run a batch. */
#ifndef SYNC_EVENTS_LOOP_H
#define SYNC_EVENTS_LOOP_H

#include "sync/events/state.h"

/* Until all workers of the job are out of events, or one has failed. */
void loop_run(struct event_worker *worker);

/* Fails the run if the model needs more than `bytes` on this worker. */
void loop_check_memory(struct event_worker *worker, double bytes);

#endif
