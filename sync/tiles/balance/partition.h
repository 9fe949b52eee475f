/*
 * A partition says which rank owns which tiles. The grid is split along x into slabs, and each slab
 * is split along y on its own, so that a load in one corner can be shared evenly. The split along z
 * is always equal.
 */
#ifndef SYNC_TILES_BALANCE_PARTITION_H
#define SYNC_TILES_BALANCE_PARTITION_H

#include "sync/tiles/layout.h"

/* Every rank holds all the bounds, as tile positions. Two equal bounds leave a rank empty. */
struct partition {
    struct layout layout;
    int *bounds; /* the bounds along x, then each slab's bounds along y */
};

/* Creates the equal partition of layout_block(). Returns false when out of memory. */
bool partition_init(struct partition *partition, const struct layout *layout);
void partition_free(struct partition *partition);

/* These return the tile positions of a rank, and the rank that owns a position. */
struct box partition_block(const struct partition *partition, int rank);
int partition_owner(const struct partition *partition, const int at[AXES]);

/* Returns the slab that holds position x. */
int partition_slab(const struct partition *partition, int x);

static inline int *partition_y_bounds(const struct partition *partition, int slab)
{
    const int *ranks = partition->layout.ranks;
    return partition->bounds + ranks[X] + 1 + (ptrdiff_t)slab * (ranks[Y] + 1);
}

#endif
