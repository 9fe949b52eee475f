/* Creating and destroying a worker, with the parts that it has in every other module. */
#ifndef SYNC_EVENTS_WORKER_SETUP_H
#define SYNC_EVENTS_WORKER_SETUP_H

#include "sync/events/worker.h"

/* Initializes the worker of a thread. Call it on that thread, so that its memory is local. */
void worker_open(struct event_run *run, uint32_t thread);

/* Frees all but the worker's event pool, whose events other workers may still hold. */
void worker_close(struct event_worker *worker);

#endif
