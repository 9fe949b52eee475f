/*
 * A block is one rank's subdomain: the table of its tiles, each of which knows its six neighbours.
 * A stack is the tiles at one x and y. They are adjacent in the table, and are visited together.
 */
#ifndef SYNC_TILES_BLOCK_H
#define SYNC_TILES_BLOCK_H

#include "base/error.h"
#include "sync/tiles/subdomain.h"
#include "sync/tiles/tile.h"

/* Tile 0 stands for every absent neighbour: it has no field, and its clock is at STEP_NEVER. */
enum { TILE_ABSENT = 0 };

struct block {
    struct layout layout;
    struct tile_model model;
    struct overlap overlap;
    struct subdomain subdomain;

    struct tile *tiles;   /* the absent tile, then own and ghost tiles in storage order */
    int32_t *stack_start; /* a stack's tiles end where the next one's start */
    int32_t *stack_clock; /* the earliest clock in each stack, or less; private to its patch */
    bool *stack_at_boundary;
    int32_t link_count;

    /* Accesses to these are relaxed. A tile that is awake after `sample_step` adds its load. */
    atomic_bool out_of_memory;
    atomic_int sample_step;
    atomic_int_fast64_t sampled_load;
};

/*
 * Fills in the tile at a position that the rank owns, or returns false if there is none. Calls are
 * in storage order.
 */
typedef bool tile_source(void *context, const int at[AXES], struct tile *tile);

/* Supplies the tiles as they are before step 0, with no field. Its context is the block. */
tile_source block_describe;

/*
 * Builds the table of a block whose first three fields are set. No tile may be behind `step`. Ghost
 * tiles have no field until their first refresh.
 */
bool block_fill(struct block *block, const struct partition *partition, int rank, int step,
                tile_source *source, void *context, struct error *error);

/* Frees the table, but not the tiles' fields and records. */
void block_free(struct block *block);

/*
 * Allocates a field of zeros and a record for the tile. If `at_start`, the model fills level 0.
 * When out of memory it sets the block's flag and returns false. The tile then sleeps on, so that
 * other ranks are not left waiting.
 */
bool block_allocate_tile(struct block *block, struct tile *tile, struct pool *pool, bool at_start);

/* Frees the tile's field and record, if it has any. */
void block_release_tile(const struct block *block, struct tile *tile);

/* Returns the tile or ghost tile at a position, or the absent tile if the block has none. */
struct tile *block_find(const struct block *block, const int at[AXES]);

static inline void block_position(const struct block *block, const struct tile *tile, int at[AXES])
{
    subdomain_position(&block->subdomain, tile->position, at);
}

struct box block_tile_cells(const struct block *block, const struct tile *tile);

/* Returns how many tiles lie between this one and the nearest of another rank. */
int block_boundary_distance(const struct block *block, const struct tile *tile);

/* Returns the length of the table along an axis, in tiles. */
static inline int block_length(const struct block *block, int axis)
{
    return block->subdomain.indices.to[axis];
}

/* Returns whether the tile's step takes the next time level from a deep halo. */
static inline bool block_is_refresh(const struct block *block, const struct tile *tile, int step)
{
    return tile->is_ghost && overlap_is_exchange(block->overlap, step + 1);
}

/* Adds a tile that is awake after the step to the sample of the load. A `sign` of -1 undoes that.
 */
static inline void block_sample_load(struct block *block, const struct tile *tile, int step,
                                     int sign)
{
    if (step == atomic_load_explicit(&block->sample_step, memory_order_relaxed) && !tile->is_ghost)
        atomic_fetch_add_explicit(&block->sampled_load, sign * (int64_t)tile_step_load(tile),
                                  memory_order_relaxed);
}

static inline int32_t block_stacks(const struct block *block)
{
    return block_length(block, X) * block_length(block, Y);
}

/* Returns the address just past the last tile. */
static inline struct tile *block_end(const struct block *block)
{
    return block->tiles + block->stack_start[block_stacks(block)];
}

/* Returns the index of the stack at x and y, which are indices of the subdomain. */
static inline int32_t block_stack_at(const struct block *block, int x, int y)
{
    return x * block_length(block, Y) + y;
}

static inline int32_t block_stack_of(const struct block *block, const struct tile *tile)
{
    return tile->position / block_length(block, Z);
}

/* Returns the neighbour on `side`, or the absent tile if that belongs to another rank. */
static inline struct tile *block_neighbour(const struct block *block, const struct tile *tile,
                                           int side)
{
    return &block->tiles[tile->neighbours[side] < 0 ? TILE_ABSENT : tile->neighbours[side]];
}

#endif
