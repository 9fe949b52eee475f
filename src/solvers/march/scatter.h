/*
 * The power that reaches a place by scattering, which a coherent wave does not carry: from the
 * troposphere beyond the horizon, and down through the canopy of a wood. Both are empirical.
 */
#ifndef SRC_SOLVERS_MARCH_SCATTER_H
#define SRC_SOLVERS_MARCH_SCATTER_H

#include "src/solvers/canopy.h"
#include "src/solvers/march/horizon.h"

/* Returns the median power by troposcatter at a target, as a multiple of that in free space. */
double troposcatter_gain(const struct world *world, const struct target *target);

/* The share is 0 for a terminal that has no canopy around it or above it. */
struct canopy_scatter canopy_scatter_at(const struct world *world, const struct path_point *point,
                                        double height_m);

#endif
