/* The terrain profile of one radial: the ground and the clutter at even steps from the sender. */
#ifndef SRC_SOLVERS_MARCH_PATH_H
#define SRC_SOLVERS_MARCH_PATH_H

#include "src/geo/world/world.h"

/* Heights are altitudes. */
struct path_point {
    double ground_m;
    float base_m,
        top_m;       /* of the canopy or the building; the top is the ground's if there is none */
    float loss_db_m; /* within those; infinite for a building */
    float raised_top_m; /* of the buildings with air beneath them; minus infinity without any */
    const struct material *surface;
};

struct radial_path {
    const struct world *world;
    double spacing_m;
    int count;
    struct path_point *points;
    double from_m[2], step_m[2]; /* the first point, and the way to the next, in the frame */
};

/* Looks up what is at a point of the frame. */
struct path_point path_point_at(const struct world *world, const double point_m[2]);

/* Makes the path from a point along an angle from east towards north. The caller frees its points.
 */
struct radial_path path_make(const struct world *world, const double from_m[2], double angle,
                             double range_m, double spacing_m);

/* Returns the raised buildings at a point of the path, and the thin ones that are moved onto it. */
struct building_stack path_stack_at(const struct radial_path *path, int index);

static inline bool path_point_has_raised(const struct path_point *point)
{
    return point->raised_top_m > -INFINITY;
}

/* Returns the index of the point that is nearest to a range. */
int path_index(const struct radial_path *path, double range_m);

/* Returns the altitude of the ground at any range, by linear interpolation. */
double path_ground_m(const struct radial_path *path, double range_m);

/* Returns how far the curved earth has fallen below the sender's horizontal plane at a range. */
static inline double path_drop_m(const struct radial_path *path, double range_m)
{
    return range_m * range_m / (2 * world_earth_radius_m(path->world));
}

/*
 * Returns the g of the impedance condition du/dn + j k g u = 0 on a surface, for fields that go as
 * exp(-j omega t). A wave at the grazing angle a is reflected by (sin a - g) / (sin a + g).
 */
double _Complex surface_admittance(const struct world *world, const struct material *surface);

#endif
