/*
 * Builds a tile's view of its neighbours on this rank. The forward and the reverse step share these
 * functions, so both see the same cells. They are inline because they run for every step.
 */
#ifndef SYNC_TILES_VIEW_H
#define SYNC_TILES_VIEW_H

#include "sync/tiles/block.h"

/*
 * Checks the rule of the clocks for assertions: every neighbour has reached `step`, and none that
 * is awake has overwritten that level. One that falls asleep after `step` skips to its next
 * decision.
 */
static inline bool view_keeps_clock_rule(const struct block *block, const struct tile *tile,
                                         int step)
{
    for (int side = 0; side < SIDES; side++) {
        const tile_state state =
            atomic_load_explicit(&block_neighbour(block, tile, side)->state, memory_order_relaxed);
        const int latest = step + (state & awake_flag(step + 1) ? 1 : EPOCH_STEPS);
        if (state_clock(state) < step || (state & awake_flag(step) && state_clock(state) > latest))
            return false;
    }
    return true;
}

/* Loads the neighbours' states, and returns false if one of them is behind `step`. */
static inline bool view_read_neighbours(const struct block *block, const struct tile *tile,
                                        int step, tile_state neighbour_states[SIDES])
{
#pragma GCC unroll 6
    for (int side = 0; side < SIDES; side++) {
        neighbour_states[side] =
            atomic_load_explicit(&block_neighbour(block, tile, side)->state, memory_order_acquire);
        if (neighbour_states[side] < state_at(0, step))
            return false;
    }
    return true;
}

static inline void view_find_sides(const struct block *block, const struct tile *tile,
                                   const int footprint[2], const tile_state neighbour_states[SIDES],
                                   int step, const int32_t *sides[SIDES])
{
#pragma GCC unroll 6
    for (int side = 0; side < SIDES; side++) {
        if (neighbour_states[side] & awake_flag(step))
            sides[side] =
                tile_outer_layer(&block->tiles[tile->neighbours[side]], footprint, side ^ 1, step);
        else
            sides[side] = tile_zero_side(side);
    }
}

/* Fills in all of a step except its log and the sides that face another rank. */
static inline void view_describe_step(const struct block *block, const struct tile *tile,
                                      const tile_state neighbour_states[SIDES], int step,
                                      struct tile_step *out)
{
    out->view.now = tile_level(tile, step);
    out->view.other = tile_level(tile, step + 1);
    out->view.ahead = (const char *)tile->cells;
    for (int axis = 0; axis < AXES; axis++)
        out->view.size[axis] = tile->size[axis];
    out->view.footprint[X] = block->layout.tile_size[X];
    out->view.footprint[Y] = block->layout.tile_size[Y];
    view_find_sides(block, tile, out->view.footprint, neighbour_states, step, out->view.sides);
    out->step = step;
    out->is_catch_up = false;
    out->is_ghost = tile->is_ghost;
    out->reports_activity = block->overlap.sleep && ends_epoch(step + 1);
}

#endif
