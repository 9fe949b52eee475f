/*
 * The impedance condition of a surface as a filter on the mirrored field. image.c explains the
 * equation y' = alpha y + m' that the filter solves.
 */
#ifndef SRC_SOLVERS_MARCH_BOUNDARY_H
#define SRC_SOLVERS_MARCH_BOUNDARY_H

#include "kernels/march.h"
#include "src/solvers/march/path.h"

/* A filter reads this many points before the one that it computes. */
enum { BOUNDARY_LEAD = 4 };

/* y[i] = root * y[i - 1] + the sum over t of taps[t] * m[i - BOUNDARY_LEAD + t]. */
struct boundary {
    const struct material *surface;
    double spacing_m;
    double _Complex alpha; /* j k g, in units of the spacing */
    float _Complex root;   /* 0 for a filter without feedback */

    float real_taps[MARCH_TAPS], imaginary_taps[MARCH_TAPS];
};

/* The filters that one thread has made so far. The owner frees the items. */
typedef LIST(struct boundary) boundary_list;

/* Returns the filter for a surface and a spacing, which is valid until the next call. */
const struct boundary *boundary_find(boundary_list *list, const struct world *world,
                                     const struct material *surface, double spacing_m);

/* Returns the greatest spacing that is right for a wave that rises from a surface at a sine. */
double boundary_spacing_m(const struct world *world, const struct material *surface, double sine);

#endif
