/* A worker's loop: poll the network, read the mail, report to GVT, and run a batch of events. */
#ifndef SYNC_EVENTS_LOOP_H
#define SYNC_EVENTS_LOOP_H

#include "sync/events/worker.h"

/* Until no event is left anywhere, or the run is halted or has failed. */
void loop_run(struct event_worker *worker);

#endif
