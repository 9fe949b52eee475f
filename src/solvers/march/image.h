/*
 * The ground of the march, as a tilted image. Before each step, the column below the ground is
 * filled with the field that makes free-space propagation meet the impedance condition along the
 * step's chord. For a perfect conductor that is the mirrored field, negated and tilted by twice the
 * slope.
 */
#ifndef SRC_SOLVERS_MARCH_IMAGE_H
#define SRC_SOLVERS_MARCH_IMAGE_H

#include "src/solvers/march/boundary.h"
#include "src/solvers/march/column.h"

/* A wave that clings to the ground, which the image has taken out of the column for one step. */
struct surface_wave {
    double _Complex amplitude; /* 0 for none */
    double _Complex exponent;  /* of its change from one point of the column to the next */
    double ground_m;
};

/*
 * Fills the column below `ground_m`. Incident and reflected waves lie symmetrically about the
 * direction whose sine is `tilt`.
 */
struct surface_wave image_fill(struct march_column *column, const struct boundary *boundary,
                               double ground_m, double tilt);

/* Adds the surface wave to `field`, as it is `step_m` further on, where the ground is `ground_m`.
 */
void surface_wave_add(const struct surface_wave *wave, const struct march_column *column,
                      float _Complex *field, double step_m, double ground_m);

#endif
