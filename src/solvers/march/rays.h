/*
 * The level by ray optics, for places that the march cannot reach: those at steep angles from the
 * source, and those within a few wavelengths of it.
 */
#ifndef SRC_SOLVERS_MARCH_RAYS_H
#define SRC_SOLVERS_MARCH_RAYS_H

#include "src/solvers/knife_edge.h"
#include "src/solvers/march/segment.h"

/* Returns the weight, from 0 to 1, that ray optics has at a target. The march has the rest. */
double rays_share(const struct radial_path *path, double source_m, const struct target *target,
                  const struct accuracy *accuracy);

/* Returns the power at a target as a multiple of that in free space. */
double rays_gain(const struct radial_path *path, double source_m, const struct target *target);

/*
 * Returns the power at the foot of an edge that is not the only horizon. The march has `gain`
 * there, which may be far too little, and `higher_gain` at an altitude over the target.
 */
double rays_gain_under_edge(const struct radial_path *path, const struct target *target,
                            double gain, double higher_gain, double altitude_m);

/* `fading: mean` averages over a band whose standard deviation is this share of the frequency. */
#define MEAN_BANDWIDTH 0.04

#endif
