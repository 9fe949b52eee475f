/*
 * A terminal in a wood exchanges scattered power with the field just above the canopy. No coherent
 * wave carries that power, so both solvers add it by this empirical rule.
 */
#ifndef SRC_SOLVERS_CANOPY_H
#define SRC_SOLVERS_CANOPY_H

#include "src/geo/world/world.h"

/* The terminal also gets `share` of the power at `height_m` above the ground. */
struct canopy_scatter {
    double height_m, share;
};

/* Returns the height at which the field above a canopy is taken. */
static inline double canopy_height_above_m(double top_m)
{
    return 1.1 * top_m;
}

/* Both heights are above the ground. The share is 0 for a terminal that is not below the top. */
struct canopy_scatter canopy_scatter_under(const struct world *world, double top_m,
                                           double height_m);

/* Does the same for the canopy at a point of the world. A building there takes its place. */
struct canopy_scatter canopy_scatter_in(const struct world *world, const double point_m[2],
                                        double height_m);

#endif
