/* The formulas of ITU-R P.833 and P.2108 for a terminal in a wood. */
#include "src/solvers/canopy.h"

#include "src/solvers/knife_edge.h"

#include <math.h>

/* The distance from a terminal to the clutter around it that P.2108 assumes. */
static const double clutter_distance_m = 27;

/*
 * The loss is the one at which that of P.833 levels off, 1.37 f^0.42 with f in MHz. It is no more
 * than P.2108's loss for diffraction down from the canopy, which vanishes at the top. What is not
 * lost has not been scattered either, and so is part of the coherent wave already.
 */
struct canopy_scatter canopy_scatter_under(const struct world *world, double top_m, double height_m)
{
    const double depth_m = top_m - height_m;
    if (depth_m <= 0)
        return (struct canopy_scatter){0};
    const double mhz = world->scene->frequency_hz / 1e6,
                 degrees = atan(depth_m / clutter_distance_m) * 180 / M_PI;
    const double diffraction_db =
        knife_edge_db(0.342 * sqrt(mhz / 1000 * depth_m * degrees)) - knife_edge_db(0);
    const double passing = pow(10, -fmin(1.37 * pow(mhz, 0.42), diffraction_db) / 10);
    return (struct canopy_scatter){canopy_height_above_m(top_m), passing * (1 - passing)};
}

struct canopy_scatter canopy_scatter_in(const struct world *world, const double point_m[2],
                                        double height_m)
{
    double frame_m[2];
    world_frame_point(world, point_m[X], point_m[Y], frame_m);
    const struct canopy canopy = clutter_canopy_at(world->clutter, frame_m);
    if (canopy.loss_db_m == 0 || clutter_building_at(world->clutter, frame_m))
        return (struct canopy_scatter){0};
    return canopy_scatter_under(world, canopy.top_m, height_m);
}
