/* What lies along a ray besides the blocks: the ground, foliage, walls and floors. */
#ifndef SRC_SOLVERS_TOWN_PROFILE_H
#define SRC_SOLVERS_TOWN_PROFILE_H

#include "src/solvers/town/kirchhoff.h"

enum { MAX_PROFILE_POINTS = 96 };

struct profile_sample {
    double range_m, ground_m;
    double fresnel_m; /* as ray_fresnel_m() gives it */
    struct canopy canopy;
};

/* It serves every ray between the same two places, at whatever altitudes. */
struct profile {
    double feet_m[2]; /* the altitudes of the ground at the two ends */
    struct profile_sample samples[MAX_PROFILE_POINTS];
    int count; /* 0 over flat and bare ground */
};

void profile_make(struct profile *profile, const struct ray *ray);

/* These return the share of the power that passes the terrain, the foliage, and the walls. */
double profile_terrain_gain(const struct profile *profile, const struct ray *ray);
double profile_foliage_gain(const struct profile *profile, const struct ray *ray);

/* Floors count as opaque, and so do solid obstacles that are no blocks. */
double profile_walls_gain(const struct ray *ray);

/* Returns the reflection from the ground, which is none if a block below the ray is in its way. */
struct bounce profile_bounce(const struct profile *profile, const struct blocks *blocks,
                             const struct ray *ray);

#endif
