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

#include "sync/tiles/worker.h"

/*
 * Gives the tile a field of zeros and a record. If `at_start`, the model then fills level 0. A tile
 * that gets no memory sleeps on, so that other ranks are not left waiting, and the block notes it.
 */
bool sleep_wake(struct block *block, struct tile *tile, struct pool *pool, bool at_start);

/* Gives back the tile's field and record, if it has any. */
void sleep_release(const struct block *block, struct tile *tile);

/* The tile's state after the last step of an epoch, with its memory taken or given back to suit. */
tile_state sleep_decide(struct worker *worker, struct tile *tile, tile_state own,
                        const struct step_inputs *in);

#endif
