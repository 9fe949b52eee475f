/*
 * Which rank has which tiles. The grid is cut along x into slabs, and each slab is cut along y on
 * its own, so that a load in one corner can be shared evenly. Cuts along z stay equal.
 */
#ifndef SYNC_TILES_BALANCE_PARTITION_H
#define SYNC_TILES_BALANCE_PARTITION_H

#include "sync/tiles/layout.h"

/* Every rank has all cuts, as tile positions. Two that are equal leave a rank empty. */
struct partition {
    struct layout layout;
    int *cuts; /* those along x, then those along y of each slab */
};

/* Into the blocks of layout_block(). False when out of memory. */
bool partition_init(struct partition *partition, const struct layout *layout);
void partition_free(struct partition *partition);

struct box partition_block(const struct partition *partition, int rank);
int partition_owner(const struct partition *partition, const int at[AXES]);

/* The slab that holds position x. */
int partition_slab(const struct partition *partition, int x);

static inline int *partition_y_cuts(const struct partition *partition, int slab)
{
    const int *ranks = partition->layout.ranks;
    return partition->cuts + ranks[X] + 1 + (ptrdiff_t)slab * (ranks[Y] + 1);
}

#endif
