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

/* `place` is what stands at the target, which for a receiver need not be on the path. */
struct canopy_scatter scatter_at_target(const struct radial_path *path,
                                        const struct path_point *place,
                                        const struct target *target);

/* The trees that the sender sees along a path, up to the point before `next`. */
struct sender_view {
    struct canopy_view view;
    int next;
};

/* Extends the view to a range, which must not fall from one call to the next. */
struct canopy_scatter scatter_at_sender(struct sender_view *sender, const struct radial_path *path,
                                        double range_m);

#endif
