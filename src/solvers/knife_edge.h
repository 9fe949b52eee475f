/* Diffraction over a single knife edge, by the approximation of ITU-R P.526. */
#ifndef SRC_SOLVERS_KNIFE_EDGE_H
#define SRC_SOLVERS_KNIFE_EDGE_H

#include <math.h>

/* Returns the loss behind a knife edge with the Fresnel-Kirchhoff parameter v. */
static inline double knife_edge_db(double v)
{
    return v > -0.78 ? 6.9 + 20 * log10(hypot(v - 0.1, 1) + v - 0.1) : 0;
}

#endif
