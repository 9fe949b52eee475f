/*
 * Moving processes to other workers, with their states, random streams, links and future events.
 * Both load balancing and the partitioning of a network use it.
 */
#ifndef SYNC_EVENTS_BALANCE_MIGRATION_H
#define SYNC_EVENTS_BALANCE_MIGRATION_H

#include "sync/events/worker.h"

/*
 * Moves each process to its worker in `owners`, and takes ownership of that table. It is
 * collective, and needs quiescent workers.
 */
void migrate_processes(struct event_run *run, uint32_t *owners);

#endif
