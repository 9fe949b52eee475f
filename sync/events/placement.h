/* Deciding at the start of a run which worker gets each process. Both functions are collective. */
#ifndef SYNC_EVENTS_PLACEMENT_H
#define SYNC_EVENTS_PLACEMENT_H

#include "sync/events/worker.h"

/*
 * Numbers the workers, and gives the run its first mapping. Groups start as blocks, since init()
 * has yet to declare the links. It fails on all ranks if the model's own mapping is faulty.
 */
bool placement_init(struct event_run *run, struct error *error);

/*
 * Partitions a network, and moves its processes. For that rank 0 holds all links, and frees them
 * again. It needs quiescent workers.
 */
void placement_form_groups(struct event_run *run);

#endif
