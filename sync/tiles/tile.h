/*
 * A tile and its clock.
 *
 * Neighbours read a tile's field in place. Time level t lives in half t % 2 of `cells`. By the rule
 * of the clocks, a tile overwrites level t - 1 only when its neighbours have reached t, so nobody
 * still needs that level.
 *
 * Reversing step t is the mirror image: the neighbours must have reached level t, and none may be
 * beyond t + 1.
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

enum { STATE_AWAKE = 3, STATE_FLAGS = 15, STATE_TICK = 16 };

struct tile {
    /*
     * The state is stored with release after the field is written, and loaded with acquire before
     * the field is read.
     */
    _Alignas(CHUNK_BYTES) _Atomic tile_state state;

    /*
     * This is the latest step at which the tile, or any tile that it has depended on, used a halo
     * that might still change. The tile's state is uncommitted until GVT is beyond that step.
     * Relaxed accesses suffice: it is stored before `state`, and a reader that sees a later value
     * only saves state for longer.
     */
    _Atomic int32_t speculative_dependency;

    int32_t last_step;
    int32_t position;          /* box_index() among the indices of this rank's subdomain */
    int32_t neighbours[SIDES]; /* a tile's index, or the complement of a link's index */
    uint16_t size[AXES];
    unsigned level_cells : 14;
    unsigned is_ghost : 1;    /* it is a copy of another rank's tile; see overlap.h */
    unsigned at_boundary : 1; /* it has a link to another rank */
    int32_t *cells;           /* changes only while no awake flag is set */
    struct tile_data *data;
};

_Static_assert(sizeof(struct tile) == CHUNK_BYTES, "a look at a neighbour costs one cache line");

enum { NO_DEPENDENCY = -1 };

/* Reads the state without ordering. The caller must hold the tile's patch, as every writer does. */
static inline tile_state tile_own_state(const struct tile *tile)
{
    return atomic_load_explicit(&tile->state, memory_order_relaxed);
}

static inline int tile_speculative_dependency(const struct tile *tile)
{
    return atomic_load_explicit(&tile->speculative_dependency, memory_order_relaxed);
}

static inline void tile_set_speculative_dependency(struct tile *tile, int step)
{
    atomic_store_explicit(&tile->speculative_dependency, step, memory_order_relaxed);
}

/* Returns whether no straggler can roll the tile back any more. */
static inline bool tile_is_committed(const struct tile *tile, int gvt)
{
    return tile_speculative_dependency(tile) < gvt;
}

static inline int state_clock(tile_state state)
{
    return (state & ~STATE_FLAGS) / STATE_TICK;
}

static inline tile_state state_at(tile_state flags, int clock)
{
    return clock * STATE_TICK + (flags & STATE_FLAGS);
}

/* Returns the flag that says whether a tile is awake at `step`. */
static inline tile_state awake_flag(int step)
{
    return 1 << ((unsigned)step / EPOCH_STEPS & 1);
}

/* Returns the flag that says whether a tile was active just before the epoch that holds `step`. */
static inline tile_state active_flag(int step)
{
    return 4 * awake_flag(step);
}

static inline bool tile_has_field(const struct tile *tile, int step)
{
    return tile->cells && tile_own_state(tile) & awake_flag(step);
}

static inline size_t tile_bytes(const struct tile *tile)
{
    return 2 * sizeof *tile->cells * tile->level_cells;
}

/*
 * Returns the cost of a step, in updates of a uniform cell. A step's time follows the bytes that it
 * goes through, including coefficients and the absorber.
 */
static inline uint64_t tile_step_load(const struct tile *tile)
{
    return (tile_bytes(tile) + (tile->data ? tile->data->bytes : 0)) / (2 * sizeof *tile->cells);
}

static inline int32_t *tile_level(const struct tile *tile, int step)
{
    return tile->cells + (step & 1 ? tile->level_cells : 0);
}

/* Returns the first cell of the tile's outermost layer on `side`, which is its neighbour's halo. */
static inline int32_t *tile_outer_layer(const struct tile *tile, const int footprint[2], int side,
                                        int step)
{
    int at[AXES] = {0};
    if (side & 1)
        at[side / 2] = tile->size[side / 2] - 1;
    return tile_level(tile, step) + cell_offset(footprint, at[X], at[Y], at[Z]);
}

#endif
