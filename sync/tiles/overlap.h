/*
 * The geometry of deep halos. With a halo depth of k, a rank holds copies of the tiles around its
 * block, the ghost tiles, and steps them too. Their cells go stale from the outside in, by a layer
 * in each step, so their owners must refresh them only at every k-th time level. With a depth of 1
 * nothing is computed twice, and there are no ghost tiles.
 *
 * A refresh travels in stages, first along z, then along y, then along x. Each stage passes on what
 * the earlier ones brought, so edges and corners need no packets of their own.
 *
 * Where tiles sleep, a decision depends on whole neighbouring tiles. So the overlap is then counted
 * in rings of tiles, and goes stale by two rings in each epoch. The outermost ring needs only the
 * active flags.
 */
#ifndef SYNC_TILES_OVERLAP_H
#define SYNC_TILES_OVERLAP_H

#include "sync/tiles/layout.h"

enum { MAX_HALO_DEPTH = 32 };

struct overlap {
    int depth; /* 1, or where tiles sleep also a multiple of the epoch, or else any */
    bool sleep;
};

/* This says where a ghost tile lies, as seen from the block of the rank that holds it. */
struct ghost {
    int8_t side[AXES]; /* -1 below the block, 0 beside it, and 1 above it */
    int8_t stage;      /* 1 to 3 */
    int16_t ring;      /* the distance in tiles, along the axis on which that is greatest */
    int16_t distance;  /* the steps that a signal needs from its nearest cell to the block */
};

/* Halos travel at these time levels. Where tiles sleep, the step from each is a decision. */
static inline bool overlap_is_exchange(struct overlap overlap, int level)
{
    return overlap.depth == 1 || (level + 1) % overlap.depth == 0;
}

/* Returns the first of those levels that is later than `level`. */
static inline int overlap_next_exchange(struct overlap overlap, int level)
{
    return overlap.depth == 1 ? level + 1 : level + overlap.depth - (level + 1) % overlap.depth;
}

/* Returns how many tiles beyond a block may be ghost tiles, on each side along an axis. */
int overlap_tiles(struct overlap overlap, const struct layout *layout, int axis);

/* Returns whether no tile would lie on both sides of a block that is this many tiles long. */
bool overlap_fits(struct overlap overlap, const struct layout *layout, int axis, int length);

/* Returns whether the tile at `at` is a ghost tile of the block `owned`, and if so describes it. */
bool overlap_locate(struct overlap overlap, const struct layout *layout, const struct box *owned,
                    const int at[AXES], struct ghost *ghost);

/* Finds a position whose owner refreshes that ghost tile, from its own tile or from a ghost tile.
 */
void overlap_source(const struct box *owned, const int at[AXES], const struct ghost *ghost,
                    int source[AXES]);

/* Returns whether the result of a ghost tile's step can reach the block before the next refresh. */
bool overlap_needs_step(struct overlap overlap, const struct ghost *ghost, int step);

/*
 * Returns the cells that a refresh must bring, counted from the corner of a tile of this size. An
 * `age` of 0 means the newer time level, and 1 the older. The box may be empty.
 */
struct box overlap_cells(struct overlap overlap, const struct ghost *ghost,
                         const uint16_t size[AXES], int age);

#endif
