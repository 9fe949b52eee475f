/* A model's types of process, and the memory in which a worker keeps its processes. */
#ifndef SYNC_EVENTS_PROCESS_ARRAYS_H
#define SYNC_EVENTS_PROCESS_ARRAYS_H

#include "sync/events/worker.h"

/* Gives the run its `types`, which the caller frees, or fails if the model's are not valid. */
bool process_types_init(struct event_run *run, struct error *error);

/*
 * Gives the worker zeroed memory for the processes that the run's mapping assigns to it. The caller
 * keeps any earlier array. If they do not fit the budget, the worker fails, and the first time it
 * then has none.
 */
void process_array_alloc(struct event_worker *worker);

/* Frees an array, but not the links of its processes. */
void process_array_free(struct process_array *array);

#endif
