/*
 * A partition says which rank owns which tiles. Either each rank has one box: the grid is split
 * along x into slabs, and each slab along y on its own, so that a load in one corner can be shared
 * evenly. Or small squares of stacks are dealt out cyclically along x and y, so that a moving wave
 * front always crosses those of all ranks. The split along z is always equal.
 */
#ifndef SYNC_TILES_BALANCE_PARTITION_H
#define SYNC_TILES_BALANCE_PARTITION_H

#include "sync/tiles/layout.h"

/* Every rank holds all the bounds, as tile positions. Two equal bounds leave a rank empty. */
struct partition {
    struct layout layout;
    int *bounds;      /* the bounds along x, then each slab's bounds along y */
    int dealt_stacks; /* the side of the squares that are dealt out, or 0 if the bounds hold */
};

/* Creates the equal partition of layout_block(). Returns false when out of memory. */
bool partition_init(struct partition *partition, const struct layout *layout);
void partition_free(struct partition *partition);

/* Returns the box of a rank's tile positions. Of dealt squares, it is a box around them all. */
struct box partition_block(const struct partition *partition, int rank);

/* Returns whether a rank owns tiles at this position along one axis. */
bool partition_owns_along(const struct partition *partition, int rank, int axis, int position);

int partition_owner(const struct partition *partition, const int at[AXES]);

/* Finds the greatest length of any rank's box, along each axis. */
void partition_longest_block(const struct partition *partition, int lengths[AXES]);

/* Returns the slab that holds position x. */
int partition_slab(const struct partition *partition, int x);

static inline int *partition_y_bounds(const struct partition *partition, int slab)
{
    const int *ranks = partition->layout.ranks;
    return partition->bounds + ranks[X] + 1 + (ptrdiff_t)slab * (ranks[Y] + 1);
}

#endif
