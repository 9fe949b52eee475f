/*
 * The power that smooth and opaque buildings withhold from their shadows: what their walls scatter
 * diffusely, and what passes through them. Both are powers relative to free space.
 */
#ifndef SRC_SOLVERS_TOWN_DIFFUSE_H
#define SRC_SOLVERS_TOWN_DIFFUSE_H

#include "src/solvers/town/profile.h"
#include "src/solvers/town/surroundings.h"

/* `ends` are the enclosures of the ray's two antennas. */
double diffuse_scatter_gain(const struct ray *ray, const struct chords *chords,
                            const struct profile *profile, const struct enclosure ends[2]);

/* It is 0 for a ray that passes through no building. It leaves out the losses of the profile. */
double diffuse_transmission_gain(const struct ray *ray, const struct chords *chords);

#endif
