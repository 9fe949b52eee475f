/* The layout is pure arithmetic, so every rank computes the same one without communication. */
#include "sync/tiles/layout.h"

#include "base/numbers.h"

#include <string.h>

static int tile_count(const struct layout *layout, int axis)
{
    return divide_up(layout->cells[axis], layout->tile_size[axis]);
}

struct box layout_rank_grid(const struct layout *layout)
{
    return (struct box){.to = {layout->ranks[X], layout->ranks[Y], layout->ranks[Z]}};
}

struct box layout_tiles(const struct layout *layout)
{
    return (struct box){
        .to = {tile_count(layout, X), tile_count(layout, Y), tile_count(layout, Z)}};
}

struct box layout_block(const struct layout *layout, int rank)
{
    struct box ranks = layout_rank_grid(layout), block;
    int at[AXES];
    box_position(&ranks, rank, at);
    for (int axis = 0; axis < AXES; axis++) {
        block.from[axis] = share_start(tile_count(layout, axis), ranks.to[axis], at[axis]);
        block.to[axis] = share_start(tile_count(layout, axis), ranks.to[axis], at[axis] + 1);
    }
    return block;
}

struct box layout_cells(const struct layout *layout, const struct box *tiles)
{
    struct box cells;
    for (int axis = 0; axis < AXES; axis++) {
        int size = layout->tile_size[axis];
        cells.from[axis] = min_int(tiles->from[axis] * size, layout->cells[axis]);
        cells.to[axis] = min_int(tiles->to[axis] * size, layout->cells[axis]);
    }
    return cells;
}

struct box layout_tile_cells(const struct layout *layout, const int at[AXES])
{
    struct box tile = {{at[X], at[Y], at[Z]}, {at[X] + 1, at[Y] + 1, at[Z] + 1}};
    return layout_cells(layout, &tile);
}

bool layout_neighbour(const struct layout *layout, const int at[AXES], int side,
                      int neighbour[AXES])
{
    int axis = side / 2, count = tile_count(layout, axis);
    int next = at[axis] + (side & 1 ? 1 : -1);
    memcpy(neighbour, at, AXES * sizeof *at);
    neighbour[axis] = (next + count) % count;
    return layout->periodic || neighbour[axis] == next;
}
