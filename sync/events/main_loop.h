/*
 * A worker's main loop. Each turn polls the network, reads the inbox, reports to GVT, collects
 * fossils, runs a batch of events, and sends what that produced.
 */
#ifndef SYNC_EVENTS_MAIN_LOOP_H
#define SYNC_EVENTS_MAIN_LOOP_H

#include "sync/events/worker.h"

/* Runs one segment: until no event is left anywhere, or the run is halted or has failed. */
void main_loop_run(struct event_worker *worker);

#endif
