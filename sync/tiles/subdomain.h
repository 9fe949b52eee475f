/*
 * The tile positions that a rank holds: those that it owns, and the ghost tiles around them. They
 * are a product of one list for each axis, so a tile's indices in those lists form a plain box,
 * even where the positions wrap around a periodic grid or are dealt out cyclically.
 */
#ifndef SYNC_TILES_SUBDOMAIN_H
#define SYNC_TILES_SUBDOMAIN_H

#include "sync/tiles/balance/partition.h"
#include "sync/tiles/overlap.h"

struct subdomain {
    struct box owned;   /* the smallest box of positions around all that the rank owns */
    struct box indices; /* it starts at zero */
    struct subdomain_axis {
        int *position;          /* by index */
        int *boundary_distance; /* by index: the tiles between it and another rank's */
        int *index;             /* by position, or -1 where the rank holds none */
    } axes[AXES];
};

/* Returns false when out of memory. The subdomain needs subdomain_free() even then. */
bool subdomain_init(struct subdomain *subdomain, const struct partition *partition, int rank,
                    struct overlap overlap);
void subdomain_free(struct subdomain *subdomain);

/* Finds the indices of a position, or returns false if the rank does not hold it. */
static inline bool subdomain_find(const struct subdomain *subdomain, const int at[AXES],
                                  int indices[AXES])
{
    for (int axis = 0; axis < AXES; axis++)
        indices[axis] = subdomain->axes[axis].index[at[axis]];
    return indices[X] >= 0 && indices[Y] >= 0 && indices[Z] >= 0;
}

/* Finds the position that has a given box_index() among the indices. */
static inline void subdomain_position(const struct subdomain *subdomain, int64_t index,
                                      int at[AXES])
{
    box_position(&subdomain->indices, index, at);
    for (int axis = 0; axis < AXES; axis++)
        at[axis] = subdomain->axes[axis].position[at[axis]];
}

#endif
