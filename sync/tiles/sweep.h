/*
 * The order in which stacks are visited: a skewed wavefront that takes several steps for each pass
 * through memory.
 *
 * A pass divides a patch into strips along y, and a front runs down each strip along x. Each
 * further step of the pass trails the one before by one stack in x and in y, and so finds its data
 * still in the cache. A visit that finds a neighbour behind, at the edge of a patch or of a block,
 * is deferred and tried again later.
 */
#ifndef SYNC_TILES_SWEEP_H
#define SYNC_TILES_SWEEP_H

#include "sync/tiles/worker.h"

struct sweep_shape {
    int depth; /* steps in a pass */
    int width; /* stacks across a strip */
};

/* Returns the shape that makes the best use of a core's own cache. */
struct sweep_shape sweep_shape_for(const struct block *block);

/*
 * Retries the deferred visits if the patch `has_news`, then sweeps one strip. It starts a new pass
 * before the last one is complete only if `run_ahead`, because that widens the band of deferred
 * visits at the edge.
 */
void sweep_patch(struct worker *worker, struct sweep_shape shape, bool has_news, bool run_ahead);

#endif
