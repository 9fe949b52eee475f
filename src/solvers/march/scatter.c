/* The formulas of ITU-R P.1812 for troposcatter, and of P.833 and P.2108 for a terminal in a wood.
 */
#include "src/solvers/march/scatter.h"

#include "src/solvers/march/rays.h"

/*
 * P.1812's formula is for paths beyond the horizon. Within it, the formula would fill the nulls of
 * low antennas with power that is not there, so it fades in over this angular distance.
 */
static const double onset_radians = 1e-3;

/* The distance from a terminal to the clutter around it that P.2108 assumes. */
static const double clutter_distance_m = 27;

/* Equations 44 and 45 of P.1812-6 at 50% of the time, less its free-space loss. */
double troposcatter_gain(const struct world *world, const struct target *target)
{
    const struct atmosphere *atmosphere = &world->scene->atmosphere;
    if (!atmosphere->has_troposcatter || target->angular_distance <= 0)
        return 0;
    const double ghz = world->scene->frequency_hz / 1e9,
                 onset = fmin(target->angular_distance / onset_radians, 1);
    const double excess_db = 190.1 - 92.45 + 5 * log10(ghz) - 2.5 * pow(log10(ghz / 2), 2) +
                             573 * target->angular_distance -
                             0.15 * atmosphere->surface_refractivity;
    return onset * onset * pow(10, -excess_db / 10);
}

/*
 * The loss is the one at which that of P.833 levels off, 1.37 f^0.42 with f in MHz. It is no more
 * than P.2108's loss for diffraction down from the canopy, which vanishes at the top. What is not
 * lost has not been scattered either, and so is part of the coherent wave already.
 */
struct canopy_scatter canopy_scatter_at(const struct world *world, const struct path_point *point,
                                        double height_m)
{
    const double top_m = point->top_m - point->ground_m, depth_m = top_m - height_m;
    if (point->loss_db_m == 0 || isinf(point->loss_db_m) || depth_m <= 0)
        return (struct canopy_scatter){0};
    const double mhz = world->scene->frequency_hz / 1e6,
                 degrees = atan(depth_m / clutter_distance_m) * 180 / M_PI;
    const double diffraction_db =
        knife_edge_db(0.342 * sqrt(mhz / 1000 * depth_m * degrees)) - knife_edge_db(0);
    const double passing = pow(10, -fmin(1.37 * pow(mhz, 0.42), diffraction_db) / 10);
    return (struct canopy_scatter){1.1 * top_m, passing * (1 - passing)};
}
