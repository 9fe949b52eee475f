/*
 * The reverse step of one tile. State is restored by reverse computation, as in Seal and Perumalla
 * (2009), section 4.2, and from the step's log where the step destroyed information.
 */
#ifndef SYNC_TILES_ROLLBACK_REVERSE_STEP_H
#define SYNC_TILES_ROLLBACK_REVERSE_STEP_H

#include "sync/tiles/worker.h"

/*
 * Undoes the tile's last step. No neighbour may have taken a later one, and the worker must hold
 * the patches of the tile and of its neighbours.
 */
void reverse_step(struct worker *worker, struct tile *tile);

#endif
