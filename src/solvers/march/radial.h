/* Marches one radial of a fan. */
#ifndef SRC_SOLVERS_MARCH_RADIAL_H
#define SRC_SOLVERS_MARCH_RADIAL_H

#include "src/solvers/march/fan.h"
#include "src/solvers/march/stepper.h"

struct march_work {
    uint64_t steps, points; /* the points of all steps together */
    int tallest;            /* the most points of one column */
};

/*
 * Adds the radial's powers, as multiples of that in free space, to the fan's values. Without a
 * workspace it only counts the work.
 */
struct march_work radial_march(const struct march_fan *fan, const struct radial *radial,
                               struct march_workspace *workspace, float *values);

/* Returns the accuracy that goes with a shortest step. */
struct accuracy accuracy_of(double step_m);

#endif
