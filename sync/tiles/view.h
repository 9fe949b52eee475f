/* How a tile sees its neighbours on this rank, the same for a step and for its reversal. */
#ifndef SYNC_TILES_VIEW_H
#define SYNC_TILES_VIEW_H

#include "sync/tiles/block.h"

/* The side of a neighbour that is asleep, below ground or outside the grid. */
extern const int32_t view_silence[TILE_MAX_CELLS + CHUNK_CELLS];

/* The cell below a tile is the last of its chunk. */
static inline const int32_t *view_silent_side(int side)
{
    return side == Z_LOW ? view_silence + CHUNK_CELLS - 1 : view_silence;
}

/* False if a neighbour is behind `step`. */
static inline bool look_around(const struct block *block, const struct tile *tile, int step,
                               tile_state around[SIDES])
{
#pragma GCC unroll 6
    for (int side = 0; side < SIDES; side++) {
        around[side] =
            atomic_load_explicit(&block_beside(block, tile, side)->state, memory_order_acquire);
        if (around[side] < state_at(0, step))
            return false;
    }
    return true;
}

static inline void find_sides(const struct block *block, const struct tile *tile,
                              const int footprint[2], const tile_state around[SIDES], int step,
                              const int32_t *sides[SIDES])
{
#pragma GCC unroll 6
    for (int side = 0; side < SIDES; side++) {
        if (around[side] & awake_flag(step))
            sides[side] =
                tile_face(&block->tiles[tile->neighbours[side]], footprint, side ^ 1, step);
        else
            sides[side] = view_silent_side(side);
    }
}

/* All but the log, and the sides beyond a cut. */
static inline void describe_step(const struct block *block, const struct tile *tile,
                                 const tile_state around[SIDES], int step, struct tile_step *out)
{
    out->view.now = tile_level(tile, step);
    out->view.other = tile_level(tile, step + 1);
    out->view.ahead = (const char *)tile->cells;
    for (int axis = 0; axis < AXES; axis++)
        out->view.size[axis] = tile->size[axis];
    out->view.footprint[X] = block->layout.tile_size[X];
    out->view.footprint[Y] = block->layout.tile_size[Y];
    find_sides(block, tile, out->view.footprint, around, step, out->view.sides);
    out->step = step;
    out->is_catch_up = false;
    out->reports_activity = block->sleep && ends_epoch(step + 1);
}

#endif
