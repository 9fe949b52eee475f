/*
 * A terminal in or behind trees exchanges scattered power with the field just above their canopy.
 * No coherent wave carries that power, so both solvers add it by this empirical rule.
 */
#ifndef SRC_SOLVERS_CANOPY_H
#define SRC_SOLVERS_CANOPY_H

#include "src/geo/world/world.h"

/* Trees count up to this far from a terminal. */
#define CANOPY_REACH_M 3000.0

/* The terminal also gets `share` of the power at `height_m` above the ground. */
struct canopy_scatter {
    double height_m, share;
};

/* Trees that stand behind one another, as a terminal sees them. */
struct canopy_layer {
    double opacity;  /* the share of the power that they take from a level ray */
    double length_m; /* of that ray within them */
    double slope;    /* of the steepest line to their tops */

    /* These are sums over the trees, each by its part of the opacity. */
    double nearness, share, share_top_m;
};

/*
 * What a terminal sees towards the other end of its link. Set the first two fields, and add the
 * trees from the nearest on. Heights are above the ground.
 */
struct canopy_view {
    const struct world *world;
    double height_m;
    struct canopy_layer trees, taller; /* the second stands out above the first */
};

/* Returns the height at which the field above a canopy is taken. */
static inline double canopy_height_above_m(double top_m)
{
    return 1.1 * top_m;
}

/* Tells whether trees at this distance or beyond could still change a view. */
bool canopy_view_reaches(const struct canopy_view *view, double distance_m);

/* Adds a length of canopy that starts at a distance. */
void canopy_view_add(struct canopy_view *view, struct canopy canopy, double distance_m,
                     double length_m);

/* The share is 0 where no trees are in the way. */
struct canopy_scatter canopy_view_scatter(const struct canopy_view *view);

/* Returns the view from a point of the world, along an angle and up to a range. */
struct canopy_view canopy_look(const struct world *world, const struct station *station,
                               double angle, double range_m);

/*
 * Returns what one source above the canopy needs to serve all directions: the height for the trees
 * that stand most steeply over the station, and the greatest share.
 */
struct canopy_scatter canopy_scatter_around(const struct world *world,
                                            const struct station *station);

/* Returns the share for a source that stands at `height_m`, which may be higher than is needed. */
double canopy_share_from(struct canopy_scatter scatter, double height_m);

#endif
