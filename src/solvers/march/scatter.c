/* The formula of ITU-R P.1812 for troposcatter, and the canopy of a point on a path. */
#include "src/solvers/march/scatter.h"

#include <math.h>

/*
 * P.1812's formula is for paths beyond the horizon. Within it, the formula would fill the nulls of
 * low antennas with power that is not there, so it fades in over this angular distance.
 */
static const double onset_radians = 1e-3;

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

struct canopy_scatter canopy_scatter_at(const struct world *world, const struct path_point *point,
                                        double height_m)
{
    if (point->loss_db_m == 0 || isinf(point->loss_db_m))
        return (struct canopy_scatter){0};
    return canopy_scatter_under(world, point->top_m - point->ground_m, height_m);
}
