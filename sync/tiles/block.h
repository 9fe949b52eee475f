/*
 * A block is one rank's subdomain: the table of its tiles, each of which knows its six neighbours.
 * A stack is the tiles at one x and y. They are adjacent in the table, and are visited together.
 */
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

    struct tile *tiles;   /* the absent tile, then this rank's tiles in storage order */
    int32_t *stack_start; /* a stack's tiles end where the next one's start */
    int32_t *stack_clock; /* the earliest clock in each stack, or less; private to its patch */
    bool *stack_at_boundary;
    int32_t link_count;
    unsigned boundary_sides; /* bit 1 << side is set where there are links */

    atomic_bool out_of_memory; /* relaxed, since it is read only after the threads have joined */
};

/*
 * Fills in the tile at a position, or returns false if there is none. Calls are in storage order.
 */
typedef bool tile_source(void *context, const int at[AXES], struct tile *tile);

/* Supplies the tiles as they are before step 0, with no field. Its context is the block. */
tile_source block_describe;

/* Builds the table of a block whose first four fields are set. No tile may be behind `step`. */
bool block_fill(struct block *block, int step, tile_source *source, void *context,
                struct error *error);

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

/* Returns the tile at a position within the block, or the absent tile if there is none. */
struct tile *block_find(const struct block *block, const int at[AXES]);

struct box block_tile_cells(const struct block *block, const struct tile *tile);

/* Returns the distance, in tiles, to the nearest side of the block that has links. */
int block_boundary_distance(const struct block *block, const struct tile *tile);

static inline int32_t block_stacks(const struct block *block)
{
    return box_length(&block->positions, X) * box_length(&block->positions, Y);
}

/* Returns the address just past the last tile. */
static inline struct tile *block_end(const struct block *block)
{
    return block->tiles + block->stack_start[block_stacks(block)];
}

/* Returns the index of the stack at x and y, which count from the block's corner. */
static inline int32_t block_stack_at(const struct block *block, int x, int y)
{
    return x * box_length(&block->positions, Y) + y;
}

static inline int32_t block_stack_of(const struct block *block, const struct tile *tile)
{
    return tile->position / box_length(&block->positions, Z);
}

/* Returns the neighbour on `side`, or the absent tile if that belongs to another rank. */
static inline struct tile *block_neighbour(const struct block *block, const struct tile *tile,
                                           int side)
{
    return &block->tiles[tile->neighbours[side] < 0 ? TILE_ABSENT : tile->neighbours[side]];
}

#endif
