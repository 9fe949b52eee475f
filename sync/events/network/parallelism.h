/*
 * Measures how many events of a sequential run two processors could run side by side (Thoppian et
 * al. 2006, section VI). The earliest event is paired with the first later one that no waiting
 * event can affect in time. At each of three levels the events of one unit keep their order: a
 * process, a node, or a group.
 */
#ifndef SYNC_EVENTS_NETWORK_PARALLELISM_H
#define SYNC_EVENTS_NETWORK_PARALLELISM_H

#include "sync/events/worker.h"

enum { MAX_MEASURED_PROCESSES = 4096, MAX_MEASURED_EVENTS = 1000000 };

/* Adds an executed event to the run's history, until that is full. */
void parallelism_note(struct event_run *run, const struct event *event);
/* Replays the history at each level. */
struct parallelism parallelism_measure(const struct event_run *run);

#endif
