/*
 * The division of a grid into tiles, and of the tiles into equal blocks for the ranks. A tile's
 * position is its index along each axis. balance/partition.h describes unequal blocks.
 */
#ifndef SYNC_TILES_LAYOUT_H
#define SYNC_TILES_LAYOUT_H

#include "base/grid.h"

struct layout {
    int cells[AXES];
    int tile_size[AXES]; /* whole chunks along z; the last tile on an axis may be smaller */
    int ranks[AXES];
    bool periodic;
};

/* Returns the grid of ranks. A rank's number is its box_index() in that box. */
struct box layout_rank_grid(const struct layout *layout);

/* Returns the box of all tile positions. */
struct box layout_tiles(const struct layout *layout);

/* Returns a rank's tile positions. The box may be empty if an axis has more ranks than tiles. */
struct box layout_block(const struct layout *layout, int rank);

/* These return the cells of a box of tile positions, and of one tile. */
struct box layout_cells(const struct layout *layout, const struct box *tiles);
struct box layout_tile_cells(const struct layout *layout, const int at[AXES]);

/* Finds the position next to `at`. Returns false at the edge of a grid that is not periodic. */
bool layout_neighbour(const struct layout *layout, const int at[AXES], int side,
                      int neighbour[AXES]);

#endif
