/*
 * The atmosphere of the march. The earth is flattened, and its curve goes into the modified
 * refractivity M, which comes from the scene's table or else from its k-factor.
 */
#ifndef SRC_SOLVERS_MARCH_REFRACTIVITY_H
#define SRC_SOLVERS_MARCH_REFRACTIVITY_H

#include "src/geo/world/world.h"

/* Sets out[i] to scale * (m - 1), less a constant, for the modified index m at rising altitudes. */
void refractivity_fill(double *out, int count, const struct world *world, double bottom_m,
                       double spacing_m, double scale);

/* Returns the altitude up to which rays can be bent back down, or minus infinity. */
double refractivity_duct_top_m(const struct world *world);

/* Returns a sine that the band needs beside its rays, to hold and resolve the table's layers. */
double refractivity_duct_sine(const struct world *world);

/* Returns the longest step in which a ray bends no further than `sag_m` from its chord. */
double refractivity_max_step_m(const struct world *world, double sag_m);

#endif
