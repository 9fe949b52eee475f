/*
 * A layer may draw one building as several footprints, which adjoin or overlap. These functions
 * find what belongs together, so that the way in which a building is cut does not matter.
 */
#ifndef SRC_SOLVERS_TOWN_FOOTPRINTS_H
#define SRC_SOLVERS_TOWN_FOOTPRINTS_H

#include "src/solvers/town/ray.h"

/* Footprints that come this close adjoin. */
#define ADJOINING_M 0.05

/* The fields are indices among the clutter's buildings. */
struct footprint_group {
    size_t building; /* the first of the footprints that are joined to this one */
    size_t block;    /* likewise, but only by way of those with the same ends and material */
    size_t next;     /* the next footprint of that block, or 0 after the last */
};

/* Returns the group of each footprint. The caller frees the array. */
struct footprint_group *footprints_group(const struct clutter *clutter);

/* Returns the share of the wall on a footprint's edge that no other footprint covers. */
double footprint_exposed_share(const struct clutter *clutter, const struct shape *footprint,
                               const struct edge *edge, double ground_m);

#endif
