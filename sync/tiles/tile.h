/*
 * A tile and its clock.
 *
 * Neighbours read a tile's field in place. Level t lives in half t % 2 of `cells`. A tile
 * overwrites level t - 1 only when its neighbours have reached t, so nobody still needs that level.
 *
 * Reversing step t is the mirror image: it needs the neighbours at level t, and none beyond t + 1.
 */
#ifndef SYNC_TILES_TILE_H
#define SYNC_TILES_TILE_H

#include "sync/tiles/model.h"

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

    /*
     * The latest step at which this tile, or any that it has depended on, used a face that might
     * still change. The tile is in doubt until GVT is beyond it. Relaxed: it is stored before
     * `state`, and a reader that gets a later value only doubts for longer.
     */
    _Atomic int32_t basis;

    int32_t last_step;
    int32_t position;          /* box_index() in this rank's block */
    int32_t neighbours[SIDES]; /* an index of a tile, or the complement of an index of a link */
    uint16_t size[AXES];
    unsigned level_cells : 15;
    unsigned at_cut : 1; /* it has a link to another rank */
    int32_t *cells;      /* changes only while no awake flag is set */
    struct tile_data *data;
};

_Static_assert(sizeof(struct tile) == CHUNK_BYTES, "a look at a neighbour costs one cache line");

enum { BASIS_NONE = -1 };

/* For the thread that holds the tile's patch, since no other writes the state. */
static inline tile_state tile_own_state(const struct tile *tile)
{
    return atomic_load_explicit(&tile->state, memory_order_relaxed);
}

static inline int tile_basis(const struct tile *tile)
{
    return atomic_load_explicit(&tile->basis, memory_order_relaxed);
}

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
