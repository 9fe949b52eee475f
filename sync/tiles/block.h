/* The tiles of one rank, and their ghosts. A stack is the tiles at one x and y. */
#ifndef SYNC_TILES_BLOCK_H
#define SYNC_TILES_BLOCK_H

#include "sync/tiles/tile.h"

/* Tile 0 stands for every absent neighbour: it has no field, and its clock is at STEP_NEVER. */
enum { TILE_ABSENT = 0 };

struct block {
    struct layout layout;
    struct tile_model model;
    bool sleep;
    struct box positions;

    struct tile *tiles;   /* the absent one, then this rank's in storage order, then the ghosts */
    int32_t *stack_start; /* a stack's tiles end where the next one's start */
    int32_t *stack_clock; /* no tile of the stack is behind this; private to the stack's patch */

    struct pool *pool;
    atomic_bool out_of_memory; /* relaxed: read only after the threads have joined */
};

/* Sets up the clocks and the neighbours. No tile has a field yet. */
bool block_init(struct block *block, const struct layout *layout, const struct tile_model *model,
                bool sleep, int rank, struct error *error);
void block_free(struct block *block);

/* The tile at a position of this rank, or the absent one. */
struct tile *block_find(const struct block *block, const int at[AXES]);

struct box block_tile_cells(const struct block *block, const struct tile *tile);

/* This rank's share of the checksum of the field, with all tiles at `step`. Shares add up. */
uint64_t block_checksum(const struct block *block, int step, int threads);

static inline int32_t block_stacks(const struct block *block)
{
    return box_length(&block->positions, X) * box_length(&block->positions, Y);
}

/* x and y count from the block's corner. */
static inline int32_t block_stack_at(const struct block *block, int x, int y)
{
    return x * box_length(&block->positions, Y) + y;
}

#endif
