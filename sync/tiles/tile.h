/*
 * A tile and its clock.
 *
 * Neighbours read a tile's field in place. Level t lives in half t % 2 of `cells`. A tile
 * overwrites level t - 1 only when its neighbours have reached t, so nobody still needs that level.
 *
 * A ghost is a tile that stands for a neighbour on another rank. Messages set its state and its
 * one face, so the code that steps a tile cannot tell it from a real neighbour.
 */
#ifndef SYNC_TILES_TILE_H
#define SYNC_TILES_TILE_H

#include "sync/tiles/scheduler.h"

#include <stdatomic.h>

/*
 * The clock and the sleep flags share a word, so that one load gives a consistent picture.
 * Neighbours are at most one epoch apart, so each flag is kept for an even and an odd epoch.
 */
typedef int32_t tile_state;

enum { STATE_AWAKE = 3, STATE_LOUD = 12, STATE_FLAGS = 15, STATE_TICK = 16 };

struct tile {
    /* Stored with release after the field is written; loaded with acquire before it is read. */
    _Alignas(CHUNK_BYTES) _Atomic tile_state state;
    int32_t last_step;
    int32_t position; /* box_index() in this rank's block */
    int32_t neighbours[SIDES];
    uint32_t level_cells;
    uint16_t size[AXES];
    uint8_t remote_sides; /* bit 1 << side where the neighbour is a ghost */
    int32_t *cells;       /* changes only while no awake flag is set */
    struct tile_data *data;
};

static inline int state_clock(tile_state state)
{
    return (state & ~STATE_FLAGS) / STATE_TICK;
}

static inline tile_state state_at(tile_state flags, int clock)
{
    return clock * STATE_TICK + (flags & STATE_FLAGS);
}

/* The flag that says whether a tile has a field at `step`. */
static inline tile_state awake_flag(int step)
{
    return 1 << ((unsigned)step / EPOCH_STEPS & 1);
}

/* The flag that says whether a tile was loud just before the epoch that holds `step`. */
static inline tile_state loud_flag(int step)
{
    return 4 * awake_flag(step);
}

static inline size_t tile_bytes(const struct tile *tile)
{
    return 2 * sizeof *tile->cells * tile->level_cells;
}

static inline int32_t *tile_level(const struct tile *tile, int step)
{
    return tile->cells + (step & 1 ? tile->level_cells : 0);
}

/* The first cell of the tile's own outermost layer on `side`. */
static inline int32_t *tile_face(const struct tile *tile, const int footprint[2], int side,
                                 int step)
{
    int at[AXES] = {0};
    if (side & 1)
        at[side / 2] = tile->size[side / 2] - 1;
    return tile_level(tile, step) + cell_offset(footprint, at[X], at[Y], at[Z]);
}

#endif
