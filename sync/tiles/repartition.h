/*
 * Changes which tiles a rank holds: for the first partition, for the load, and for deep halos. The
 * calls are collective, and the scheduler must be quiescent.
 */
#ifndef SYNC_TILES_REPARTITION_H
#define SYNC_TILES_REPARTITION_H

#include "sync/tiles/state.h"

/*
 * Chooses the first partition and halo depth, and opens the block. Where tiles never sleep their
 * loads do not change, so this also balances them once they have their records.
 */
bool repartition_start(struct scheduler *s, struct error *error);

/* Migrates tiles if another partition pays off for the next steps, and returns whether it did. */
bool repartition_for_load(struct scheduler *s, int steps, struct error *error);

/* Ends a plain start if any boundary is busy, and the tiles are at the start of an epoch. */
bool repartition_if_busy(struct scheduler *s, struct error *error);

#endif
