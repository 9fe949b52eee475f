/*
 * Breadth-first rollback, after Deelman and Szymanski.
 *
 * A tile that takes back step s loses its level s + 1, so its neighbours must take back their steps
 * from s + 1 on, and theirs from s + 2. The search ends at tiles that had not come so far. What is
 * undone is therefore a cone around each straggler. It is undone from the latest step down, so that
 * each reversal finds its neighbours at the level that the step had seen.
 *
 * A rollback holds the patches of the cone and of its rim, and the other threads go on in the rest.
 * One thread at a time may collect patches, and it starts with none, so there is no deadlock.
 */
#ifndef SYNC_TILES_ROLLBACK_BREADTH_FIRST_ROLLBACK_H
#define SYNC_TILES_ROLLBACK_BREADTH_FIRST_ROLLBACK_H

#include "sync/tiles/worker.h"

/*
 * Deals with the stragglers of `patch`, unless another thread has `collecting`. The worker holds no
 * patch before or after.
 */
void rollback(struct worker *worker, const struct patches *patches, struct patch *patch,
              atomic_flag *collecting);

#endif
