/*
 * Breadth-first rollback, after Deelman and Szymanski (2002), section 4.
 *
 * A tile that undoes step s loses its time level s + 1, so its neighbours must undo their steps
 * from s + 1 on, and theirs from s + 2. The search ends at tiles that had not come so far. What is
 * undone is therefore a cone around each straggler. It is undone from the latest step down, so that
 * each reverse step finds its neighbours at the level that the forward step saw.
 */
#ifndef SYNC_TILES_ROLLBACK_BREADTH_FIRST_ROLLBACK_H
#define SYNC_TILES_ROLLBACK_BREADTH_FIRST_ROLLBACK_H

#include "sync/tiles/worker.h"

/*
 * Rolls back the stragglers of `patch`, unless another thread holds `rollback_lock`, in which case
 * they stay pending. The worker holds no patch before or after the call.
 */
void breadth_first_rollback(struct worker *worker, const struct patches *patches,
                            struct patch *patch, atomic_flag *rollback_lock);

#endif
