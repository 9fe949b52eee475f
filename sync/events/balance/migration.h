/* Moving processes to other workers, with their states, streams, links and future events. */
#ifndef SYNC_EVENTS_BALANCE_MIGRATION_H
#define SYNC_EVENTS_BALANCE_MIGRATION_H

#include "sync/events/worker.h"

/* Collective, in a pause. Takes over `owners`, which has the new worker of each process. */
void migrate_processes(struct event_run *run, uint32_t *owners);

#endif
