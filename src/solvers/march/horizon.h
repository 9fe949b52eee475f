/*
 * The geometry of a radial: the shortest way over the terrain to each target, and from that, the
 * angles and the heights that the march has to keep at each range.
 */
#ifndef SRC_SOLVERS_MARCH_HORIZON_H
#define SRC_SOLVERS_MARCH_HORIZON_H

#include "src/solvers/march/path.h"

/* A place on a radial at which the power is wanted. */
struct target {
    double range_m, height_m; /* the height is above the ground */
    double weight;            /* of its power in the result */
    float *result;
    double angular_distance; /* between the two horizon rays, in radians; 0 in line of sight */
    double edge_sine; /* of the ray that falls from a lone edge of the ground; 0 if there is none */
};

/* What the column must hold at one point of a path. */
struct need {
    float sines[2];      /* of the rays that fall and rise most steeply; the first is negative */
    float arrival_slope; /* of the ray that reaches the ground here */
    float top_m;         /* the altitude of the highest ray, with its Fresnel zones */
};

/*
 * Finds the need at each point, for a source at an altitude and targets in the order of their
 * ranges. Only a ray that climbs to the terrain may be steeper than `max_sine`, since all behind
 * depends on it. It also sets the targets' angular distances and edges.
 */
void horizon_find(struct need *needs, const struct radial_path *path, double source_m,
                  double max_sine, struct target *targets, size_t count);

/* Returns the radius of the first Fresnel zone of the whole path, kept open at the far end. */
double fresnel_radius_m(const struct radial_path *path, double range_m);

#endif
