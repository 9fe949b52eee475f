/*
 * Dynamic load balancing by columns (Deelman and Szymanski 2002, section 5). The workers' loads
 * travel with the GVT rounds. When they are uneven the run halts, sums the load of each column, and
 * moves the boundaries between the workers' strips.
 */
#ifndef SYNC_EVENTS_BALANCE_COLUMNS_H
#define SYNC_EVENTS_BALANCE_COLUMNS_H

#include "sync/events/worker.h"

/* Turns balancing on if the run allows it. Call it before the workers are opened. */
void balancer_init(struct event_run *run);

/* Adds this rank's loads to the next GVT reduction. Only the polling thread may call it. */
void balancer_share_loads(struct event_run *run);

/* Says whether the last GVT round found the loads uneven. All ranks get the same answer. */
bool balancer_wants_halt(const struct event_run *run);

/* Moves columns if the loads are uneven. It is collective, and needs quiescent workers. */
void balancer_rebalance(struct event_run *run);

#endif
