/* The bounds are sorted, so two binary searches find the owner of a tile. */
#include "sync/tiles/balance/partition.h"

#include "base/numbers.h"

#include <stdlib.h>

static void split_evenly(int *bounds, int length, int parts)
{
    for (int part = 0; part <= parts; part++)
        bounds[part] = share_start(length, parts, part);
}

bool partition_init(struct partition *partition, const struct layout *layout)
{
    const int *ranks = layout->ranks;
    *partition =
        (struct partition){*layout, calloc((size_t)ranks[X] * (ranks[Y] + 2) + 1, sizeof(int)), 0};
    if (!partition->bounds)
        return false;
    const struct box tiles = layout_tiles(layout);
    split_evenly(partition->bounds, tiles.to[X], ranks[X]);
    for (int slab = 0; slab < ranks[X]; slab++)
        split_evenly(partition_y_bounds(partition, slab), tiles.to[Y], ranks[Y]);
    return true;
}

void partition_free(struct partition *partition)
{
    free(partition->bounds);
}

struct box partition_block(const struct partition *partition, int rank)
{
    const struct box ranks = layout_rank_grid(&partition->layout);
    int at[AXES];
    box_position(&ranks, rank, at);
    struct box block = layout_block(&partition->layout, rank);
    const int *const bounds[] = {partition->bounds, partition_y_bounds(partition, at[X])};
    for (int axis = X; axis <= Y; axis++) {
        const int count = layout_tiles(&partition->layout).to[axis], side = partition->dealt_stacks;
        block.from[axis] = side ? min_int(at[axis] * side, count) : bounds[axis][at[axis]];
        block.to[axis] = side ? count : bounds[axis][at[axis] + 1];
    }
    return block;
}

bool partition_owns_along(const struct partition *partition, int rank, int axis, int position)
{
    const struct box block = partition_block(partition, rank);
    const int side = partition->dealt_stacks, offset = position - block.from[axis];
    return offset >= 0 && position < block.to[axis] &&
           (axis == Z || side == 0 || offset / side % partition->layout.ranks[axis] == 0);
}

void partition_longest_block(const struct partition *partition, int lengths[AXES])
{
    const int *ranks = partition->layout.ranks;
    lengths[X] = lengths[Y] = 0;
    lengths[Z] = divide_up(layout_tiles(&partition->layout).to[Z], ranks[Z]);
    for (int column = 0; column < ranks[X] * ranks[Y]; column++) {
        const struct box block = partition_block(partition, column * ranks[Z]);
        for (int axis = X; axis <= Y; axis++)
            lengths[axis] = max_int(lengths[axis], box_length(&block, axis));
    }
}

int partition_slab(const struct partition *partition, int x)
{
    return part_of(partition->bounds, partition->layout.ranks[X], x);
}

int partition_owner(const struct partition *partition, const int at[AXES])
{
    const struct box ranks = layout_rank_grid(&partition->layout);
    const int slab = partition_slab(partition, at[X]);
    int owner[AXES] = {slab, part_of(partition_y_bounds(partition, slab), ranks.to[Y], at[Y]),
                       share_of(layout_tiles(&partition->layout).to[Z], ranks.to[Z], at[Z])};
    for (int axis = X; partition->dealt_stacks && axis <= Y; axis++)
        owner[axis] = at[axis] / partition->dealt_stacks % ranks.to[axis];
    return (int)box_index(&ranks, owner);
}
