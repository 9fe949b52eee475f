/*
 * Tiles sleep where the field is inactive, which makes the model event-driven.
 *
 * One step before an epoch ends, each awake tile reports whether it is active. A tile is awake in
 * the next epoch if it or a neighbour is active. A wave needs an epoch to cross a tile, so it never
 * meets a sleeping one. The decision waits for the neighbours' clocks like any step, and so depends
 * on the field alone. A sleeping tile's clock jumps from one decision to the next.
 */
#ifndef SYNC_TILES_SLEEP_H
#define SYNC_TILES_SLEEP_H

#include "sync/tiles/worker.h"

/* Returns the tile's state after the last step of an epoch, and allocates or frees its memory. */
tile_state sleep_decide(struct worker *worker, struct tile *tile, tile_state own,
                        const struct step_inputs *in);

#endif
