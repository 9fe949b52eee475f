/* The tiles of one rank. A stack is the tiles at one x and y. */
#ifndef SYNC_TILES_BLOCK_H
#define SYNC_TILES_BLOCK_H

#include "base/error.h"
#include "sync/tiles/layout.h"
#include "sync/tiles/tile.h"

/* Tile 0 stands for every absent neighbour: it has no field, and its clock is at STEP_NEVER. */
enum { TILE_ABSENT = 0 };

struct block {
    struct layout layout;
    struct tile_model model;
    bool sleep;
    struct box positions;

    struct tile *tiles;   /* the absent one, then this rank's in storage order */
    int32_t *stack_start; /* a stack's tiles end where the next one's start */
    int32_t *stack_clock; /* no tile of the stack is behind this; private to the stack's patch */
    bool *stack_at_cut;
    int32_t link_count;
    unsigned cut_sides; /* bit 1 << side where there are links */

    atomic_bool out_of_memory; /* relaxed: read only after the threads have joined */
};

/* Gives the tile at a position, or returns false if there is none. Asked in storage order. */
typedef bool tile_source(void *context, const int at[AXES], struct tile *tile);

/* A source of tiles as they are before step 0, with no field. Its context is the block. */
tile_source block_describe;

/* Makes the tiles of a block whose first four fields are set. None of them is behind `step`. */
bool block_fill(struct block *block, int step, tile_source *source, void *context,
                struct error *error);

/* Leaves the tiles' own memory alone. */
void block_free(struct block *block);

/* The tile at a position of this rank, or the absent one. */
struct tile *block_find(const struct block *block, const int at[AXES]);

struct box block_tile_cells(const struct block *block, const struct tile *tile);

/* In tiles, to the nearest side of the block that has links. */
int block_cut_distance(const struct block *block, const struct tile *tile);

/* This rank's share of the checksum of the field, with all tiles at `step`. Shares add up. */
uint64_t block_checksum(const struct block *block, int step, int threads);

static inline int32_t block_stacks(const struct block *block)
{
    return box_length(&block->positions, X) * box_length(&block->positions, Y);
}

/* Just past the last tile. */
static inline struct tile *block_end(const struct block *block)
{
    return block->tiles + block->stack_start[block_stacks(block)];
}

/* x and y count from the block's corner. */
static inline int32_t block_stack_at(const struct block *block, int x, int y)
{
    return x * box_length(&block->positions, Y) + y;
}

static inline int32_t block_stack_of(const struct block *block, const struct tile *tile)
{
    return tile->position / box_length(&block->positions, Z);
}

/* Beyond a cut, the absent tile. */
static inline struct tile *block_beside(const struct block *block, const struct tile *tile,
                                        int side)
{
    return &block->tiles[tile->neighbours[side] < 0 ? TILE_ABSENT : tile->neighbours[side]];
}

#endif
