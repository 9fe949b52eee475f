/*
 * How many events of a sequential run two processors could run side by side (Thoppian et al.,
 * section VI). The earliest event runs beside the first later one that no waiting event can reach
 * in time. At each level the events of one unit keep their order: a process, a node, or a group.
 */
#ifndef SYNC_EVENTS_NETWORK_PARALLELISM_H
#define SYNC_EVENTS_NETWORK_PARALLELISM_H

#include "sync/events/worker.h"

enum { MAX_MEASURED_PROCESSES = 4096, MAX_MEASURED_EVENTS = 1000000 };

void parallelism_note(struct event_run *run, const struct event *event);
struct parallelism parallelism_measure(const struct event_run *run);

#endif
