/*
 * The geometry of a radial: the shortest way over the terrain to each target, and from that, the
 * angles and the heights that the march has to keep at each range.
 */
#ifndef SRC_SOLVERS_MARCH_HORIZON_H
#define SRC_SOLVERS_MARCH_HORIZON_H

#include "src/solvers/march/path.h"

/* The last horizon before a target, unless that is a building. All is zero without one. */
struct last_edge {
    double range_m, altitude_m;
    double sine;     /* of the ray that falls from it to the target */
    double incoming; /* the angle by which the ray that reaches it rises */
    bool is_lone;    /* it is bare ground, and the only horizon */
};

/* A place on a radial at which the power is wanted. */
struct target {
    double range_m, height_m; /* the height is above the ground */
    double weight;            /* of its power in the result */
    float *result;
    double angular_distance; /* between the two horizon rays, in radians; 0 in line of sight */
    struct last_edge edge;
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

/* Returns the altitude over a target at which the ray from its edge lies well within the band. */
double edge_gentle_altitude_m(const struct target *target, double max_sine);

/* Between these sines, the ray from an edge comes to fall too steeply for any band. */
#define STEEP_EDGE_SINES ((const double[]){0.7, 0.78})

static inline bool edge_needs_higher_read(const struct last_edge *edge)
{
    return edge->sine > STEEP_EDGE_SINES[0] && !edge->is_lone;
}

/* Returns the radius of the first Fresnel zone of the whole path, kept open at the far end. */
double fresnel_radius_m(const struct radial_path *path, double range_m);

#endif
