/* What the scheduler has to tell the lattice layer, whose interface is include/ebbwave_lattice.h.
 */
#ifndef SYNC_EVENTS_LATTICE_H
#define SYNC_EVENTS_LATTICE_H

#include "sync/events/worker.h"

/*
 * Before finish(), counts the objects that a run which ended early has left on their way to the
 * worker's nodes. It does nothing for a model that is no lattice.
 */
void lattice_count_arrivals(struct event_worker *worker);

/* Returns where the model's own part of a state starts: after the header, if it is a lattice. */
size_t lattice_state_offset(const struct ebb_model *model);

#endif
