/*
 * Moving processes to other workers, with their states, random streams, links and future events.
 * Both load balancing and the partitioning of a network use it.
 */
#ifndef SYNC_EVENTS_BALANCE_MIGRATION_H
#define SYNC_EVENTS_BALANCE_MIGRATION_H

#include "sync/events/worker.h"

/*
 * Moves each process to its worker in a new mapping, which becomes the run's. That must know where
 * the rank's present processes go. It is collective, and needs quiescent workers.
 */
void migrate_processes(struct event_run *run, struct mapping mapping);

#endif
