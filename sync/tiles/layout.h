/* How a grid is cut into tiles, and the tiles into equal blocks for the ranks. Pure arithmetic. */
#ifndef SYNC_TILES_LAYOUT_H
#define SYNC_TILES_LAYOUT_H

#include "base/grid.h"

struct layout {
    int cells[AXES];
    int tile_size[AXES]; /* whole chunks along z; the last tile on an axis may be smaller */
    int ranks[AXES];
    bool periodic;
};

/* The split of `ranks` with the lightest busiest block, counting its cells and its cut faces. */
void layout_choose_ranks(struct layout *layout, int ranks);

/* The places of the ranks, whose numbers are in storage order. */
struct box layout_rank_grid(const struct layout *layout);

/* All tile positions. */
struct box layout_tiles(const struct layout *layout);

/* The tile positions of a rank. Empty where an axis has more ranks than tiles. */
struct box layout_block(const struct layout *layout, int rank);

/* The cells of a box of tile positions. */
struct box layout_cells(const struct layout *layout, const struct box *tiles);
struct box layout_tile_cells(const struct layout *layout, const int at[AXES]);

/* False at an edge of a grid that is not periodic. */
bool layout_neighbour(const struct layout *layout, const int at[AXES], int side,
                      int neighbour[AXES]);

#endif
