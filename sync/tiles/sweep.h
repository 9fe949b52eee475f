/*
 * The order in which stacks are visited: a skewed wavefront that takes several steps for each pass
 * through memory.
 *
 * A patch is a rectangle of stacks that one thread sweeps at a time. A pass cuts it into strips
 * along y, and a front runs down each strip along x. Each further step of the pass trails the one
 * before by one stack in x and in y, and so finds its data still in the cache. A visit that finds a
 * neighbour behind, at the rim of a patch or of a rank, is put off and tried again later.
 */
#ifndef SYNC_TILES_SWEEP_H
#define SYNC_TILES_SWEEP_H

#include "sync/tiles/worker.h"

struct sweep_shape {
    int depth; /* steps in a pass */
    int width; /* stacks across a strip */
};

struct visit {
    int32_t stack;
    int step;
};

struct patch {
    /* Taken with acquire and dropped with release: it guards the patch and its stacks' clocks. */
    _Alignas(CHUNK_BYTES) atomic_flag held;
    int from[2], to[2]; /* x and y, from the block's corner */
    int pass_start;     /* the step from which the current pass goes */
    int next_strip;
    struct visit *put_off; /* in the order of the sweep */
    size_t put_off_count, put_off_capacity;
};

/* The shape that makes the most of a core's own cache. */
struct sweep_shape sweep_shape_for(const struct block *block);

/*
 * Tries the visits that were put off, then sweeps one strip. It opens a new pass before the last
 * one is complete only if `run_ahead`, because that widens the rim.
 */
void sweep_patch(struct patch *patch, struct worker *worker, struct sweep_shape shape, int until,
                 bool run_ahead);

static inline bool patch_reached(const struct patch *patch, int step)
{
    return patch->pass_start >= step && patch->put_off_count == 0;
}

#endif
