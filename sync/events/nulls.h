/*
 * The lookahead between workers, and the null messages of Chandy, Misra and Bryant that rest on it.
 * A worker promises each of its outlets that it will send nothing before its own earliest possible
 * event plus the lookahead, and is safe up to the least promise of its inlets.
 */
#ifndef SYNC_EVENTS_NULLS_H
#define SYNC_EVENTS_NULLS_H

#include "sync/events/worker.h"

/* Before a stretch: sets the worker's lookahead, and with null messages its outlets. */
void nulls_find_outlets(struct event_worker *worker);

/* Collective: tells each worker how many inlets it has. */
void nulls_count_inlets(struct event_run *run);

void nulls_hear(struct event_worker *worker, uint32_t from, double promise);

/* The least promise, or the stretch's start until all inlets have made one. */
double nulls_safe_time(const struct event_worker *worker);

/* Makes those promises that are better than the last. */
void nulls_promise(struct event_worker *worker);

#endif
