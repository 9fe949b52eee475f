/*
 * Sleeping and waking: what makes the model event-driven.
 *
 * One step before an epoch ends, each tile that is awake says whether it is loud. A tile is awake
 * in the next epoch if it or a neighbour is. A wave needs an epoch to cross a tile, so it never
 * meets a sleeper. The decision waits for the neighbours' clocks like any step, and so depends on
 * the field alone. A sleeper's clock jumps from one decision to the next.
 */
#ifndef SYNC_TILES_SLEEP_H
#define SYNC_TILES_SLEEP_H

#include "sync/tiles/block.h"

/* Gives a field to a tile that is awake at step 0. */
void sleep_start(struct block *block, struct tile *tile);

/*
 * The tile's state for the epoch that starts at `step`, with its memory taken or given back to
 * suit. `around` is the neighbours' states.
 */
tile_state sleep_decide(struct block *block, struct tile *tile, tile_state own,
                        const tile_state around[SIDES], int step);

#endif
