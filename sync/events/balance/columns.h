/*
 * Balancing by columns. The workers' loads travel with the rounds of GVT. When they are uneven the
 * run pauses, counts the load of each column, and moves the borders of the ring.
 */
#ifndef SYNC_EVENTS_BALANCE_COLUMNS_H
#define SYNC_EVENTS_BALANCE_COLUMNS_H

#include "sync/events/worker.h"

/* Before the workers are opened. */
void balancer_init(struct event_run *run);

/* These two are for the thread that polls: before a reduction, and after a round. */
void balancer_share_loads(struct event_run *run);
bool balancer_wants_pause(const struct event_run *run);

/* Collective, in a pause. */
void balancer_act(struct event_run *run);

#endif
